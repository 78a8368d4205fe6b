import type { UserCollector } from '../builder/user-collector.js';
import type { Report } from '../report.js';
import { PLAIN, SPOILT, type Row } from '../tables/row.js';
import { idAt } from '../tables/table.js';

/** The number of the user in a cell. Most cells need no string for this. */
export function userAt(row: Row, cell: number, role: string, users: UserCollector, report: Report): number {
  const kind = row.kinds[cell];
  if (row.isEmpty(cell) || kind === SPOILT || (kind !== PLAIN && row.guarded))
    return users.number(idAt(row, cell, role, report), report, row.line);
  return users.numberBytes(row.bytes, row.starts[cell], row.ends[cell], report, row.line);
}
