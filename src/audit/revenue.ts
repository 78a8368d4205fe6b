import type { RevenueBreakdown } from '../api/audit.js';
import { labelOf } from '../campaigns/lists.js';
import type { CampaignState } from '../campaigns/model/state.js';
import { OpenRealization } from '../engine/open-realization.js';

/** Each participant counts for the one game that `initiatorOf` names, so both lists add up to the total. */
export function revenueBreakdown(state: CampaignState): RevenueBreakdown {
  const { realization, users, version } = state;
  const { revenuePerHop } = state.terms;
  const games = new Map<number, number[]>();
  for (let user = 0; user < users.count; user++) {
    const hop = realization.hopOf(user);
    const initiator = realization.initiatorOf(user);
    if (hop === undefined || initiator === undefined) continue;
    const counts = games.get(initiator) ?? revenuePerHop.map(() => 0);
    counts[hop]++;
    games.set(initiator, counts);
  }
  const byInitiator = [...games].map(([user, participantsByHop]) => ({
    user: users.idOf(user),
    label: labelOf(state, user),
    participantsByHop,
    revenue: participantsByHop.reduce((sum, count, hop) => sum + count * revenuePerHop[hop], 0),
  }));
  return {
    version,
    total: realization.revenue,
    byHop: realization.participantsByHop.map((participants, hop) => ({
      hop,
      participants,
      revenue: participants * revenuePerHop[hop],
    })),
    byInitiator: byInitiator.sort((a, b) => b.revenue - a.revenue),
  };
}

/** What each invitation's game added to the games of those sent before it, however late its edges were reported. */
export function revenuesAdded({ network, terms, observations, invitations, realization }: CampaignState): number[] {
  const inOrder = new OpenRealization(network.graph, terms.revenuePerHop);
  for (const observation of observations) if (observation.kind === 'edges') inOrder.observe(observation);
  return [...invitations.keys()].map((user) => {
    const before = inOrder.revenue;
    if (realization.statusOf(user) === 'accepted') inOrder.observe({ kind: 'answer', user, accepted: true });
    return inOrder.revenue - before;
  });
}
