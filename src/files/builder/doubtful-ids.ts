import { quote } from '../../api/problems.js';
import { counted, Tally, type Report } from '../report.js';
import { UserTable, type UserTableData } from '../user-table.js';

export const ROUNDED = /^\d(?:[.,]\d+)?e\+\d+$/i;
const PLACEHOLDER = /^(?:NULL|NA|N\/A|NaN|None|\\N|#N\/A|#(?:REF|VALUE|DIV\/0|NUM)!|#NAME\?)$/;
const PLAIN_PLACEHOLDERS = ['null', 'nan', 'undefined'];
const TOTAL = /^(?:(?:grand )?total|sum|summe|gesamt(?:ergebnis)?):?$/i;
// Ids of digits, small letters, "_" and "-" alone are in no doubt, and need no string.
const IS_PLAIN = new Uint8Array(256).map((_, byte) => Number(/[\da-z_-]/.test(String.fromCharCode(byte))));
const MAX_INSPECTED = 250_000;

/** Warns of ids that a spreadsheet or an export has probably spoilt. They stay as they are: ids are compared exactly. */
export function warnOfDoubtfulIds(data: UserTableData, report: Report, mayBeLists = false): void {
  const users = new UserTable(data);
  const { idBytes, idOffsets } = data;
  const [rounded, twins, placeholders, totals, lists, inQuotes] = Array.from({ length: 6 }, () => new Tally());
  for (const id of PLAIN_PLACEHOLDERS) if (users.indexOf(id) >= 0) placeholders.add(() => quote(id));
  const bySpelling = new Map<string, string>();
  for (let user = 0; user < users.count && bySpelling.size < MAX_INSPECTED; user++) {
    const end = idOffsets[user + 1];
    let at = idOffsets[user];
    while (at < end && IS_PLAIN[idBytes[at]]) at++;
    if (at === end) continue;
    const id = users.idOf(user);
    if (ROUNDED.test(id)) rounded.add(() => quote(id));
    else if (TOTAL.test(id)) totals.add(() => quote(id));
    else if (PLACEHOLDER.test(id)) placeholders.add(() => quote(id));
    else if (/^'.+'$/.test(id)) inQuotes.add(() => quote(id));
    const parts = mayBeLists ? id.split(/[;|]/) : [];
    if (parts.length > 1 && parts.filter((part) => users.indexOf(part.trim()) >= 0).length > 1)
      lists.add(() => quote(id));
    const spelling = id
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\s+/g, ' ')
      .trim()
      .replace(/^(\d+)\.0+$/, '$1');
    const twin = bySpelling.get(spelling) ?? (spelling !== id && users.indexOf(spelling) >= 0 ? spelling : undefined);
    if (twin !== undefined) twins.add(() => `${quote(id)} and ${quote(twin)}`);
    bySpelling.set(spelling, id);
  }
  const warn = ({ count, first }: Tally, what: string, remedy: string) => {
    if (count > 0) report.warn('doubtful_ids', `Found ${counted(count, 'id')} ${what}, such as ${first}. ${remedy}`);
  };
  warn(rounded, 'in scientific notation', 'Rounding may have merged users: export the ids as text.');
  warn(twins, 'like another but for case, spaces, Unicode form or ".0"', 'They are two users unless spelt alike.');
  const separator = lists.first.includes(';') ? 'semicolon' : 'pipe';
  warn(lists, 'made of other ids', `If the second user's cell may list several, set listSeparator=${separator}.`);
  warn(inQuotes, 'in single quotes', 'The quotes are part of the id: export the file with double quotes or none.');
  warn(totals, 'that may head a row of totals', 'It counts as one user: remove its row if it is none.');
  warn(placeholders, 'that may stand for a missing value', 'Each counts as one user: remove its rows if it is none.');
}
