// Finds the column of a users table that holds the ids which the edges go by.
import { quote } from '../../api/problems.js';
import { counted } from '../report.js';
import type { Layout } from '../tables/layout.js';
import { countsRows } from '../tables/program-headers.js';
import { valuesIn, type Table } from '../tables/table.js';
import { holdsFractions } from './column-evidence.js';
import { nameKey, NAMES } from '../column-names.js';

const MAX_CANDIDATES = 20;
/** Such a column fits the edges too, but names somebody else than its row does. */
const OTHER_USER = /friend|refer|invit|sponsor|parent/;

/** The first `size` users of the edges file, each by the names that they may go by. It is only read if asked for. */
export type EdgeIds = () => Promise<{ size: number; numberOf: Map<string, number> }>;

/** `usual` is what the names or the order suggest. It stands unless another column clearly fits the edges better. */
export async function chooseIdColumn(
  table: Table,
  layout: Layout,
  usual: number,
  taken: number[],
  edgeIds: EdgeIds,
): Promise<number> {
  const { header, body, skipThrough } = layout;
  const keyOf = (column: number) => nameKey(header?.cells[column] ?? '');
  const isCalledId = (column: number) => /id$|key$/.test(keyOf(column));
  const couldHoldIds = (column: number) =>
    column !== usual &&
    !taken.includes(column) &&
    !OTHER_USER.test(keyOf(column)) &&
    !holdsFractions(body, column) &&
    new Set(valuesIn(body, column)).size >= 0.8 * body.length;
  const width = Math.min((header ?? body[0])?.cells.length ?? 0, 500);
  const rivals = Array.from({ length: width }, (_, column) => column)
    .filter(couldHoldIds)
    .slice(0, MAX_CANDIDATES);
  if (rivals.length === 0 || body.length === 0) return usual;

  const ids = await edgeIds();
  const tallies = [usual, ...rivals].map((column) => ({ column, met: new Uint8Array(ids.size), count: 0 }));
  const [own] = tallies;
  let rows = 0;
  await table.scan((row) => {
    if (row.line <= skipThrough) return true;
    rows++;
    for (const tally of tallies) {
      const user = ids.numberOf.get(row.text(tally.column));
      if (user === undefined || tally.met[user]) continue;
      tally.met[user] = 1;
      tally.count++;
    }
    return own.count < ids.size;
  });

  // A column that counts the rows matches numbered users by chance, so it comes last and must be far better.
  const isCounter = ({ column }: typeof own) => body.length > 1 && countsRows(body, column);
  const [best] = tallies.slice(1).sort((a, b) => b.count - a.count || Number(isCounter(a)) - Number(isCounter(b)));
  const isFarBetter = best.count > 2 * own.count && best.count >= Math.min(rows, ids.size) / 2;
  // Of two that count, from 0 and from 1, the one with an id's name is no chance.
  const isNamed = isCalledId(best.column) || (NAMES.id.includes(keyOf(best.column)) && isCounter(best));
  const isComplete =
    best.count === ids.size && own.count < ids.size && (!isCounter(best) || (isCounter(own) && isNamed));
  if (!isFarBetter && !isComplete) return usual;

  const nameOf = (column: number) => quote(header?.cells[column] || `column ${column + 1}`);
  const evidence =
    `Of ${counted(ids.size, 'user')} taken from the edges, ${nameOf(best.column)} holds ${best.count.toLocaleString('en-US')} ` +
    `and ${nameOf(usual)} ${own.count.toLocaleString('en-US')}.`;
  // So may a rank or a score. It overrules a column that is called an id only if that one hardly fits at all.
  if (isCalledId(usual) && !isNamed && own.count >= best.count / 10) {
    const option = quote(header?.cells[best.column] || String(best.column + 1));
    table.report.warn(
      'id_column_doubtful',
      `The ids were taken from ${nameOf(usual)}. ${evidence} If that is no chance, set idColumn=${option}.`,
    );
    return usual;
  }
  table.report.warn(
    'id_column_matched',
    `The ids were taken from ${nameOf(best.column)}. ${evidence} For another column, set idColumn.`,
  );
  return best.column;
}
