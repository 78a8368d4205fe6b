import type { Campaign } from './campaigns.js';
import { GUESS_NOTE } from './guess.js';
import type { Recommendation } from './recommendations.js';

/** What each strategy orders a list by, where that is not the expected revenue. */
const RANKS_BY: Record<Campaign['strategy'], string> = {
  algorithm2:
    'Algorithm 2 ranks by a rougher figure, which misses those who join by a detour and overrates those whom several friends ask',
  refined: 'each figure allows for the users above it, and is an estimate',
  'monte-carlo': 'Monte Carlo ranks by the mean of sampled games, which is a little off by chance',
  'max-degree-prob': 'this campaign ranks by friends times the chance to accept',
  'max-degree': 'this campaign ranks by the number of friends',
  'max-prob': 'this campaign ranks by the chance to accept',
  random: 'this campaign ranks at random',
};

/**
 * What a reader of a list of recommendations could not tell from its figures, as sentences for the CLI and the console:
 * `byItem[i]` is about `items[i]`, and the others are about the whole list.
 */
export function recommendationNotes(
  items: readonly Recommendation[],
  strategy: Campaign['strategy'],
): { byItem: string[][]; onOrder: string | undefined; onGuess: string | undefined } {
  const byItem = items.map(({ currentHop, restsOnOpenGames, exploring }) => [
    ...(exploring ? ['Chosen to find out whether users with fewer friends accept.'] : []),
    ...(currentHop === null
      ? []
      : [`Already takes part, at hop ${currentHop}. The figure is only what inviting them adds.`]),
    ...(restsOnOpenGames
      ? ['The figure counts on what open games may still bring. Complete those that are over.']
      : []),
  ]);
  const causes = {
    exploring: 'khop ranks some users higher to learn from their answers',
    strategy: RANKS_BY[strategy],
  };
  const found = new Set(items.flatMap(({ outrankedBecause: cause }) => (cause ? causes[cause] : [])));
  return {
    byItem,
    onGuess: items.some(({ guessed }) => guessed) ? GUESS_NOTE : undefined,
    onOrder:
      found.size > 0
        ? `A lower expected revenue stands above a higher one because ${[...found].join(', and because ')}.`
        : undefined,
  };
}
