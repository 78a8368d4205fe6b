// What a campaign believed of its chances at one time or another.
import type { Fitted } from '../api/fitted.js';
import { isGuess } from '../api/guess.js';
import type { CampaignState } from './model/state.js';

/** The estimates in force at a version; null while the given probabilities held. */
export function estimatesAt({ estimatesHistory }: CampaignState, version: number): Fitted | null {
  return estimatesHistory.findLast((entry) => entry.version <= version)?.estimates ?? null;
}

export function wasGuessing(state: CampaignState, version = state.version): boolean {
  return isGuess(state.network, state.terms.revenuePerHop.length - 1, estimatesAt(state, version));
}
