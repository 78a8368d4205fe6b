import { createCampaign, getCampaign, listCampaigns } from '../api/campaigns.js';
import { updateCampaign } from '../api/commands.js';
import { LIVE_COMMANDS, type LiveCommand } from '../api/live.js';
import * as moveApi from '../api/moves.js';
import { getGains } from '../api/recommendations.js';
import type { Database } from '../db/database.js';
import { once } from '../db/idempotency.js';
import type { GainPool } from '../gains/pool.js';
import { idIn, reading, route, type Route } from '../http/route.js';
import type { NetworkCache } from '../networks/cache.js';
import { findNetwork, noSuchNetwork } from '../networks/storage.js';
import { COMMANDS, namedCampaigns, networkToUse, updateCommand } from './commands.js';
import { commandReply, type Executor } from './executor.js';
import { previewMove } from './move-preview.js';
import { stateRoute } from './state-route.js';
import { findCampaign, findCampaigns, startCampaign } from './store/catalogue.js';
import type { CampaignStore } from './store/store.js';

interface Needs {
  database: Database;
  networks: NetworkCache;
  store: CampaignStore;
  /** The store, with any refit that is due made first. */
  refits: Pick<CampaignStore, 'read'>;
  gains: GainPool;
  executor: Executor;
}

export function campaignRoutes(needs: Needs): Route[] {
  const { database, networks, store, gains } = needs;
  return [
    route(createCampaign, async ({ body, caller, idempotency }) => {
      const network = await networkToUse(needs, body.networkId);
      const terms = { ...body, ...(await namedCampaigns(database, body)) };
      return once(database, idempotency(body), async (tx) => ({
        status: 201,
        body: await startCampaign(tx, network, terms, caller.name),
      }));
    }),
    reading(listCampaigns, ({ query }) => findCampaigns(database, query)),
    reading(getCampaign, ({ params: { id }, query: { version } }) =>
      version === undefined ? findCampaign(database, id) : store.read(id, version, (state) => state.toCampaign()),
    ),
    stateRoute({ store: needs.refits }, getGains, async (state, { user: ids, limit, estimator }) => {
      const { version, users } = state;
      const ranked = await (ids
        ? gains.ask(state, { method: 'gainsOf', args: [ids.map((id) => users.require(id)), estimator] })
        : gains.ask(state, { method: 'topGains', args: [limit, estimator] }));
      return { version, items: ranked.map(({ user, gain }) => ({ user: users.idOf(user), gain })) };
    }),
    reading(moveApi.previewMove, async ({ params: { id }, query }) => {
      const network = await networks.get((await findNetwork(database, idIn(query.networkId, noSuchNetwork))).id);
      return store.read(id, undefined, (state) => previewMove(state, network));
    }),
    ...commandRoutes(needs),
  ];
}

function commandRoutes(needs: Needs): Route[] {
  const { database, executor } = needs;
  const posts = Object.entries(LIVE_COMMANDS).map(([name, endpoint]) =>
    route(endpoint, async ({ params: { id }, body, caller, idempotency }) => {
      const command = await COMMANDS[name as LiveCommand](body as never, id, database);
      return executor.execute(id, { caller, idempotency: idempotency(body) }, command, commandReply);
    }),
  );
  const patch = route(updateCampaign, async ({ params: { id }, body, caller, idempotency }) => {
    const command = await updateCommand(needs, body);
    return executor.execute(id, { caller, idempotency: idempotency(body) }, command, (recorded) => ({
      ...commandReply(recorded, command),
      status: 200,
    }));
  });
  return [...posts, patch];
}
