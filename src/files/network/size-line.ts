import { quote } from '../../api/problems.js';
import { IdNumbering } from '../builder/id-numbering.js';
import type { Limits } from '../limits.js';
import { parseShortDecimal } from '../numbers.js';
import type { Layout } from '../tables/layout.js';
import type { Table } from '../tables/table.js';

/**
 * The layout without its first row, if that is "users edges" or "users users edges". Only the rest of the file can
 * tell such a line from an edge, so it is counted first. The count stops as soon as it rules a size line out.
 */
export async function withoutSizeLine(table: Table, layout: Layout, limits: Limits): Promise<Layout> {
  const [first, ...body] = layout.body;
  if (body.length === 0 || first.cells.length > 3 || !first.cells.every((cell) => /^[1-9]\d*$/.test(cell)))
    return layout;
  const sizes = first.cells.map(Number);
  const [users, edges] = [sizes[0], sizes[sizes.length - 1]];
  if (users < 2 || (sizes.length === 3 && sizes[1] !== users)) return layout;

  const ids = new IdNumbering();
  let rows = 0;
  let highest = 0;
  await table.scan((row) => {
    if (row.line <= first.line || row.marked) return true;
    for (let cell = 0; cell < Math.min(2, row.count); cell++) {
      ids.number(row.bytes, row.starts[cell], row.ends[cell]);
      highest = Math.max(highest, parseShortDecimal(row.bytes, row.starts[cell], row.ends[cell]) || 0);
    }
    return ++rows <= Math.min(2 * edges, limits.maxEdges) && ids.count <= Math.min(users, limits.maxUsers);
  });
  if (ids.count > users) return layout;

  const text = quote(first.cells.join(' ')) + table.report.at(first.line);
  const idsFit = highest <= users;
  const isOddRow = body.every(({ cells }) => cells.length !== first.cells.length);
  // A few rows agree with their first by chance too easily.
  const isTelling = isOddRow || rows > 2 || (idsFit && rows === 2 && ids.count === users);
  const countFits = rows === edges || (rows === 2 * edges && rows > 20);
  if (isTelling && countFits && (idsFit || ids.count === users)) {
    table.report.warn(
      'size_line',
      `Skipped ${text} as the numbers of users and edges. If it is an edge, set header=false.`,
    );
    return { ...layout, body, skipThrough: first.line };
  }
  if (idsFit && (isOddRow || edges > users))
    table.report.warn(
      'size_line_doubtful',
      `${text} was read as an edge, as the rows below do not number ${edges}. ` +
        'If it gives the size, rows are missing or extra: check them, and remove it.',
    );
  return layout;
}
