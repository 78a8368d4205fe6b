// A campaign's lists of users as CSV downloads.
import { csvRows, csvTable, type Columns } from '../api/csv.js';
import type { Named } from '../api/names.js';
import type { Paging } from '../api/positions.js';
import type { Download } from '../http/route.js';
import { valueOf } from '../learning/attributes.js';
import type { CampaignState } from './model/state.js';
import type { CampaignStore } from './store/store.js';

/** Few enough that writing them holds up no other request. */
const ROWS_AT_A_TIME = 2000;

/** An attribute that is named like a column of the list gets a prefix, so that no heading comes twice. */
export function withAttributes<Item extends Named>(
  { network }: CampaignState,
  columns: Columns<Item>,
  isWanted = false,
): Columns<Item> {
  if (!isWanted) return columns;
  const taken = new Set(columns.map(([heading]) => heading));
  return [
    ...columns,
    ...network.attributes.map((attribute): Columns<Item>[number] => [
      taken.has(attribute.name.toLowerCase()) ? `attribute_${attribute.name}` : attribute.name,
      ({ user }) => valueOf(attribute, network.users.indexOf(user)),
    ]),
  ];
}

export function csvDownload({ name }: { name: string }, what: string, chunks: Download['chunks']): Download {
  return { filename: `${name}-${what}.csv`, type: 'text/csv', chunks };
}

interface Query extends Paging {
  version?: number;
  format: 'json' | 'csv';
  attributes?: boolean;
}

interface UserList<Q, Item, Page> {
  /** For the file's name. */
  what: string;
  page: (state: CampaignState, query: Q) => Page & { items: Item[]; next: string | null };
  columns: (state: CampaignState) => Columns<Item>;
}

/** One page as JSON, or every page as CSV, all as of one version. The first is read at once, so that it can refuse. */
export function answerList<Q extends Query, Item extends Named, Page>(
  store: CampaignStore,
  id: string,
  query: Q,
  list: UserList<Q, Item, Page>,
): Promise<{ status: 200; body: Page } | Download> {
  return store.read(id, query.version, (state) => {
    if (query.format === 'json') return { status: 200 as const, body: list.page(state, query) };
    const { version } = state;
    const columns = withAttributes(state, list.columns(state), query.attributes);
    const pageAfter = (at: CampaignState, after?: string) => list.page(at, { ...query, limit: ROWS_AT_A_TIME, after });
    let page = pageAfter(state, query.after);
    async function* chunks() {
      yield csvTable(columns, page.items);
      while (page.next !== null) {
        const after = page.next;
        page = await store.read(id, version, (same) => pageAfter(same, after));
        yield csvRows(columns, page.items);
      }
    }
    return csvDownload(state.settings, list.what, chunks());
  });
}
