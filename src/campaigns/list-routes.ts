import { INVITATION_COLUMNS, participantColumns } from '../api/columns.js';
import * as listApi from '../api/realization.js';
import { getRecommendations } from '../api/recommendations.js';
import { route, type Route } from '../http/route.js';
import { answerList } from './export.js';
import * as lists from './lists.js';
import { neighbourhood } from './neighbourhood.js';
import type { Recommender } from './recommender.js';
import { stateRoute } from './state-route.js';
import type { CampaignStore } from './store/store.js';

export function listRoutes(needs: { store: CampaignStore; recommender: Recommender }): Route[] {
  const { store } = needs;
  return [
    stateRoute(needs, getRecommendations, (state, { limit }) => needs.recommender.recommend(state, limit)),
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
