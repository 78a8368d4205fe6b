import { quote } from '../../api/problems.js';
import type { Understood } from '../../api/reading.js';
import { bareName, nameKey } from '../column-names.js';
import { isMissing, parseNumber, parseShortDecimal, type Value } from '../numbers.js';
import type { Report } from '../report.js';
import { QUOTED, SPOILT, type Row, type RowVisitor } from './row.js';

/** How far down a header is looked for. */
export const MAX_TITLE_ROWS = 30;
/** As in Excel. A matrix in text may have more. */
export const MAX_COLUMNS = 2 ** 14;
const SAMPLE_ROWS = 200;
const SAMPLE_LENGTH = 2 ** 19;

/** Delimited text, a sheet, JSON records or Parquet. */
export interface Table {
  readonly report: Report;
  /** Whether the format itself names the columns. The first row then holds the names, and has the line 0. */
  readonly hasNames?: boolean;
  /** How it is read. The encoding is only certain after a scan. */
  describe(): Pick<Understood, 'format' | 'encoding' | 'readings' | 'delimiter' | 'sheet'>;
  /** Visits the rows that are not empty, from the first. */
  scan(visit: RowVisitor): Promise<void>;
}

export type TableReading = Omit<Understood, 'file' | 'gzip'>;

export interface SampleRow {
  line: number;
  cells: string[];
  marked: boolean;
  /** Which cells were in quotes. */
  quoted: boolean[];
}

/** The first rows of a table, from which its layout is worked out. */
export interface Sample {
  table: Table;
  rows: SampleRow[];
  isWhole: boolean;
}

/** Tells from a row's cells whether it names the columns that a reader needs. */
export type HeaderTest = (cells: string[]) => boolean;

export function sampleRow(row: Row): SampleRow {
  return {
    line: row.line,
    cells: row.texts(),
    marked: row.marked,
    quoted: Array.from(row.kinds.subarray(0, row.count), (kind) => kind === QUOTED),
  };
}

/** Of a run of comments only the last is kept, which may be a header. */
export async function sampleOf(table: Table): Promise<Sample> {
  const sample: Sample = { table, rows: [], isWhole: true };
  const { rows } = sample;
  let length = 0;
  let comments = 0;
  await table.scan((row) => {
    if (rows.length === SAMPLE_ROWS || (length > SAMPLE_LENGTH && rows.length > 3)) return (sample.isWhole = false);
    const next = sampleRow(row);
    comments = isComment(next) ? comments + 1 : 0;
    if (comments > 1) rows.pop();
    else length += row.ends[row.count - 1] - row.starts[0] + row.count;
    rows.push(next);
    return true;
  });
  return sample;
}

/** A comment for certain: its mark is doubled, or stands apart from the text. "#1234" may be an id. */
export function isComment({ marked, cells }: Pick<SampleRow, 'marked' | 'cells'>): boolean {
  return marked && /^(?:#|%|\/\/)(?:$|[\s#%!=*-])/.test(cells[0]);
}

export function isNumber(text: string | undefined): boolean {
  return text !== undefined && !Number.isNaN(parseNumber(text));
}

export function isNumberOrMissing(text: string | undefined): boolean {
  return text === undefined || isMissing(text) || isNumber(text);
}

/** Whether any of these texts is also a cell of the rows. A user tends to come again, and a column's name does not. */
export function recursIn(rows: SampleRow[], texts: string[]): boolean {
  return rows.some(({ cells }) => texts.some((text) => text !== '' && cells.includes(text)));
}

/** What a column holds in these rows, without the empty cells. */
export function valuesIn(rows: SampleRow[], column: number): string[] {
  return filled(rows.map(({ cells }) => cells[column] ?? ''));
}

export function filled(cells: string[]): string[] {
  return cells.filter((cell) => cell !== '');
}

/** The column that an option names, by its name or else by its position from 1; -1 if there is none. */
export function namedColumn(names: readonly string[] | undefined, wanted: string): number {
  const exact = names?.indexOf(wanted) ?? -1;
  if (exact >= 0) return exact;
  if (/^[1-9]\d{0,3}$/.test(wanted)) return Number(wanted) - 1;
  const key = nameKey(wanted);
  const byKey = (spelling: (name: string) => string) =>
    names?.findIndex((name) => key !== '' && nameKey(spelling(name)) === key) ?? -1;
  return [String, bareName].map(byKey).find((column) => column >= 0) ?? -1;
}

/** `"a", "b", "c"`, cut short. */
export function listed(names: readonly string[]): string {
  return names.slice(0, 12).map(quote).join(', ') + (names.length > 12 ? ', …' : '');
}

/** The id in a cell. */
export function idAt(row: Row, cell: number, role: string, report: Report): string {
  if (row.isEmpty(cell))
    throw report.refusal(
      `The ${role} is missing, as the row holds only ${listed(filled(row.texts()))}. Fill it in, or remove the row.`,
      row.line,
    );
  if (row.kinds[cell] === SPOILT)
    throw report.refusal(
      `The ${role} ${quote(row.text(cell))} is an error, a date, a formula without a result or a rounded number. ` +
        'Format the column as text, enter the ids again and save the file.',
      row.line,
    );
  return row.text(cell);
}

/** Reads a column of chances. Under a header that says so, a bare number is a percentage. */
export function chancesIn(column: number, heading = ''): (row: Row) => Value {
  if (!/%|percent/i.test(heading)) return (row) => valueAt(row, column);
  return (row) => row.text(column).replace(/\d$/, '$&%');
}

export function valueAt(row: Row, cell: number): Value {
  if (row.isEmpty(cell)) return undefined;
  const value = parseShortDecimal(row.bytes, row.starts[cell], row.ends[cell]);
  return Number.isNaN(value) ? row.text(cell) : value;
}
