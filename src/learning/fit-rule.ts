// Fits one kind of chance.
import type { Candidates } from './candidates.js';
import { columnOf, combine, compress, rowsOf, type Column, type Subjects } from './design.js';
import type { Feature, Population, Rule, Term } from './estimates.js';
import { DRIFT, OTHER_CAMPAIGN, RECORD, type Prior } from './priors.js';
import { RECORD_FEATURES } from './records.js';
import { regress, type Group, type Normal } from './regression.js';
import { ruleOf } from './rule.js';
import type { Sample } from './samples.js';

/** The categories that get an effect, over all attributes. The time of a fit grows with the cube of this. */
const MOST_CATEGORIES = 120;
/** The level may have changed this many answers ago, twice as many, and so on. */
const FIRST_DRIFT_AGE = 40;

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
 * @param echoed The effects on joining, when the acceptance is fitted.
 */
export function fitRule(
  target: Population,
  candidates: Candidates,
  samples: Sample[],
  everyone: Subjects,
  echoed: Term[] = [],
): FittedRule {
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
    // Curves and gaps overlap with the plain effects, whose intervals they would blur.
    groups[groups.length - 1].isShown = offered[0].kind !== 'curve' && offered[0].kind !== 'gap';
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

  const byFeature = new Map(echoed.map(({ feature, effect }) => [JSON.stringify(feature), effect]));
  const echo = [0, ...features.map((feature) => byFeature.get(JSON.stringify(feature)) ?? 0)];
  add(candidates.echo, combine(columns, echo));

  const { rows, askers } = rowsOf(samples, columns);
  const posterior = regress(rows, groups);
  for (const normal of [posterior, posterior.unshrunk]) shareOutLast(normal, echo);
  const totals = { outcomes: 0, successes: 0 };
  for (const key of ['outcomes', 'successes'] as const) for (const sample of samples) totals[key] += sample.totals[key];
  const values = features.map((feature) => columnOf(target, feature, everyone));
  return {
    rule: { ...ruleOf(posterior, features, values, everyone, totals.outcomes > 0), ...totals },
    recordEffects: posterior.effects.slice(1 + features.length, 1 + features.length + RECORD_FEATURES),
    askerEffects: new Map(askers.map((asker, cluster) => [asker, posterior.clusterEffects[cluster]])),
  };
}

/** The last column is a sum of others, with these weights. Adds its effect, and the doubt about that, to theirs. */
function shareOutLast({ effects, covariance }: Normal, weights: number[]): void {
  const size = effects.length;
  const last = size - 1;
  for (const [row, weight] of weights.entries()) {
    effects[row] += weight * effects[last];
    for (let column = 0; column < size; column++)
      covariance[row * size + column] += weight * covariance[last * size + column];
  }
  for (const [column, weight] of weights.entries())
    for (let row = 0; row < size; row++) covariance[row * size + column] += weight * covariance[row * size + last];
}

/** How many categories each attribute may keep, so that all together stay within the limit. */
function roomForCategories({ list }: Candidates): number {
  const sizes = list.filter(({ features }) => features[0].kind === 'category').map(({ features }) => features.length);
  let room = MOST_CATEGORIES;
  while (room > 2 && sizes.reduce((sum, size) => sum + Math.min(size, room), 0) > MOST_CATEGORIES) room--;
  return room;
}
