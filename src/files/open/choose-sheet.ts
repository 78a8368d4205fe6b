import { quote } from '../../api/problems.js';
import { nameKey } from '../column-names.js';
import { listed, MAX_TITLE_ROWS, type HeaderTest, type Table } from '../tables/table.js';
import { sheetTable } from '../xlsx/sheet-table.js';
import type { Sheet, Workbook } from '../xlsx/workbook.js';
import type { Content } from '../report.js';

const MAX_TRIED_SHEETS = 50;

/** The names of the sheets that hold edges and users. */
export const SHEET_NAMES = {
  edges: ['edges', 'links', 'friendships'],
  users: ['users', 'vertices', 'nodes', 'players'],
  outcomes: ['outcomes', 'answers', 'joins'],
  list: ['list', 'exclusions', 'donotcontact', 'users'],
};

/** The sheet that was asked for; else the first with a fitting header, else with a fitting name, else with any cell. */
export async function chooseSheet(
  book: Workbook,
  wanted: string | undefined,
  content: Content,
  isHeader: HeaderTest,
): Promise<Sheet> {
  const { report } = book.archive.bytes;
  const names = (sheets: Sheet[]) => listed(sheets.map(({ name }) => name));
  if (wanted !== undefined) {
    const sheet =
      book.sheets.find(({ name }) => name === wanted) ??
      book.sheets.find(({ name }) => name.trim().toLowerCase() === wanted.trim().toLowerCase());
    if (sheet) return sheet;
    throw report.refusal(
      `There is no sheet ${quote(wanted)}. Set ${content === 'users' ? 'usersSheet' : 'sheet'} to one of ${names(book.sheets)}.`,
    );
  }

  const tried: { sheet: Sheet; hasHeader: boolean; isNamed: boolean }[] = [];
  for (const sheet of book.sheets.filter(({ isHidden }) => !isHidden).slice(0, MAX_TRIED_SHEETS)) {
    const { rows, hasHeader } = await peek(sheetTable(book, sheet), isHeader);
    if (rows > 0) tried.push({ sheet, hasHeader, isNamed: SHEET_NAMES[content].includes(nameKey(sheet.name)) });
  }
  const rank = ({ hasHeader, isNamed }: (typeof tried)[number]) => 2 * Number(hasHeader) + Number(isNamed);
  const [best, ...others] = tried.sort((a, b) => rank(b) - rank(a));
  if (!best) throw report.refusal('No visible sheet holds anything. Fill one in, or set sheet to a hidden one.');
  const rivals = others.filter((other) => rank(other) === rank(best) || (other.hasHeader && content !== 'users'));
  if (rivals.length > 0)
    report.warn(
      'sheets_ignored',
      `The ${content} were read from the sheet ${quote(best.sheet.name)} alone. ` +
        `To read ${names(rivals.map(({ sheet }) => sheet))}, set sheet.`,
    );
  return best.sheet;
}

/** The sheet of users that a workbook has beside its sheet of edges, as those of NodeXL and Gephi do. */
export async function findUsersSheet(
  book: Workbook,
  edges: Sheet,
  wanted: string | undefined,
  isHeader: HeaderTest,
): Promise<Table | undefined> {
  if (wanted !== undefined) return sheetTable(book, await chooseSheet(book, wanted, 'users', isHeader));
  const sheet = book.sheets.find(
    (sheet) => sheet !== edges && !sheet.isHidden && SHEET_NAMES.users.includes(nameKey(sheet.name)),
  );
  const table = sheet && sheetTable(book, sheet);
  return table && (await peek(table, isHeader)).hasHeader ? table : undefined;
}

export async function peek(table: Table, isHeader: HeaderTest) {
  const found = { rows: 0, hasHeader: false };
  await table.scan((row) => ++found.rows <= MAX_TITLE_ROWS && !(found.hasHeader = isHeader(row.texts())));
  return found;
}
