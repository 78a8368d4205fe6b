import type { Recommendation } from './recommendations.js';

/** A recommendation's notes in a few words each, for where `recommendationNotes` would not fit. */
export function caveatsOf({ currentHop, restsOnOpenGames, exploring }: Recommendation): string[] {
  const caveats = [
    currentHop !== null && `already at hop ${currentHop}`,
    restsOnOpenGames && 'rests on open games',
    exploring && 'to learn from',
  ];
  return caveats.filter((caveat) => caveat !== false);
}
