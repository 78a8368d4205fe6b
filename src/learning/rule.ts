// Reduces a regression's posterior to the few numbers of a rule.
import type { Subjects } from './design.js';
import type { Feature, Term } from './estimates.js';
import { isOfPair } from './features.js';
import { flatten, logitOf, sigmoid, Z_90 } from './logistic.js';
import { dot, invert, multiply } from './matrix.js';
import type { Normal, Posterior } from './regression.js';

/** A term that moves logits by next to nothing is left out, as each costs a pass over the users or the edges. */
function matters({ feature, effect, doubt }: Term): boolean {
  if (isOfPair(feature)) return Math.abs(effect) >= 0.04;
  return feature.kind === 'curve' ? Math.hypot(effect, doubt / 10) >= 0.025 : Math.hypot(effect, doubt / 4) >= 0.01;
}

/** Keeps events short. */
export const brief = (value: number, digits = 4) => Number(value.toFixed(digits)) || 0;

/** @param values Each feature's values for `everyone`. */
export function ruleOf(
  posterior: Posterior,
  features: Feature[],
  values: Float64Array[],
  everyone: Subjects,
  hasOutcomes: boolean,
) {
  const size = 1 + features.length;
  const effects = posterior.effects.subarray(0, size);
  const covariance = new Float64Array(size * size).map(
    (_, at) => posterior.covariance[Math.floor(at / size) * posterior.effects.length + (at % size)],
  );
  // Measured from these centres, the level is independent of every effect.
  const precision = invert(covariance, size);
  const ends = everyone.users.length + (everyone.friends?.length ?? 0);
  const shares = values.map((column) => column.reduce((sum, value) => sum + value, 0) / Math.max(1, ends));
  const all = features.map((feature, index): Term => {
    const at = index + 1;
    const centre = precision[at] / precision[0];
    const doubt = 1 / Math.sqrt(precision[at * size + at] - centre * precision[at]);
    const sd = Math.sqrt(covariance[at * size + at]);
    const shown = shownOf(index, features, shares, posterior);
    return {
      feature,
      effect: brief(effects[at]),
      sd: brief(sd),
      centre: brief(centre),
      doubt: brief(doubt),
      ...shown,
    };
  });

  const logits = Float64Array.from(everyone.given, (logit) => logit + effects[0]);
  for (const [index, column] of values.entries())
    for (let at = 0; at < logits.length; at++) logits[at] += effects[index + 1] * column[at];
  // An asker yet to be seen has an effect of their own, which raises a small chance on average.
  const typical = logits.reduce((sum, logit) => sum + sigmoid(logit), 0) / Math.max(1, logits.length);
  const lift = everyone.friends ? (posterior.clusterVariance / 2) * (1 - 2 * typical) : 0;
  const level = all.reduce((sum, { effect, centre }) => sum + effect * centre, effects[0] + lift);

  const terms = all.filter(matters);
  const rate = rateOf(
    logits.map((logit) => sigmoid(logit + lift)),
    values,
    covariance,
  );
  if (hasOutcomes) return { level: brief(level), doubt: brief(1 / Math.sqrt(precision[0])), terms, ...rate };
  const given = everyone.given.reduce((sum, logit) => sum + sigmoid(logit), 0) / Math.max(1, logits.length);
  return { level: 0, doubt: 0, terms: [], mean: brief(given, 6), low: 0, high: 1 };
}

/** The mean of the chances, with its interval by the delta method. */
function rateOf(chances: Float64Array, values: Float64Array[], covariance: Float64Array) {
  const mean = chances.reduce((sum, chance) => sum + chance, 0) / chances.length;
  if (!(mean > 0 && mean < 1)) return { mean: mean || 0, low: 0, high: 1 };
  const slopes = chances.map((chance) => (chance * (1 - chance)) / (chances.length * mean * (1 - mean)));
  const gradient = Float64Array.of(
    slopes.reduce((sum, slope) => sum + slope, 0),
    ...values.map((column) => dot(slopes, 0, column, 0, slopes.length)),
  );
  const variance = dot(gradient, 0, multiply(covariance, gradient), 0, gradient.length);
  const [logit, half] = [logitOf(mean), Z_90 * Math.sqrt(variance)];
  const [low, high] = [sigmoid(logit - half), sigmoid(logit + half)];
  return { mean: brief(sigmoid(flatten(logit, variance)), 6), low: brief(low, 6), high: brief(high, 6) };
}

/** What is shown of a term. A category's effect alone cannot be told from the level, but its difference from the others can. */
function shownOf(index: number, features: Feature[], shares: number[], posterior: Posterior) {
  const own = features[index];
  const weights = new Map([[index + 1, 1]]);
  for (const [at, other] of features.entries()) {
    if (own.kind === 'category' && other.kind === 'category' && other !== own && other.attribute === own.attribute)
      weights.set(at + 1, -shares[at] / Math.max(1e-9, 1 - shares[index]));
  }
  const [shrunk, { effect, sd }] = [posterior, posterior.unshrunk].map((normal) => weightedSum(normal, weights));
  const interval = { low: brief(effect - Z_90 * sd), high: brief(effect + Z_90 * sd) };
  if (own.kind !== 'category') return interval;
  return { ...interval, contrast: { share: brief(shares[index]), effect: brief(shrunk.effect), sd: brief(shrunk.sd) } };
}

function weightedSum({ effects, covariance }: Normal, weights: Map<number, number>) {
  let [effect, variance] = [0, 0];
  for (const [row, weight] of weights) {
    effect += weight * effects[row];
    for (const [column, other] of weights) variance += weight * other * covariance[row * effects.length + column];
  }
  return { effect, sd: Math.sqrt(Math.max(0, variance)) };
}
