// Fits one kind of chance, and reduces the posterior to a rule.
import type { Candidates } from './candidates.js';
import { columnOf, compress, rowsOf, type Column, type Subjects } from './design.js';
import type { Feature, Population, Rule, Term } from './estimates.js';
import { isOfPair } from './features.js';
import { flatten, logitOf, sigmoid } from './logistic.js';
import { dot, invert, multiply } from './matrix.js';
import { DRIFT, OTHER_CAMPAIGN, RECORD, type Prior } from './priors.js';
import { RECORD_FEATURES } from './records.js';
import { regress, type Group, type Posterior } from './regression.js';
import type { Sample } from './samples.js';

/** 90% of a normal number lies within this many standard deviations. */
export const Z_90 = 1.644854;
/** The categories that get an effect, over all attributes. The time of a fit grows with the cube of this. */
const MOST_CATEGORIES = 120;
/** The level may have changed this many answers ago, twice as many, and so on. */
const FIRST_DRIFT_AGE = 40;
/** A term that moves logits by less than this is left out. One that describes pairs costs a pass over all edges. */
const NEGLIGIBLE = { user: 0.01, pair: 0.04 };

export interface FittedRule {
  rule: Rule;
  /** The effects of the features in `Records`. */
  recordEffects: Float64Array;
  /** Askers' own effects, by their number in the network. */
  askerEffects: Map<number, number>;
}

/**
 * @param samples One for each campaign; the last is the one being fitted.
 * @param everyone A fair sample of the network's users or edges.
 */
export function fitRule(target: Population, candidates: Candidates, samples: Sample[], everyone: Subjects): FittedRule {
  const [columns, groups, features]: [Column[], Group[], Feature[]] = [[], [], []];
  const add = (prior: Prior, ...more: Column[]) =>
    groups.push({ prior, columns: more.map((one) => columns.push(one) - 1) });
  const columnBy = (value: (sample: Sample, row: number) => number) =>
    compress(samples.map((sample) => new Float64Array(sample.users.map((_, row) => value(sample, row)))));

  add(
    candidates.level,
    columnBy(() => 1),
  );
  const room = roomForCategories(candidates);
  for (const { features: offered, prior } of candidates.list) {
    // The most common categories are looked at, and of those the ones with the most outcomes are kept.
    const kept = offered
      .slice(0, 4 * room)
      .map((feature) => ({ feature, column: compress(samples.map((sample) => columnOf(target, feature, sample))) }))
      .sort((a, b) => b.column.rows.length - a.column.rows.length)
      .slice(0, room);
    features.push(...kept.map(({ feature }) => feature));
    add(prior, ...kept.map(({ column }) => column));
  }
  for (let at = 0; at < RECORD_FEATURES; at++)
    add(
      RECORD,
      columnBy(({ records }, row) => records[RECORD_FEATURES * row + at]),
    );
  const own = samples[samples.length - 1];
  for (const other of samples.slice(0, -1))
    add(
      OTHER_CAMPAIGN,
      columnBy((sample) => Number(sample === other)),
    );
  for (const drifting of samples) {
    for (let age = FIRST_DRIFT_AGE; 1.5 * age <= drifting.ages[0]; age *= drifting === own ? 2 : 8)
      add(
        DRIFT,
        columnBy((sample, row) => Number(sample === drifting && sample.ages[row] >= age)),
      );
  }

  const { rows, askers } = rowsOf(samples, columns);
  const posterior = regress(rows, groups);
  const totals = { outcomes: 0, successes: 0 };
  for (const key of ['outcomes', 'successes'] as const) for (const sample of samples) totals[key] += sample.totals[key];
  const values = features.map((feature) => columnOf(target, feature, everyone));
  return {
    rule: { ...ruleOf(posterior, features, values, everyone, totals.outcomes > 0), ...totals },
    recordEffects: posterior.effects.slice(1 + features.length, 1 + features.length + RECORD_FEATURES),
    askerEffects: new Map(askers.map((asker, cluster) => [asker, posterior.clusterEffects[cluster]])),
  };
}

/** How many categories each attribute may keep, so that all together stay within the limit. */
function roomForCategories({ list }: Candidates): number {
  const sizes = list.filter(({ features }) => features[0].kind === 'category').map(({ features }) => features.length);
  let room = MOST_CATEGORIES;
  while (room > 2 && sizes.reduce((sum, size) => sum + Math.min(size, room), 0) > MOST_CATEGORIES) room--;
  return room;
}

/** Keeps events short. */
export const brief = (value: number, digits = 4) => Number(value.toFixed(digits)) || 0;

/** @param values Each feature's values for `everyone`. */
function ruleOf(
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
  const all = features.map((feature, index): Term => {
    const at = index + 1;
    const centre = precision[at] / precision[0];
    const doubt = 1 / Math.sqrt(precision[at * size + at] - centre * precision[at]);
    const sd = Math.sqrt(covariance[at * size + at]);
    return { feature, effect: brief(effects[at]), sd: brief(sd), centre: brief(centre), doubt: brief(doubt) };
  });

  const logits = Float64Array.from(everyone.given, (logit) => logit + effects[0]);
  for (const [index, column] of values.entries())
    for (let at = 0; at < logits.length; at++) logits[at] += effects[index + 1] * column[at];
  // An asker yet to be seen has an effect of their own, which raises a small chance on average.
  const typical = logits.reduce((sum, logit) => sum + sigmoid(logit), 0) / Math.max(1, logits.length);
  const lift = everyone.friends ? (posterior.clusterVariance / 2) * (1 - 2 * typical) : 0;
  const level = all.reduce((sum, { effect, centre }) => sum + effect * centre, effects[0] + lift);

  const terms = all.filter(({ feature, effect, doubt }) =>
    isOfPair(feature) ? Math.abs(effect) >= NEGLIGIBLE.pair : Math.hypot(effect, doubt / 4) >= NEGLIGIBLE.user,
  );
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
