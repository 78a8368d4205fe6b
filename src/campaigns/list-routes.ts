import { listCampaignUsers } from '../api/campaign-users.js';
import { INVITATION_COLUMNS, participantColumns, RECOMMENDATION_COLUMNS } from '../api/columns.js';
import { csvTable } from '../api/csv.js';
import * as listApi from '../api/realization.js';
import { getRecommendations } from '../api/recommendations.js';
import { reading, route, type Route } from '../http/route.js';
import { answerList, csvDownload, withAttributes } from './export.js';
import * as lists from './lists.js';
import { neighbourhood } from './neighbourhood.js';
import type { Recommender } from './recommender.js';
import { stateRoute } from './state-route.js';
import type { CampaignStore } from './store/store.js';

interface Needs {
  store: CampaignStore;
  /** The store, with any refit that is due made first. */
  refits: Pick<CampaignStore, 'read'>;
  recommender: Recommender;
}

export function listRoutes(needs: Needs): Route[] {
  const { store, refits, recommender } = needs;
  return [
    route(getRecommendations, ({ params: { id }, query: { limit, format, attributes } }) =>
      refits.read(id, undefined, async (state) => {
        const list = await recommender.recommend(state, limit);
        if (format === 'json') return { status: 200, body: list };
        const columns = withAttributes(state, RECOMMENDATION_COLUMNS, attributes);
        return csvDownload(state.settings, 'recommendations', [csvTable(columns, list.items)]);
      }),
    ),
    reading(listCampaignUsers, (call) =>
      store.read(call.params.id, call.query.version, (state) => lists.users(state, call.query, call.signal)),
    ),
    route(listApi.listInvitations, ({ params: { id }, query }) =>
      answerList(store, id, query, {
        what: query.wave ? `wave-${query.wave}` : 'invitations',
        page: lists.invitations,
        columns: () => INVITATION_COLUMNS,
      }),
    ),
    route(listApi.listParticipants, ({ params: { id }, query }) =>
      answerList(store, id, query, {
        what: 'participants',
        page: lists.participants,
        columns: ({ terms }) => participantColumns(terms.revenuePerHop),
      }),
    ),
    stateRoute(needs, listApi.listEdges, lists.edges),
    stateRoute(needs, listApi.listExclusions, lists.exclusions),
    stateRoute(needs, listApi.listFriends, lists.friends),
    stateRoute(needs, listApi.getNeighbourhood, (state, { user = [], limit }) => neighbourhood(state, user, limit)),
  ];
}
