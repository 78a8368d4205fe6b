// ψ in pages, read from a state so that the latest version and a past one answer alike.
import type { listCampaignUsers } from '../api/campaign-users.js';
import type { Output } from '../api/endpoint.js';
import type * as api from '../api/realization.js';
import { attributesOf, searchUsers, userMatcher } from '../networks/users.js';
import { pageOf, type Paging } from '../api/positions.js';
import { edgeRow, exclusionRow, invitationRow, participantRow } from './model/rows.js';
import type { CampaignState } from './model/state.js';

function pageAsOf<Item>({ version }: CampaignState, ...page: Parameters<typeof pageOf<Item>>) {
  return { version, ...pageOf(...page) };
}

export const labelOf = ({ users }: CampaignState, user: number) => users.labelOf(user) ?? null;

/** How a user stands in a campaign. */
export function standingOf(state: CampaignState, user: number) {
  const { users, graph, realization } = state;
  return {
    user: users.idOf(user),
    label: labelOf(state, user),
    hop: realization.hopOf(user) ?? null,
    status: realization.statusOf(user) ?? null,
    degree: graph.degreeOf(user),
  };
}

export async function users(
  state: CampaignState,
  query: Output<typeof listCampaignUsers, 'query'>,
  signal: AbortSignal,
) {
  const { version, users, graph, network } = state;
  const page = await searchUsers(users, query, signal, (user) => ({
    id: users.idOf(user),
    label: users.labelOf(user) ?? null,
    acceptance: graph.acceptanceOf(user),
    degree: graph.degreeOf(user),
    ...attributesOf(network.attributes, user),
    added: users.isAdded(user),
  }));
  return { version, ...page };
}

export function invitations(state: CampaignState, query: Output<typeof api.listInvitations, 'query'>) {
  const sent = [...state.invitations];
  const matches = query.search ? userMatcher(state, query.search) : () => true;
  return pageAsOf(state, query, sent.length, (position) => {
    const [user, { invited }] = sent[position];
    if (query.status !== undefined && query.status !== state.realization.statusOf(user)) return undefined;
    if (query.inFlight !== undefined && query.inFlight !== state.isInFlight(user)) return undefined;
    if ((query.wave !== undefined && query.wave !== invited.version) || !matches(user)) return undefined;
    const row = invitationRow(state, user);
    return row && { ...row, label: labelOf(state, user), invitedAt: invited.at };
  });
}

export function participants(state: CampaignState, query: Output<typeof api.listParticipants, 'query'>) {
  const { users, realization } = state;
  const initiator = query.initiator === undefined ? undefined : users.require(query.initiator);
  return pageAsOf(state, query, users.count, (user) => {
    if (query.hop !== undefined && query.hop !== realization.hopOf(user)) return undefined;
    if (initiator !== undefined && initiator !== realization.initiatorOf(user)) return undefined;
    const row = participantRow(state, user);
    return row && { ...row, label: labelOf(state, user) };
  });
}

export function edges(state: CampaignState, paging: Paging) {
  return pageAsOf(
    state,
    paging,
    (from) => state.realization.knownEdges(from),
    (edge) => edgeRow(state, edge),
  );
}

export function exclusions(state: CampaignState, paging: Paging) {
  return pageAsOf(state, paging, state.users.count, (user) => {
    const row = exclusionRow(state, user);
    return row && { ...row, label: labelOf(state, user) };
  });
}

export function friends(state: CampaignState, query: Output<typeof api.listFriends, 'query'>) {
  const { users, graph, realization } = state;
  const user = users.require(query.user);
  const matches = query.search ? userMatcher(state, query.search) : () => true;
  return pageAsOf(state, query, graph.degreeOf(user), (position) => {
    const { friend, edge } = graph.friendAt(user, position);
    if (!matches(friend)) return undefined;
    const outcome = realization.outcomeOf(edge);
    return {
      ...standingOf(state, friend),
      probability: graph.probabilityOf(edge),
      joined: outcome === 'unknown' ? null : outcome === 'joined',
      assumed: outcome === 'assumed',
    };
  });
}
