import { nameKey, VALUE_NAMES } from '../column-names.js';
import { areMadeUp, hasRowNames, indexColumns, isMadeUpHeader, withoutPrefix } from './program-headers.js';
import {
  filled,
  isComment,
  isNumber,
  listed,
  MAX_TITLE_ROWS,
  type HeaderTest,
  type Sample,
  type SampleRow,
} from './table.js';

// What psql, MySQL and Markdown draw around a table.
const RULE = /^[-+=:| ]+$/;
const FRAME = /^(?:\(\d+ rows?(?: affected)?\)|```\w*)$/;

const MAX_LISTED_COLUMNS = 500;

/** Where a table's data starts, and what its columns are called. */
export interface Layout {
  header?: SampleRow;
  /** Whether the header only counts the columns, as `V1,V2` does. They then have their roles by position. */
  isUnnamed?: boolean;
  /** A warning about how the header was read. */
  guess?: string;
  /** The rows above the header or the data that are no comments. */
  title: SampleRow[];
  /** The sample's rows of data. */
  body: SampleRow[];
  /** The rows up to this line are no data. */
  skipThrough: number;
  /** Whether ids start like comments, as in "#1234". */
  hasMarkedIds: boolean;
}

export interface LayoutRules {
  /** The `header` option. */
  header: boolean | undefined;
  isHeader: HeaderTest;
  /** Whether a row that passes for a header is data all the same, given all rows. */
  looksLikeData?: (cells: string[], rows: SampleRow[]) => boolean;
  /** Whether a row with unknown names is a header all the same, given the rows below it. */
  looksLikeHeader?: (cells: string[], below: SampleRow[]) => boolean;
}

export function findLayout(sample: Sample, rules: LayoutRules): Layout {
  const { hasNames, report } = sample.table;
  const isHeader = (cells: string[]) => rules.isHeader(cells) || rules.isHeader(withoutPrefix(cells));
  const [names, ...records] = sample.rows;
  const layout: Layout = hasNames
    ? { header: names, title: [], body: records, skipThrough: 0, hasMarkedIds: false }
    : findRows(sample, { ...rules, isHeader });
  const { header, body } = layout;
  if (header) {
    let cells = rules.isHeader(header.cells) || !isHeader(header.cells) ? header.cells : withoutPrefix(header.cells);
    if (hasRowNames(header, body)) {
      cells = ['', ...cells];
      layout.guess =
        'The header has a name less than the rows have cells, so their first cells were read as row names, as R writes them. If they are not, name every column.';
    } else if (cells[0] === '0' && areMadeUp(cells) && rules.header === undefined && !hasNames)
      layout.guess = `${listed(cells)} were read as the numbers of the columns. If they are data, set header=false.`;
    layout.header = { ...header, cells };
    layout.isUnnamed = areMadeUp(cells);
  }
  report.columns = columnNames(layout).slice(0, MAX_LISTED_COLUMNS);
  return layout;
}

export function columnNames({ header, body }: Layout, leastWidth = 0): string[] {
  const length = Math.max((header ?? body[0])?.cells.length ?? 0, leastWidth);
  return Array.from({ length }, (_, column) => header?.cells[column] || `column ${column + 1}`);
}

/** Tells the title, the header and the data apart, and takes the header as it stands. */
export function findRows(
  { rows: all }: Sample,
  { header: hasHeader, isHeader, looksLikeData, looksLikeHeader }: LayoutRules,
): Layout {
  const candidates = all.filter((row) => !isComment(row) && !isDecoration(row.cells));
  const hasMarkedIds = startLikeComments(candidates);
  const rows = candidates.filter(({ marked, cells }) => !marked || (hasMarkedIds && cells.length > 1));
  const layout = (header: SampleRow | undefined, title: SampleRow[]): Layout => {
    const skipThrough = (header ?? title.at(-1))?.line ?? 0;
    return { header, title, body: rows.filter(({ line }) => line > skipThrough), skipThrough, hasMarkedIds };
  };
  if (hasHeader === false) return layout(undefined, []);

  const named = rows
    .slice(0, MAX_TITLE_ROWS)
    .findIndex(({ cells }) => isHeader(cells) && (hasHeader || !looksLikeData?.(cells, rows)));
  if (named >= 0) return layout(rows[named], rows.slice(0, named));

  const lastComment = all.findLast(({ line, marked }) => marked && line < (rows[0]?.line ?? Infinity));
  const commented = lastComment && uncommented(lastComment, rows[0]);
  if (commented && isHeader(commented.cells)) return layout(commented, []);

  const title = rows.slice(0, titleLength(rows));
  const [first, ...below] = rows.slice(title.length);
  const isNamed = first && (hasHeader ?? (isMadeUpHeader(first.cells, below) || looksLikeHeader?.(first.cells, below)));
  return layout(isNamed ? first : undefined, title);
}

/** Games write tags such as #2PP. Where no row may be lost, only the plainest comments are none. */
export function withMarkedIds(layout: Layout, { rows }: Sample): Layout {
  const isData = (row: SampleRow) => row.line > layout.skipThrough && row.marked && !isComment(row);
  return { ...layout, hasMarkedIds: true, body: rows.filter((row) => layout.body.includes(row) || isData(row)) };
}

/** Ids do if the second column shows it, or if most rows would otherwise be comments among the data. */
function startLikeComments(rows: SampleRow[]): boolean {
  if (rows.some(({ cells }) => /^[#%]\S/.test(cells[1] ?? ''))) return true;
  const rest = rows.slice(rows.findIndex(({ marked }) => !marked) + 1);
  const marked = rest.filter(
    ({ marked, cells }) => marked && cells.length === rest[0].cells.length && cells.length > 1,
  );
  return marked.length > Math.max(1, rest.length / 2);
}

export function isDecoration(cells: string[]): boolean {
  const text = cells.join(' ');
  return FRAME.test(text) || (RULE.test(text) && /---|===/.test(text));
}

/** A comment as the header that it may be, if it has a name for each column of the data. */
function uncommented(comment: SampleRow, data: SampleRow | undefined): SampleRow | undefined {
  const cells = comment.cells.with(0, comment.cells[0].replace(/^[#%/]+\s*/, ''));
  const width = data?.cells.length ?? cells.length;
  if (cells[0] === '' && cells.length > width) cells.shift();
  const lacksValue = cells.length === width + 1 && VALUE_NAMES.includes(nameKey(cells[width]));
  return cells.length === width || lacksValue ? { ...comment, cells } : undefined;
}

/** Without a known header, a title is what has one cell above wider rows, or too many words above rows of numbers. */
function titleLength(rows: SampleRow[]): number {
  const last = rows.at(-1)?.cells ?? [];
  if (filled(last).length < 2) return 0;
  const isTitle = ({ cells }: SampleRow) =>
    filled(cells).length === 1 || (cells.length > last.length + 1 && !isNumber(cells[0]) && last.every(isNumber));
  const length = rows.findIndex((row) => !isTitle(row));
  return length <= MAX_TITLE_ROWS && length <= rows.length / 2 ? length : 0;
}

/** Whether some column has a word above nothing but numbers. */
export function hasWordAboveNumbers(cells: string[], below: SampleRow[], column: number): boolean {
  const values = filled(below.map((row) => row.cells[column] ?? ''));
  return /\p{L}/u.test(cells[column] ?? '') && !isNumber(cells[column]) && values.length > 0 && values.every(isNumber);
}

/** The first column that holds data. A table need not start at the left edge of its sheet, and may number its rows. */
export function firstColumn({ header, isUnnamed, body }: Layout): number {
  if (header && isUnnamed) return indexColumns(header.cells);
  return body.length === 0 ? 0 : Math.min(...body.map(({ cells }) => cells.findIndex((cell) => cell !== '')));
}
