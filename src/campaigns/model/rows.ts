// ψ as rows: what the lists answer with, what the tables hold, and what verification compares them to.
import type { CampaignState } from './state.js';

export function invitationRow(state: CampaignState, user: number) {
  const record = state.invitations.get(user);
  const status = state.realization.statusOf(user);
  if (!record || !status) return undefined;
  return {
    user: state.users.idOf(user),
    status,
    complete: state.realization.isComplete(user),
    invitedVersion: record.invited.version,
    answeredVersion: record.answered?.version ?? null,
    dueAt: state.dueAt(user)?.toISOString() ?? null,
  };
}

export function participantRow({ realization, users }: CampaignState, user: number) {
  const hop = realization.hopOf(user);
  const initiator = realization.initiatorOf(user);
  if (hop === undefined || initiator === undefined) return undefined;
  const via = realization.viaOf(user);
  return {
    user: users.idOf(user),
    hop,
    initiator: users.idOf(initiator),
    via: via === undefined ? null : users.idOf(via),
  };
}

export function exclusionRow({ realization, users }: CampaignState, user: number) {
  return realization.isExcluded(user) ? { user: users.idOf(user) } : undefined;
}

export function edgeEnds({ graph, users }: CampaignState, edge: number) {
  const [source, target] = graph.endsOf(edge);
  return { source: users.idOf(source), target: users.idOf(target) };
}

export function edgeRow(state: CampaignState, edge: number) {
  const outcome = state.realization.outcomeOf(edge);
  if (outcome === 'unknown') return undefined;
  const { source, target } = edgeEnds(state, edge);
  return { source, target, joined: outcome === 'joined', assumed: outcome === 'assumed' };
}
