// What a reader does with a table's layout: finds its columns, says what they were read as, and visits its rows.
import { quote, type Refusal } from '../../api/problems.js';
import type { Understood } from '../../api/reading.js';
import { nameKey } from '../column-names.js';
import { counted, Report, Tally } from '../report.js';
import { columnNames, isDecoration, type Layout } from './find-layout.js';
import { PLAIN, type Row, type RowVisitor } from './row.js';
import { filled, isComment, isNumber, listed, MAX_COLUMNS, namedColumn, type Table } from './table.js';

export {
  findLayout,
  firstColumn,
  hasWordAboveNumbers,
  withMarkedIds,
  type Layout,
  type LayoutRules,
} from './find-layout.js';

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
  layout: Layout,
  roles: Record<string, number>,
  report: Report,
): Pick<Understood, 'header' | 'columns'> {
  const { header, body } = layout;
  if ((header ?? body[0])?.cells.length > MAX_COLUMNS)
    throw report.tooLarge(
      `The table has more than ${MAX_COLUMNS} columns. Look for missing line ends.`,
      (header ?? body[0]).line,
    );
  const used = Object.entries(roles).filter(([, column]) => column >= 0);
  const names = columnNames(layout, Math.max(0, ...used.map(([, at]) => at + 1)));
  const keyOf = (name: string) => nameKey(name) || name;
  for (const [role, column] of used) {
    const [other] = used.find(([, at]) => at === column) ?? [];
    if (other !== role)
      throw report.refusal(`${quote(names[column])} cannot be both the ${other} and the ${role}. Name another column.`);
    if (names.some((name, at) => keyOf(name) === keyOf(names[column]) && !used.some(([, taken]) => taken === at)))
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
    if (table.hasNames) return visit(row);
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

  if (layout.guess) report.warn('header_guessed', layout.guess);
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
      `${listed(row.texts())}. Put a cell that holds the delimiter in quotes, and give each entry a row of its own.` +
      (hasHeader && row.count === width + 1 ? ' If all rows start with their number, name that column too.' : '') +
      (report.content === 'edges' ? ' If each row lists a user and their friends, set format=adjacency.' : ''),
    row.line,
  );
}
