// Says so, before all other warnings, when a users table and its edges are not about the same people.
import { quote } from '../../api/problems.js';
import type { NetworkData } from '../network-data.js';
import { counted, type Report } from '../report.js';
import { UserTable } from '../user-table.js';

/** The first `listed` users are those of the users table. `isNode` tells those that a graph file declares. */
export function warnOfPoorOverlap(
  data: NetworkData,
  listed: number,
  isNode: (user: number) => boolean,
  report: Report,
): void {
  const users = new UserTable(data.users);
  if (listed === 0 || users.count === listed) return;
  const isLinked = new Uint8Array(users.count).map((_, user) => Number(user >= listed || isNode(user)));
  for (const ends of [data.sources, data.targets])
    for (let edge = 0; edge < ends.length; edge++) isLinked[ends[edge]] = 1;
  const linked = isLinked.reduce((sum, one) => sum + one, 0);
  const shared = linked - (users.count - listed);

  const isListedAs = (shift: number) => (linked: number, user: number) => {
    if (!linked) return true;
    const id = users.idOf(user);
    const other = /^(?:0|[1-9]\d{0,14})$/.test(id) ? users.indexOf(String(Number(id) + shift)) : -1;
    return other >= 0 && other < listed;
  };
  const shift = linked >= listed / 2 ? [1, -1].find((shift) => isLinked.every(isListedAs(shift))) : undefined;
  const unlisted = quote(users.idOf(listed));
  if (shift !== undefined)
    report.warnFirst(
      'users_shifted',
      `The users table and the edges seem to be shifted by one: the edges have a user ${unlisted} that the table lacks, and ` +
        `each of their ids is in it once 1 is ${shift > 0 ? 'added' : 'taken away'}. As it stands, each user gets the values of another. ` +
        `${shift > 0 ? 'Take 1 from' : 'Add 1 to'} every id in the users table.`,
    );
  else if (shared < Math.min(listed, linked) / 2)
    report.warnFirst(
      'users_unmatched',
      `The users table and the edges hardly overlap: ${shared === 0 ? 'none' : `only ${shared.toLocaleString('en-US')}`} of the ` +
        `${counted(linked, 'user')} in the edges ${shared === 1 ? 'is' : 'are'} among the ${listed.toLocaleString('en-US')} in the table. The table has ids such as ` +
        `${quote(users.idOf(isLinked.indexOf(0)))}, and the edges such as ${unlisted}. Check that the files belong together and spell ` +
        'their ids alike, or set idColumn.',
    );
}
