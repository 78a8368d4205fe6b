import * as listApi from '../api/realization.js';
import { getRecommendations } from '../api/recommendations.js';
import type { Route } from '../http/route.js';
import * as lists from './lists.js';
import { neighbourhood } from './neighbourhood.js';
import type { Recommender } from './recommender.js';
import { stateRoute } from './state-route.js';
import type { CampaignStore } from './store/store.js';

export function listRoutes(needs: { store: CampaignStore; recommender: Recommender }): Route[] {
  return [
    stateRoute(needs, getRecommendations, (state, { limit }) => needs.recommender.recommend(state, limit)),
    stateRoute(needs, listApi.listInvitations, lists.invitations),
    stateRoute(needs, listApi.listParticipants, lists.participants),
    stateRoute(needs, listApi.listEdges, lists.edges),
    stateRoute(needs, listApi.listExclusions, lists.exclusions),
    stateRoute(needs, listApi.listFriends, lists.friends),
    stateRoute(needs, listApi.getNeighbourhood, (state, { user = [], limit }) => neighbourhood(state, user, limit)),
  ];
}
