import { GUESS_NOTE } from './guess.js';
import type { Recommendation } from './recommendations.js';

/** Expected revenues this close, as a share, look the same once rounded, and their order needs no explaining. */
const CLOSE = 0.005;

/**
 * What a reader of a list of recommendations could not tell from its figures, as sentences for the CLI and the console:
 * `byItem[i]` is about `items[i]`, and the others are about the whole list.
 */
export function recommendationNotes(
  items: readonly Pick<
    Recommendation,
    'expectedRevenue' | 'currentHop' | 'restsOnOpenGames' | 'guessed' | 'exploring'
  >[],
  strategy: string,
): { byItem: string[][]; onOrder: string | undefined; onGuess: string | undefined } {
  const byItem = items.map(({ currentHop, restsOnOpenGames, exploring }) => [
    ...(exploring ? ['Chosen to find out whether users with fewer friends accept.'] : []),
    ...(currentHop ? [`Already takes part, at hop ${currentHop}. The figure is only what inviting them adds.`] : []),
    ...(restsOnOpenGames
      ? ['The figure counts on what open games may still bring. Complete those that are over.']
      : []),
  ]);
  const isOutOfOrder = items.some(
    ({ expectedRevenue }, index) => index > 0 && expectedRevenue > items[index - 1].expectedRevenue * (1 + CLOSE),
  );
  const cause =
    strategy === 'refined'
      ? 'each figure allows for the users above it, and is an estimate'
      : `the list is in the order of ${strategy}'s own figure, the gain, while expected revenue comes from the refined estimator`;
  return {
    byItem,
    onGuess: items.some(({ guessed }) => guessed) ? GUESS_NOTE : undefined,
    onOrder: isOutOfOrder ? `A lower expected revenue stands above a higher one because ${cause}.` : undefined,
  };
}
