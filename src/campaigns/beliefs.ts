// What a campaign believed of its chances at one time or another.
import type { Fitted } from '../api/fitted.js';
import type { Given } from '../api/networks.js';
import type { CampaignState } from './model/state.js';

/** The estimates in force at a version; null while the given probabilities held. */
export function estimatesAt({ estimatesHistory }: CampaignState, version: number): Fitted | null {
  return estimatesHistory.findLast((entry) => entry.version <= version)?.estimates ?? null;
}

/** Whether forecasts rest on khop's default of 0.5: on chances that nobody gave, and that no outcome has informed. */
export function isGuess(
  { given, graph }: { given: Given; graph: { edgeCount: number } },
  k: number,
  estimates: Fitted | null = null,
): boolean {
  const usesEdges = k > 0 && graph.edgeCount > 0;
  return (
    (given.acceptance !== 'all' && !estimates?.acceptance.outcomes) ||
    (usesEdges && given.probability !== 'all' && !estimates?.joining.outcomes)
  );
}

export function wasGuessing(state: CampaignState, version = state.version): boolean {
  return isGuess(state.network, state.terms.revenuePerHop.length - 1, estimatesAt(state, version));
}
