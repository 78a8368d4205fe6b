// What is believed before any outcome. Each effect is normal around 0, with a width that is itself unknown: most
// things do not matter, and a few matter a lot. The outcomes weigh the widths, effect by effect.

/** Possible standard deviations of an effect on the logit, each with its prior weight. */
export interface Prior {
  widths: readonly number[];
  weights: readonly number[];
}

const prior = (widths: number[], weights: number[]): Prior => ({ widths, weights });

export interface Priors {
  level: Prior;
  /** For a standard deviation of the number of friends, or of closeness. */
  structure: Prior;
  attribute: Prior;
  category: Prior;
  /** For what seldom matters: curves, gaps and missing values. */
  detail: Prior;
  /** For how many times what makes users join also makes them accept, or the opposite. Joins are far more plentiful. */
  echo: Prior;
}

/** Where nobody has said how people differ. */
const OPEN: Omit<Priors, 'level'> = {
  structure: prior([0.05, 0.35, 0.8], [0.4, 0.25, 0.35]),
  attribute: prior([0.02, 0.25, 0.7], [0.76, 0.12, 0.12]),
  category: prior([0.02, 0.3, 0.7, 1.5], [0.78, 0.09, 0.09, 0.04]),
  detail: prior([0.01, 0.2, 0.7], [0.93, 0.04, 0.03]),
  echo: prior([0.2, 1.5], [0.3, 0.7]),
};

/** Where someone has: it takes clear evidence to overrule them. */
const TRUSTING: Omit<Priors, 'level'> = {
  structure: prior([0.01, 0.35, 0.8], [0.94, 0.04, 0.02]),
  attribute: prior([0.01, 0.25, 0.7], [0.95, 0.035, 0.015]),
  category: prior([0.01, 0.3, 0.7, 1.5], [0.95, 0.03, 0.015, 0.005]),
  detail: prior([0.005, 0.2, 0.7], [0.985, 0.01, 0.005]),
  echo: prior([0.1, 1.5], [0.7, 0.3]),
};

const GIVEN_LEVEL = prior([0.1, 0.5, 1.5, 4], [0.55, 0.25, 0.15, 0.05]);
const SINGLE_LEVEL = prior([0.3, 1.5, 4], [0.3, 0.55, 0.15]);
const GUESSED_LEVEL = prior([1.2, 3.5], [0.75, 0.25]);

/**
 * @param isGiven Whether someone gave the chances.
 * @param differ Whether they differ. One chance for everybody is a rough level, and says nothing of who is likelier.
 */
export function priorsFor(isGiven: boolean, differ: boolean): Priors {
  if (isGiven && differ) return { ...TRUSTING, level: GIVEN_LEVEL };
  return { ...OPEN, level: isGiven ? SINGLE_LEVEL : GUESSED_LEVEL };
}

/** For the logit of the given chance. An effect of −1 says that it tells nothing. */
export const GIVEN_SLOPE = prior([0.02, 0.3, 0.8], [0.8, 0.12, 0.08]);
/** For how far another campaign's level lies from this one's. */
export const OTHER_CAMPAIGN = prior([0.1, 0.4, 1.5], [0.5, 0.33, 0.17]);
/** For a change of the level at some time in the campaign. */
export const DRIFT = prior([0.02, 0.3, 0.9], [0.85, 0.1, 0.05]);
/** For a person's record. The widest is for people who always do what they did before. */
export const RECORD = prior([0.1, 0.7, 3, 12], [0.68, 0.25, 0.055, 0.015]);
/** For how much askers differ beyond their features. */
export const ASKER = prior([0.03, 0.15, 0.3, 0.45, 0.65, 0.9, 1.3], [0.25, 0.2, 0.2, 0.15, 0.1, 0.06, 0.04]);

/** What the outcomes alone say of an effect: their log-likelihood is score · x − information · x² / 2. */
export interface Signal {
  score: number;
  information: number;
}

/** The weights of the widths after the signals of effects that share one. */
export function weigh({ widths, weights }: Prior, signals: readonly Signal[]): number[] {
  const logs = widths.map((width, at) =>
    signals.reduce((sum, { score, information }) => {
      const spread = 1 + information * width ** 2;
      return sum + ((score * width) ** 2 / spread - Math.log(spread)) / 2;
    }, Math.log(weights[at])),
  );
  const most = Math.max(...logs);
  const total = logs.reduce((sum, log) => sum + Math.exp(log - most), 0);
  return logs.map((log) => Math.exp(log - most) / total);
}

/**
 * The variance of the one normal prior that gives an effect the same mean as the weighed widths do, and the variance
 * that the doubt about the width adds to the effect's own.
 */
export function blend({ widths, weights }: Prior, { score, information }: Signal) {
  const variances = widths.map((width) => width ** 2 / (1 + information * width ** 2));
  const mean = variances.reduce((sum, variance, at) => sum + weights[at] * variance, 0);
  const spread = variances.reduce((sum, variance, at) => sum + weights[at] * (variance - mean) ** 2, 0);
  return { variance: mean / Math.max(1e-9, 1 - information * mean), extra: score ** 2 * spread };
}
