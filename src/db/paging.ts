import { Refusal } from '../api/problems.js';

const CURSOR = /^(\d{1,14})_([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})$/;

interface PageQuery {
  where: { OR?: ({ createdAt: { lt: Date } } | { createdAt: Date; id: { lt: string } })[] };
  orderBy: [{ createdAt: 'desc' }, { id: 'desc' }];
  take: number;
}

/** A page of rows by time of creation. The cursor holds the last row's place, so it outlives that row. */
export async function newestFirst<Row extends { id: string; createdAt: Date }, Item>(
  { limit, after }: { limit: number; after?: string },
  find: (query: PageQuery) => Promise<Row[]>,
  itemOf: (row: Row) => Item,
): Promise<{ items: Item[]; next: string | null }> {
  const query: PageQuery = { where: {}, orderBy: [{ createdAt: 'desc' }, { id: 'desc' }], take: limit + 1 };
  if (after !== undefined) {
    const [, time, id] = CURSOR.exec(after) ?? [];
    if (!id) throw new Refusal('invalid_request', 'after must be the `next` of the page before.');
    const createdAt = new Date(Number(time));
    query.where.OR = [{ createdAt: { lt: createdAt } }, { createdAt, id: { lt: id } }];
  }
  const rows = await find(query);
  const last = rows[limit - 1];
  return {
    items: rows.slice(0, limit).map(itemOf),
    next: rows.length > limit ? `${last.createdAt.getTime()}_${last.id}` : null,
  };
}
