import { z } from 'zod';

export const Guessed = z
  .boolean()
  .describe(
    'Whether the forecast rests on the default of 0.5, for chances that nobody gave and no outcome has informed',
  );

/** Said wherever such a forecast shows. */
export const GUESS_NOTE =
  'The forecast is a guess: it takes chances that nobody gave as 50%, which is likely far too high.';
