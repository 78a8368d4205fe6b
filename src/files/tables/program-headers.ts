// Headers that no person wrote: programs number the columns, add one for the rows, or put a table's name in front.
import { parseNumber } from '../numbers.js';
import { isNumber, isNumberOrMissing, recursIn, valuesIn, type SampleRow } from './table.js';

const NUMBERED =
  /^((?:_?c(?:ol(?:umn)?)?|f(?:ield)?|v(?:ar)?|x|spalte|colonne|unnamed:|\.\.\.|\$)?[ _.]?)(\d{1,4})_?$/i;
const INTEGER = /^\d+$/;

const INDEX_NAME = /^(?:|(?:X|Unnamed: 0)(?:\.\d)?|\.\.\.1|index)$/;

/** How many columns at the left number the rows. pandas and R add one each time that they save a table. */
export function indexColumns(names: string[]): number {
  return Math.max(
    0,
    names.findIndex((name, at) => !INDEX_NAME.test(name) || at === names.length - 1),
  );
}

/** Whether the names only count the columns from 0 or 1: `0,1`, `V1,V2`, `_c0,_c1`, `Column1,Column2`. */
export function areMadeUp(cells: string[]): boolean {
  const names = cells.slice(indexColumns(cells)).map((cell) => NUMBERED.exec(cell));
  const [, stem, first] = names[0] ?? [];
  if (first !== '0' && (first !== '1' || stem === '')) return false;
  return names.every((name, at) => name?.[1] === stem && Number(name?.[2]) === Number(first) + at);
}

/** Users may be called 0 and 1, or v1 and v2, too. So the rows below must show that these are something else. */
export function isMadeUpHeader(cells: string[], below: SampleRow[]): boolean {
  if (below.length === 0) return false;
  // An empty name above the rows' numbers shows a header, whatever the other names are.
  const numbersRows = hasDistinctFirstCells(below) && valuesIn(below, 0).every((cell) => INTEGER.test(cell));
  if (cells[0] === '' && cells.length > 2 && numbersRows && !cells.some(isNumber)) return true;
  if (!areMadeUp(cells)) return false;
  if (indexColumns(cells) > 0) return hasDistinctFirstCells(below);
  const stem = NUMBERED.exec(cells[0])?.[1] ?? '';
  if (stem !== '') return !below.some((row) => row.cells.some((cell) => NUMBERED.exec(cell)?.[1] === stem));

  const holds = (column: number, test: (value: string) => boolean) => {
    const values = valuesIn(below, column);
    return values.length > 0 && values.every(test);
  };
  const isUnlike = (value: string) => !isNumberOrMissing(value) || /^\d{6,}$/.test(value);
  const isChance = (value: string) => parseNumber(value) <= 1;
  const hasChances =
    cells.length === 3 && below.length > 2 && holds(2, isChance) && !holds(2, (value) => INTEGER.test(value));
  return holds(0, isUnlike) || (holds(1, isUnlike) && !recursIn(below, ['0', '1'])) || hasChances;
}

/** R writes each row's name, mostly its number, in a first column for which the header has no name. */
export function hasRowNames({ cells: names }: SampleRow, body: SampleRow[]): boolean {
  const longer = body.filter(({ cells }) => cells.length > names.length);
  if (longer.length <= body.length / 2 || longer.some(({ cells }) => cells.length > names.length + 1)) return false;
  // "source,target" above "1,2,0.5" lacks the last name, not the first.
  const endsInChance = ({ cells }: SampleRow) => /^[01]?[.,]\d|^[01]$|%$/.test(cells[2] ?? '');
  if (!hasDistinctFirstCells(body) || (names.length === 2 && !names.includes('acceptance') && body.every(endsInChance)))
    return false;
  const areQuoted = body.every(({ quoted }) => quoted[0]);
  const nextAreNumbers = valuesIn(body, 1).every(isNumber);
  if (!valuesIn(body, 0).every((cell) => INTEGER.test(cell))) return areQuoted && nextAreNumbers;
  const numbersRows = (body.length >= 10 || areMadeUp(names)) && countsRows(body, 0);
  return areQuoted || (longer.length === body.length && (!nextAreNumbers || numbersRows));
}

/** Whether a column counts the rows from 0 or 1. */
export function countsRows(rows: SampleRow[], column: number): boolean {
  return [0, 1].some((first) => rows.every(({ cells }, at) => cells[column] === String(first + at)));
}

function hasDistinctFirstCells(rows: SampleRow[]): boolean {
  return new Set(valuesIn(rows, 0)).size === rows.length;
}

/** `source,target` for `edges.source,edges.target`. */
export function withoutPrefix(cells: string[]): string[] {
  const prefix = /^[a-z_]\w*\./i.exec(cells[0])?.[0];
  return prefix && cells.every((cell) => cell.startsWith(prefix))
    ? cells.map((cell) => cell.slice(prefix.length))
    : cells;
}
