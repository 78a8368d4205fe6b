// ψ in pages, read from a state so that the latest version and a past one answer alike.
import type { Output } from '../api/endpoint.js';
import type * as api from '../api/realization.js';
import { degreeOf, edgeAt, probabilityOf } from '../engine/index.js';
import { userIndex, userMatcher } from '../networks/users.js';
import { pageOf, type Paging } from '../api/positions.js';
import { edgeRow, exclusionRow, invitationRow, participantRow } from './model/rows.js';
import type { CampaignState } from './model/state.js';

function pageAsOf<Item>({ version }: CampaignState, ...page: Parameters<typeof pageOf<Item>>) {
  return { version, ...pageOf(...page) };
}

export const labelOf = ({ network }: CampaignState, user: number) => network.users.labelOf(user) ?? null;

/** How a user stands in a campaign. */
export function standingOf(state: CampaignState, user: number) {
  const { network, realization } = state;
  return {
    user: network.users.idOf(user),
    label: labelOf(state, user),
    hop: realization.hopOf(user) ?? null,
    status: realization.statusOf(user) ?? null,
    degree: degreeOf(network.graph, user),
  };
}

export function invitations(state: CampaignState, query: Output<typeof api.listInvitations, 'query'>) {
  const sent = [...state.invitations];
  return pageAsOf(state, query, sent.length, (position) => {
    const [user, { invited }] = sent[position];
    if (query.status !== undefined && query.status !== state.realization.statusOf(user)) return undefined;
    if (query.inFlight !== undefined && query.inFlight !== state.isInFlight(user)) return undefined;
    const row = invitationRow(state, user);
    return row && { ...row, label: labelOf(state, user), invitedAt: invited.at };
  });
}

export function participants(state: CampaignState, query: Output<typeof api.listParticipants, 'query'>) {
  const { network, realization } = state;
  const initiator = query.initiator === undefined ? undefined : userIndex(network, query.initiator);
  return pageAsOf(state, query, network.graph.userCount, (user) => {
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
  return pageAsOf(state, paging, state.network.graph.userCount, (user) => {
    const row = exclusionRow(state, user);
    return row && { ...row, label: labelOf(state, user) };
  });
}

export function friends(state: CampaignState, query: Output<typeof api.listFriends, 'query'>) {
  const { network, realization } = state;
  const { graph } = network;
  const user = userIndex(network, query.user);
  const matches = query.search ? userMatcher(network, query.search) : () => true;
  return pageAsOf(state, query, degreeOf(graph, user), (position) => {
    const slot = graph.offsets[user] + position;
    if (!matches(graph.friends[slot])) return undefined;
    const edge = edgeAt(graph, slot);
    const outcome = realization.outcomeOf(edge);
    return {
      ...standingOf(state, graph.friends[slot]),
      probability: probabilityOf(graph, edge),
      joined: outcome === 'unknown' ? null : outcome === 'joined',
      assumed: outcome === 'assumed',
    };
  });
}
