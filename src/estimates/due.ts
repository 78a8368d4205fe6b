// When a campaign's estimates need fitting again. It follows from the logs alone, so no crash can lose a refit.
import type { EstimatesUpdated } from '../api/fitted.js';
import type { CampaignState } from '../campaigns/model/state.js';
import { LEAST_WAVE, type Plan } from '../learning/exploring.js';
import { hasGrown } from '../learning/fit.js';

export type Basis = EstimatesUpdated['basis'][number];

/** Edges are mostly reported before they are evidence, and by the thousand, so they have to grow by more. */
const EDGE_GROWTH = 1.5;

const tallies = new WeakMap<CampaignState, { seen: number; answers: number; games: number; edges: number }>();

/** How much the campaign has heard. Each call reads only the observations since the last. */
export function basisOf(state: CampaignState): Basis {
  const tally = tallies.get(state) ?? { seen: 0, answers: 0, games: 0, edges: 0 };
  tallies.set(state, tally);
  for (; tally.seen < state.observations.length; tally.seen++) {
    const observation = state.observations[tally.seen];
    if (observation.kind === 'answer' || observation.kind === 'expire') tally.answers++;
    else if (observation.kind === 'complete') tally.games++;
    else if (observation.kind === 'edges') tally.edges += observation.sources.length;
  }
  const { answers, games, edges } = tally;
  return { campaignId: state.id, version: state.version, answers, games, edges };
}

/** Whether something since that version has changed what earlier outcomes mean: a correction, a move, or new terms. */
export function isUpsetSince({ termsChangedAt, retracted }: CampaignState, version: number): boolean {
  if (termsChangedAt > version) return true;
  for (const correction of retracted.values()) if (correction > version) return true;
  return false;
}

/** Whether a campaign's evidence has changed enough since a fit used it. @param used Absent if none has. */
export function hasChanged(state: CampaignState, used: Basis | undefined): boolean {
  if (used && isUpsetSince(state, used.version)) return true;
  const { answers = 0, games = 0, edges = 0 } = used ?? {};
  const now = basisOf(state);
  return hasGrown(answers, now.answers) || hasGrown(games, now.games) || now.edges > EDGE_GROWTH * edges;
}

/** Nothing while a wave is out: what it will teach is on its way, so more invitations should not go to exploring. */
export function planOf(state: CampaignState): Plan | undefined {
  const { realization, budgetLeft, terms, invitations } = state;
  const pending = [...realization.inFlight].filter((user) => realization.statusOf(user) === 'pending').length;
  if (pending >= LEAST_WAVE || budgetLeft <= LEAST_WAVE) return undefined;
  // The next wave is taken to be as large as all that was sent on the last estimates on which anything was. Several
  // refits can come between two waves, as the outcomes of one arrive.
  const sentAt = [...invitations.values()].flatMap(({ invited, advice }) => (advice ? invited.version : []));
  const latest = sentAt.at(-1) ?? 0;
  const since = state.estimatesHistory.findLast(({ version }) => version < latest)?.version ?? 0;
  const wave = sentAt.filter((version) => version > since).length;
  return { invitationsLeft: budgetLeft, revenuePerHop: terms.revenuePerHop, wave };
}

export function isDue(state: CampaignState): boolean {
  const latest = state.estimatesHistory.at(-1);
  return hasChanged(state, latest?.basis.at(0)) || Boolean(latest?.estimates?.exploring && !planOf(state));
}
