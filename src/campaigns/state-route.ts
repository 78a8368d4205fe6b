import type { Endpoint, Output } from '../api/endpoint.js';
import { reading, type Route } from '../http/route.js';
import type { CampaignState } from './model/state.js';
import type { CampaignStore } from './store/store.js';

/** A route that reads a campaign's state, as of the version that its query names. */
export function stateRoute<E extends Endpoint>(
  { store }: { store: Pick<CampaignStore, 'read'> },
  endpoint: E,
  read: (state: CampaignState, query: Output<E, 'query'>) => Output<E, 'response'> | Promise<Output<E, 'response'>>,
): Route {
  return reading(endpoint, ({ params, query }) =>
    store.read((params as { id: string }).id, (query as { version?: number }).version, (state) => read(state, query)),
  );
}
