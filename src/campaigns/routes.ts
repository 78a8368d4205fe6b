import { createCampaign, getCampaign, listCampaigns } from '../api/campaigns.js';
import * as commandApi from '../api/commands.js';
import type { Endpoint, Output } from '../api/endpoint.js';
import * as listApi from '../api/realization.js';
import { getGains, getRecommendations } from '../api/recommendations.js';
import type { Settings } from '../config/settings.js';
import type { Database } from '../db/database.js';
import { once } from '../db/idempotency.js';
import type { GainPool } from '../gains/pool.js';
import { idIn, reading, route, type Route } from '../http/route.js';
import { withUpload } from '../http/upload.js';
import type { NetworkCache } from '../networks/cache.js';
import { noSuchNetwork } from '../networks/storage.js';
import type { NetworkThreads } from '../networks/threads.js';
import { userIndex } from '../networks/users.js';
import * as commands from './commands.js';
import { commandReply } from './executor.js';
import type { Executor } from './executor.js';
import { importOutcomes, importReply } from './import.js';
import * as lists from './lists.js';
import { checkVersion } from './model/rules.js';
import type { CampaignState } from './model/state.js';
import { neighbourhood } from './neighbourhood.js';
import type { Recommender } from './recommender.js';
import { findCampaign, findCampaigns, startCampaign } from './store/catalogue.js';
import type { CampaignStore } from './store/store.js';

interface Needs {
  database: Database;
  networks: NetworkCache;
  networkThreads: NetworkThreads;
  store: CampaignStore;
  recommender: Recommender;
  gains: GainPool;
  executor: Executor;
  settings: Settings;
}

/** A route that reads a campaign's state, as of the version that its query names. */
export function stateRoute<E extends Endpoint>(
  { store }: Pick<Needs, 'store'>,
  endpoint: E,
  read: (state: CampaignState, query: Output<E, 'query'>) => Output<E, 'response'> | Promise<Output<E, 'response'>>,
): Route {
  return reading(endpoint, ({ params, query }) =>
    store.read((params as { id: string }).id, (query as { version?: number }).version, (state) => read(state, query)),
  );
}

export function campaignRoutes(needs: Needs): Route[] {
  const { database, networks, store, recommender, gains } = needs;
  return [
    route(createCampaign, async ({ body, caller, idempotency }) => {
      const network = await networks.get(idIn(body.networkId, noSuchNetwork));
      return once(database, idempotency(body), async (tx) => ({
        status: 201,
        body: await startCampaign(tx, network, body, caller.name),
      }));
    }),
    reading(listCampaigns, ({ query }) => findCampaigns(database, query)),
    reading(getCampaign, ({ params: { id }, query: { version } }) =>
      version === undefined ? findCampaign(database, id) : store.read(id, version, (state) => state.toCampaign()),
    ),
    stateRoute(needs, getRecommendations, (state, { limit }) => recommender.recommend(state, limit)),
    stateRoute(needs, getGains, async (state, { user: ids, limit, estimator }) => {
      const { version, network } = state;
      const ranked = await (ids
        ? gains.ask(state, { method: 'gainsOf', args: [ids.map((id) => userIndex(network, id)), estimator] })
        : gains.ask(state, { method: 'topGains', args: [limit, estimator] }));
      return { version, items: ranked.map(({ user, gain }) => ({ user: network.users.idOf(user), gain })) };
    }),
    stateRoute(needs, listApi.listInvitations, lists.invitations),
    stateRoute(needs, listApi.listParticipants, lists.participants),
    stateRoute(needs, listApi.listEdges, lists.edges),
    stateRoute(needs, listApi.listExclusions, lists.exclusions),
    stateRoute(needs, listApi.listFriends, lists.friends),
    stateRoute(needs, listApi.getNeighbourhood, (state, { user = [], limit }) => neighbourhood(state, user, limit)),
    ...commandRoutes(needs),
  ];
}

function commandRoutes({ store, executor, networkThreads, settings: { fileLimits: limits } }: Needs): Route[] {
  const posts = Object.values(commands.COMMANDS).map(({ endpoint, commandOf }) =>
    route(endpoint, ({ params, body, caller, idempotency }) =>
      executor.execute(params.id, { caller, idempotency: idempotency(body) }, commandOf(body as never), commandReply),
    ),
  );
  return [
    ...posts,
    route(commandApi.updateCampaign, ({ params, body, caller, idempotency }) =>
      executor.execute(params.id, { caller, idempotency: idempotency(body) }, commands.update(body), (draft) => ({
        ...commandReply(draft),
        status: 200,
      })),
    ),
    route(commandApi.importOutcomes, (call) =>
      withUpload(
        call,
        commandApi.importOutcomes.upload,
        limits.maxUnpackedBytes,
        async ({ files, fields, digests }) => {
          const { id } = call.params;
          const file = await networkThreads.run('readOutcomes', [files.outcomes, { ...fields, limits }], call.signal);
          if (fields.complete && !file.answers.some(({ accepted }) => accepted)) {
            const message =
              'complete had no effect: it is for the games of those who accept in the file, and nobody does.';
            file.warnings.push({ code: 'nothing_to_complete', message });
          }
          const command = importOutcomes(file, fields);
          if (!fields.dryRun) {
            const sender = { caller: call.caller, idempotency: call.idempotency([digests, fields]) };
            return executor.execute(id, sender, command, (draft) => importReply(file, draft, false));
          }
          return store.rehearse(id, async (draft) => {
            checkVersion(draft.state, command.expectedVersion);
            await command.draft(draft, undefined);
            return importReply(file, draft, true);
          });
        },
      ),
    ),
  ];
}
