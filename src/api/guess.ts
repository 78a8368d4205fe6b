import { z } from 'zod';
import type { Fitted } from './fitted.js';
import type { Given } from './networks.js';

export const Guessed = z
  .boolean()
  .describe(
    'Whether the forecast rests on the default of 0.5, for chances that nobody gave and no outcome has informed',
  );

/** Said wherever such a forecast shows. */
export const GUESS_NOTE =
  'The forecast is a guess: it takes chances that nobody gave as 50%, which is likely far too high.';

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
