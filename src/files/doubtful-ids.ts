import { quote } from '../api/problems.js';
import { counted, Tally, type Report } from './report.js';
import { UserTable, type UserTableData } from './user-table.js';

const ROUNDED = /^\d(?:[.,]\d+)?e\+\d+$/i;
const PLACEHOLDER = /^(?:NULL|NA|N\/A|NaN|nan|None|\\N|#N\/A|#(?:REF|VALUE|DIV\/0|NUM)!|#NAME\?)$/;
const MAY_BE_DOUBTFUL = new Uint8Array(256).map((_, byte) => Number('.,+Nn#'.includes(String.fromCharCode(byte))));
const LONGEST = 26;

/** Warns of ids that a spreadsheet or an export has probably spoilt. They stay as they are: ids are compared exactly. */
export function warnOfDoubtfulIds(data: UserTableData, report: Report): void {
  const users = new UserTable(data);
  const { idBytes, idOffsets } = data;
  const [rounded, twins, placeholders] = [new Tally(), new Tally(), new Tally()];
  for (let user = 0; user < users.count; user++) {
    const end = idOffsets[user + 1];
    let at = idOffsets[user];
    if (end - at > LONGEST) continue;
    while (at < end && !MAY_BE_DOUBTFUL[idBytes[at]]) at++;
    if (at === end) continue;
    const id = users.idOf(user);
    const integer = /^(\d+)\.0+$/.exec(id)?.[1];
    if (ROUNDED.test(id)) rounded.add(() => quote(id));
    else if (PLACEHOLDER.test(id)) placeholders.add(() => quote(id));
    else if (integer && users.indexOf(integer) >= 0) twins.add(() => `${quote(id)} and ${quote(integer)}`);
  }
  const warn = ({ count, first }: Tally, what: string, remedy: string) => {
    if (count > 0) report.warn('doubtful_ids', `Found ${counted(count, 'id')} ${what}, such as ${first}. ${remedy}`);
  };
  warn(rounded, 'in scientific notation', 'Rounding may have merged users: export the ids as text.');
  warn(twins, 'written both with and without decimals', 'They count as two users: export the ids as text.');
  warn(placeholders, 'that may stand for a missing value', 'Each counts as one user: remove its rows if it is none.');
}
