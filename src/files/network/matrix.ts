import { quote } from '../../api/problems.js';
import type { ImportOptions } from '../../api/reading.js';
import type { NetworkBuilder } from '../builder/network-builder.js';
import { isMissing, parseNumber } from '../numbers.js';
import { counted, type Report } from '../report.js';
import { findRows } from '../tables/find-layout.js';
import { areMadeUp } from '../tables/program-headers.js';
import { scanBody, type Layout } from '../tables/layout.js';
import {
  filled,
  idAt,
  isNumber,
  isNumberOrMissing,
  valueAt,
  type Sample,
  type SampleRow,
  type Table,
} from '../tables/table.js';

export interface Matrix {
  layout: Layout;
  /** The user of each column of values. */
  ids: string[];
  /** The first column of values. Unless that is 0, the one before it names each row's user. */
  start: number;
}

/** The adjacency matrix that a table is, if it is one. With `format=matrix` it must be. */
export function findMatrix(sample: Sample, options: ImportOptions, report: Report): Matrix | undefined {
  const isForced = options.format === 'matrix';
  const layoutWith = (header: boolean) => findRows(sample, { header, isHeader: () => false });
  const named = options.header === false ? undefined : namedMatrix(layoutWith(true), sample.isWhole, isForced);
  const matrix = named ?? (options.header ? undefined : bareMatrix(layoutWith(false), sample.isWhole, isForced));
  if (matrix || !isForced) return matrix;
  throw report.refusal(
    'The table is no adjacency matrix. That has as many rows as columns, and the same users along both if it names them.',
    sample.rows[0]?.line,
  );
}

function namedMatrix(layout: Layout, isWhole: boolean, isForced: boolean): Matrix | undefined {
  const { header, body } = layout;
  if (!header || body.length === 0) return undefined;
  const start = body[0].cells.findIndex((cell) => cell !== '') + 1;
  const rowIds = body.map(({ cells }) => cells[start - 1]);
  const hasCorner = header.cells[start - 1] === '';
  // R and text split at spaces leave out the corner above the rows' names.
  const lacksCorner = start === 1 && !hasCorner && body.every(({ cells }) => cells.length === header.cells.length + 1);
  const ids = lacksCorner ? header.cells : header.cells.slice(start);
  const known = new Set(ids);
  const hasValues = (from: number) => body.every(({ cells }) => cells.slice(from).every(isNumberOrMissing));
  const namesRows = rowIds.every((id) => known.has(id)) && new Set(rowIds).size === rowIds.length;
  // "1 2 3" above "2 3 5" and "3 1 4" is a list of edges.
  const isPlainlyMatrix = ids.some((id) => !isNumber(id)) || !isNumber(header.cells[0]) || ids.length > 3;
  const isSquare = isWhole ? body.length === ids.length : body.length <= ids.length;
  // pandas and R number the rows and the columns of any table, so there the values must show a matrix.
  if (areMadeUp(header.cells) && !isForced) {
    const [from, size] = hasCorner || lacksCorner ? [start, ids.length] : [0, header.cells.length];
    const values = body.map((row) => ({ ...row, cells: row.cells.slice(from) }));
    const areSmall = values.every(({ cells }) => cells.every((cell) => isMissing(cell) || parseNumber(cell) <= 1));
    if (from > 0 && namesRows && isSquare && hasValues(from) && (areSmall || size > 3)) return { layout, ids, start };
    if (isSquareOfNumbers(values, size, isWhole, false)) {
      if (from === 0 || namesRows) return { layout, ids: from === 0 ? header.cells : ids, start: from };
      if (isWhole) return { layout, ids: rowIds, start };
      if (rowIds.every((id, row) => id === String(row + 1)))
        return { layout, ids: ids.map((_, row) => String(row + 1)), start };
    }
    if (!namesRows || size <= 3) return undefined;
  }
  const isMarked = hasCorner || isForced;
  if (ids.length > 1 && namesRows && (isMarked || (isPlainlyMatrix && isSquare && hasValues(start))))
    return { layout, ids, start };
  // A matrix with a slip in its names is still one, and reading it names the slip.
  const named = new Set(rowIds.filter((id) => known.has(id) && !isNumber(id))).size;
  if (ids.length > 2 && hasValues(start) && (named > body.length / 2 || (hasCorner && isSquare)))
    return { layout, ids, start };

  const names = header.cells;
  const hasNames = filled(names).length === names.length && !names.some(isNumber);
  return hasNames && isSquareOfNumbers(body, names.length, isWhole, isForced)
    ? { layout, ids: names, start: 0 }
    : undefined;
}

function bareMatrix(layout: Layout, isWhole: boolean, isForced: boolean): Matrix | undefined {
  const size = layout.body[0]?.cells.length ?? 0;
  if (size === 0 || !(isForced || isSquareOfNumbers(layout.body, size, isWhole, false))) return undefined;
  return { layout, ids: Array.from({ length: size }, (_, user) => String(user)), start: 0 };
}

/** Three rows of three numbers are more often edges, so they must show every sign of a matrix. */
function isSquareOfNumbers(rows: SampleRow[], size: number, isWhole: boolean, isForced: boolean): boolean {
  if (isWhole ? rows.length !== size : rows.length > size) return false;
  if (!rows.every(({ cells }) => cells.length === size && cells.every(isNumber))) return false;
  const value = (row: number, column: number) => parseNumber(rows[row].cells[column]);
  const isHollow = rows.every((_, row) => value(row, row) === 0);
  const isSymmetric = rows.every((_, row) => rows.every((_, column) => value(row, column) === value(column, row)));
  return isForced || (size > 3 ? isHollow || isSymmetric : size === 3 && isHollow && isSymmetric);
}

/** Each value other than 0 is an edge with that weight. */
export async function readMatrix(table: Table, { layout, ids, start }: Matrix, builder: NetworkBuilder): Promise<void> {
  const { report } = table;
  const headerLine = layout.header?.line;
  const columnOf = new Map(ids.map((id, column) => [id, column]));
  const twice = ids.find((id, column) => columnOf.get(id) !== column);
  if (twice !== undefined)
    throw report.refusal(`Two columns are called ${quote(twice)}. Rename or remove one.`, headerLine);
  const users = ids.map((id) => builder.users.number(id, report, headerLine));
  const size = counted(ids.length, 'column');
  let rows = 0;

  await scanBody(table, layout, start + ids.length, (row) => {
    const { line } = row;
    const own = start === 0 ? rows : columnOf.get(idAt(row, start - 1, 'user', report));
    if (++rows > ids.length) throw report.refusal(`The matrix has more rows than its ${size}. Make it square.`, line);
    if (own === undefined)
      throw report.refusal(
        `${quote(row.text(start - 1))} has a row but no column. Name the same users along both.`,
        line,
      );
    for (let cell = start; cell < row.count; cell++) {
      const value = valueAt(row, cell) ?? 0;
      const weight = typeof value === 'number' ? value : isMissing(value) ? 0 : parseNumber(value);
      if (Number.isNaN(weight))
        throw report.refusal(
          `${quote(row.text(cell))} is no number. Write 1 or a weight for an edge, and 0 for none.`,
          line,
        );
      if (weight === 0) continue;
      builder.nextWeight(weight, line);
      builder.connect(users[own], users[cell - start], line);
    }
  });
  if (rows < ids.length)
    throw report.refusal(`The matrix has ${size} but ${counted(rows, 'row')}. Check that the file is complete.`);
  if (!layout.header)
    report.warn(
      'matrix_numbered',
      'The table was read as an adjacency matrix, and its users numbered from 0. If it lists edges, set format=edgelist.',
    );
}
