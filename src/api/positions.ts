// Pages of lists that are in memory. The cursor is the position of a page's last item.
import { Refusal } from './problems.js';

export interface Paging {
  limit: number;
  after?: string;
}

/** The first position that a page may hold. */
export function positionAfter({ after }: Paging): number {
  if (after === undefined) return 0;
  if (!/^\d{1,10}$/.test(after)) throw new Refusal('invalid_request', 'after must be the `next` of the page before.');
  return Number(after) + 1;
}

/** @param positions A count, or the positions worth looking at from a given one on, ascending. */
export function pageOf<Item>(
  paging: Paging,
  positions: number | ((from: number) => Iterable<number>),
  itemAt: (position: number) => Item | undefined,
): { items: Item[]; next: string | null } {
  const from = positionAfter(paging);
  const items: Item[] = [];
  let last = -1;
  for (const position of typeof positions === 'number' ? range(from, positions) : positions(from)) {
    const item = itemAt(position);
    if (item === undefined) continue;
    if (items.length === paging.limit) return { items, next: String(last) };
    items.push(item);
    last = position;
  }
  return { items, next: null };
}

function* range(from: number, to: number): Generator<number> {
  for (let position = from; position < to; position++) yield position;
}
