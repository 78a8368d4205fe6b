import type { Understood } from '../../api/networks.js';
import { quote, type Refusal } from '../../api/problems.js';
import { nameKey, VALUE_NAMES } from '../column-names.js';
import { counted, Tally, Report } from '../report.js';
import { PLAIN, type Row, type RowVisitor } from './row.js';
import {
  filled,
  isComment,
  isNumber,
  listed,
  MAX_COLUMNS,
  MAX_TITLE_ROWS,
  namedColumn,
  type HeaderTest,
  type Sample,
  type SampleRow,
  type Table,
} from './table.js';

// What psql, MySQL and Markdown draw around a table.
const RULE = /^[-+=:| ]+$/;
const FRAME = /^(?:\(\d+ rows?(?: affected)?\)|```\w*)$/;

/** Where a table's data starts, and what its columns are called. */
export interface Layout {
  header?: SampleRow;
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

export function findLayout(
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
  const isNamed = first && (hasHeader ?? looksLikeHeader?.(first.cells, below));
  return layout(isNamed ? first : undefined, title);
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

function isDecoration(cells: string[]): boolean {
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

/** The first column that holds anything. A table need not start at the left edge of its sheet. */
export function firstColumn({ body }: Layout): number {
  return body.length === 0 ? 0 : Math.min(...body.map(({ cells }) => cells.findIndex((cell) => cell !== '')));
}

/** The column that an option names. */
export function optionColumn({ header, body }: Layout, option: string, wanted: string, report: Report): number {
  const column = namedColumn(header?.cells, wanted);
  if (column >= 0 && [header, ...body].some((row) => row && column < row.cells.length)) return column;
  const first = header ?? body[0];
  throw report.refusal(
    `There is no column ${quote(wanted)} among ${listed(first?.cells ?? [])}. ` +
      `Set ${option} to a name in the header, or to a position from 1.`,
    first?.line,
  );
}

/** What each column is read as. Refuses a header that leaves this in doubt. `roles` has -1 for a missing column. */
export function describeColumns(
  { header, body }: Layout,
  roles: Record<string, number>,
  report: Report,
): Pick<Understood, 'header' | 'columns'> {
  if ((header ?? body[0])?.cells.length > MAX_COLUMNS)
    throw report.tooLarge(
      `The table has more than ${MAX_COLUMNS} columns. Look for missing line ends.`,
      (header ?? body[0]).line,
    );
  const used = Object.entries(roles).filter(([, column]) => column >= 0);
  const width = Math.max(...[header ?? body[0]].map((row) => row?.cells.length ?? 0), ...used.map(([, at]) => at + 1));
  const names = Array.from({ length: width }, (_, column) => header?.cells[column] || `column ${column + 1}`);
  for (const [role, column] of used) {
    const [other] = used.find(([, at]) => at === column) ?? [];
    if (other !== role)
      throw report.refusal(`${quote(names[column])} cannot be both the ${other} and the ${role}. Name another column.`);
    if (names.some((name, at) => nameKey(name) === nameKey(names[column]) && !used.some(([, taken]) => taken === at)))
      throw report.refusal(`Two columns are called ${quote(names[column])}. Rename or remove one.`, header?.line);
  }
  const readAs = (column: number) => used.find(([, at]) => at === column)?.[0] ?? 'ignored';
  return { header: header !== undefined, columns: names.map((name, column) => ({ name, readAs: readAs(column) })) };
}

/**
 * Visits the rows of data, refuses those with more than `width` cells, and warns of what it leaves out.
 * `onTooWide` is given such a row's refusal instead, without the file and the line.
 */
export async function scanBody(
  table: Table,
  layout: Layout,
  width: number,
  visit: RowVisitor,
  onTooWide?: (row: Row, refusal: Refusal) => void,
): Promise<void> {
  const { report } = table;
  const { header, title, skipThrough, hasMarkedIds } = layout;
  checkTitle(layout, report);
  const keys = header?.cells.map(nameKey).join();
  const headerStart = Buffer.from(header?.cells[0] ?? '');
  const leastWidth = Math.min(...layout.body.map(({ cells }) => cells.length));
  const [doubtful, repeatedHeaders] = [new Tally(), new Tally()];

  const repeatsHeader = (row: Row) =>
    row.count === header?.cells.length &&
    row.ends[0] - row.starts[0] === headerStart.length &&
    (headerStart.length === 0 || row.bytes[row.starts[0]] === headerStart[0]) &&
    headerStart.compare(row.bytes, row.starts[0], row.ends[0]) === 0 &&
    row.texts().map(nameKey).join() === keys;

  await table.scan((row) => {
    if (row.line <= skipThrough) return true;
    if (row.marked) {
      if (isComment({ marked: true, cells: [row.text(0)] })) return true;
      const fits = row.count >= Math.min(leastWidth, 2) && row.count <= width;
      if (fits && !hasMarkedIds) doubtful.add(() => quote(row.texts().join(' ')) + report.at(row.line));
      if (!fits || !hasMarkedIds) return true;
    }
    if (mayBeDecoration(row) && isDecoration(row.texts())) return true;
    if (repeatsHeader(row)) return repeatedHeaders.add(() => report.at(row.line));
    if (row.count > width) {
      const refusal = tooWide(row, width, header !== undefined, onTooWide ? new Report(undefined, []) : report);
      if (!onTooWide) throw refusal;
      return onTooWide(row, refusal);
    }
    return visit(row);
  });

  if (title.length > 0)
    report.warn(
      'title_skipped',
      `Skipped ${counted(title.length, 'row')} above the table, starting with ${quote(filled(title[0].cells).join(' '))}.`,
    );
  if (doubtful.count > 0)
    report.warn(
      'comments_skipped',
      `Skipped ${counted(doubtful.count, 'comment')} that could be data, such as ${doubtful.first}. ` +
        'Put an id that starts with #, % or // in quotes.',
    );
  if (repeatedHeaders.count > 0)
    report.warn(
      'repeated_header',
      `Skipped ${counted(repeatedHeaders.count, 'repeat')} of the header${repeatedHeaders.first}.`,
    );
}

/** Sorting a file moves its header among the rows, and those above it must not be lost as a title. */
function checkTitle({ header, title }: Layout, report: Report): void {
  if (!header || title.length === 0 || title[0].line + title.length !== header.line) return;
  if (!title.every(({ cells }) => filled(cells).length === header.cells.length)) return;
  if (title.length > 2 || (header.cells.length > 1 && title.every(({ cells }) => cells.every(isNumber))))
    throw report.refusal(
      `${listed(header.cells)} looks like a header, but the rows above it look like data. ` +
        'Move it to the top, or put an empty row below a title.',
      header.line,
    );
}

const OPENS_DECORATION = new Uint8Array(256).map((_, byte) => Number('-+=:|(`'.includes(String.fromCharCode(byte))));

function mayBeDecoration({ bytes, starts, ends, kinds }: Row): boolean {
  return starts[0] === ends[0] || (OPENS_DECORATION[bytes[starts[0]]] === 1 && kinds[0] === PLAIN);
}

function tooWide(row: Row, width: number, hasHeader: boolean, report: Report) {
  return report.refusal(
    `The row has ${row.count} cells where ${hasHeader ? 'the header has' : 'the table has at most'} ${width}: ` +
      `${listed(row.texts())}. Put a cell that holds the delimiter in quotes, and give each entry a row of its own.`,
    row.line,
  );
}
