import type { ImportOptions } from '../../api/reading.js';
import type { NetworkBuilder } from '../builder/network-builder.js';
import { scanBody } from '../tables/layout.js';
import type { Row } from '../tables/row.js';
import { idAt, listed, type Table, type TableReading } from '../tables/table.js';
import type { Adjacency } from './adjacency.js';
import { statusFilter } from './status-columns.js';
import { userAt } from './user-cell.js';

export async function readAdjacency(
  table: Table,
  adjacency: Adjacency,
  builder: NetworkBuilder,
  options: ImportOptions,
): Promise<TableReading> {
  const { report } = table;
  const { layout, source, target, end, hasColons, isGuess } = adjacency;
  const { users } = builder;
  const { header, body } = layout;
  const width = Math.max(header?.cells.length ?? 0, target + 1);
  const isUsed = (column: number) => column === source || (column >= target && column < end);
  const keeps = statusFilter(layout, isUsed, builder.statuses, options, report);

  await scanBody(table, layout, end === Infinity ? Infinity : width, (row) => {
    const { line } = row;
    const hasFriends = row.count > target;
    if (hasFriends && keeps && !keeps(row)) return;
    const isWritten =
      hasColons || (hasFriends && row.text(target).startsWith('[') && row.text(row.count - 1).endsWith(']'));
    if (isWritten) {
      const [own, ...friends] = writtenList(row, adjacency, idAt(row, source, 'user', report)).map((id) =>
        users.number(id, report, line),
      );
      return friends.forEach((friend) => builder.connect(own, friend, line));
    }
    const own = userAt(row, source, 'user', users, report);
    for (let cell = target; cell < Math.min(end, row.count); cell++)
      if (!row.isMissing(cell)) builder.connect(own, userAt(row, cell, 'friend', users, report), line);
  });
  keeps?.finish();

  const longest = body.reduce((longest, row) => (row.cells.length > longest.cells.length ? row : longest), body[0]);
  if (isGuess)
    report.warn(
      'adjacency_guessed',
      `Each row was read as a user and their friends, as in ${listed(longest.cells)}${report.at(longest.line)}. ` +
        'If each row is one edge, set format=edgelist.',
    );
  report.warnOfUnused(options, ['weightColumn', 'listSeparator'], 'each cell after the first is one friend');
  const columns = Array.from({ length: width }, (_, column) => ({
    name: header?.cells[column] || `column ${column + 1}`,
    readAs: column === source ? 'source' : isUsed(column) ? 'friends' : 'ignored',
  }));
  return { ...table.describe(), format: 'adjacency', header: header !== undefined, columns };
}

/** The user and the friends of `mia: sam, lena` or `mia,[sam,lena]`, which the delimiter has cut into cells. */
function writtenList(row: Row, { target, hasColons }: Adjacency, first: string): string[] {
  const [own, ...firstFriend] = hasColons ? first.split(/:(?:\s+|$)/) : [first];
  const friends = [...firstFriend, ...row.texts().slice(target)].filter((cell) => cell !== '');
  const last = friends.length - 1;
  const hasBrackets = last >= 0 && friends[0].startsWith('[') && friends[last].endsWith(']');
  const bare = friends.map((cell, at) => {
    const id = cell
      .slice(Number(hasBrackets && at === 0), hasBrackets && at === last ? -1 : undefined)
      .replace(/,$/, '');
    return hasBrackets ? id.replace(/^(["'])(.*)\1$/, '$2') : id;
  });
  return [own, ...bare.filter((id) => id !== '')];
}
