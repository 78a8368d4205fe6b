// Bayesian logistic regression by Newton's method, with Laplace's approximation for the doubt.
import { flatten, sigmoid } from './logistic.js';
import { invert, multiply } from './matrix.js';
import { ASKER, blend, weigh, type Prior, type Signal } from './priors.js';
import { informationOf, startingLevel, timesEffects, varianceOf, type Rows } from './rows.js';

/** Columns whose effects have one width. */
export interface Group {
  columns: number[];
  prior: Prior;
  /** Whether its effects are shown with intervals. */
  isShown?: boolean;
}

export interface Normal {
  effects: Float64Array;
  covariance: Float64Array;
}

export interface Posterior extends Normal {
  /** With a wide prior on each effect that is shown. Narrow ones predict better, but their intervals miss modest effects. */
  unshrunk: Normal;
  clusterEffects: Float64Array;
  /** Of the effect of a cluster that is yet to be seen. */
  clusterVariance: number;
}

const WIDE = 1;
const MOST_STEPS = 25;
/** How far the logits may still move at the end, and how far before the curvature is measured again. */
const [SETTLED, STALE] = [0.02, 0.2];
/** No step moves the logits by more than this, in the root of their mean square: further out, a parabola misleads. */
const LONGEST_STEP = 1;
/** How many groups' worth of trust a prior's weights get, against what the other groups with that prior turn out to be. */
const PRIOR_STRENGTH = 8;

/** Up to this many rows, each one's chance is averaged over the doubt about it. With more, that changes nothing. */
const FEW_ROWS = 2000;

export function regress(rows: Rows, groups: Group[]): Posterior {
  return new Regression(rows, groups).solve();
}

class Regression {
  readonly #size: number;
  readonly #effects: Float64Array;
  /** Of each effect's prior. */
  readonly #variances: Float64Array;
  readonly #extras: Float64Array;
  readonly #clusterEffects: Float64Array;
  #clusterVariance = 0.1;
  /** Each group's weights of its widths. */
  readonly #weighed: (readonly number[])[];
  /** Each row's slope and curvature of the log-likelihood. */
  readonly #slopes: Float64Array;
  readonly #curvatures: Float64Array;

  constructor(
    private readonly rows: Rows,
    private readonly groups: Group[],
  ) {
    this.#size = groups.reduce((sum, { columns }) => sum + columns.length, 0);
    [this.#effects, this.#variances, this.#extras] = [0, 1, 2].map(() => new Float64Array(this.#size));
    [this.#slopes, this.#curvatures] = [0, 1].map(() => new Float64Array(rows.offsets.length));
    this.#clusterEffects = new Float64Array(rows.clusters.length);
    this.#weighed = groups.map(({ prior }) => prior.weights);
    for (const { columns, prior } of groups)
      for (const column of columns) this.#variances[column] = blend(prior, { score: 0, information: 0 }).variance;
    this.#effects[0] = startingLevel(rows);
  }

  solve(): Posterior {
    let information: Float64Array = new Float64Array();
    let doubt: Float64Array | undefined;
    for (let step = 1, moved = Infinity, measuredAt = 0; ; step++) {
      this.#measure(doubt);
      // The curvature takes nearly all the time, and changes little over short steps.
      if (doubt || moved > STALE || Math.abs(Math.log(this.#clusterVariance / measuredAt)) > 3 * STALE) {
        information = informationOf(this.rows, this.#curvatures, this.#clusterVariance, this.#size);
        [moved, measuredAt] = [0, this.#clusterVariance];
      }
      const scores = this.#scores(information);
      const { effects, covariance } = this.#settleWidths(information, scores);
      const distance = this.#moveTowards(effects);
      moved += distance;
      if (this.rows.clusters.length === 0 && this.#slopes.length <= FEW_ROWS) doubt = covariance;
      if ((distance > SETTLED || step === 1) && step < MOST_STEPS) continue;
      const clusters = { clusterEffects: this.#clusterEffects, clusterVariance: this.#clusterVariance };
      const wide = this.#variances.slice();
      for (const { columns, isShown } of this.groups)
        for (const column of isShown ? columns : []) wide[column] = Math.max(wide[column], WIDE ** 2);
      const unshrunk = posteriorOf(information, scores, wide);
      return { effects: this.#effects, covariance: this.#widened(covariance), unshrunk, ...clusters };
    }
  }

  /** Adds the doubt about each effect's width. The other effects move along with it, as far as they are correlated. */
  #widened(covariance: Float64Array): Float64Array {
    const size = this.#size;
    const widened = covariance.slice();
    for (const [column, extra] of this.#extras.entries()) {
      const along = covariance.subarray(column * size, (column + 1) * size);
      for (let row = 0; row < size; row++) {
        const factor = (extra * along[row]) / along[column] ** 2;
        for (let other = 0; other < size; other++) widened[row * size + other] += factor * along[other];
      }
    }
    return widened;
  }

  /** @param covariance Without it, a rare yes would come out too likely once the doubt is allowed for. */
  #measure(covariance?: Float64Array): void {
    const { offsets, successes, weights, clusters } = this.rows;
    const logits = timesEffects(this.rows, this.#effects);
    clusters.forEach((members, cluster) => members.forEach((row) => (logits[row] += this.#clusterEffects[cluster])));
    for (let row = 0; row < logits.length; row++) {
      const flatness = covariance ? flatten(1, varianceOf(this.rows, row, covariance, this.#size)) : 1;
      const chance = sigmoid(flatness * (offsets[row] + logits[row]));
      this.#slopes[row] = weights[row] * (successes[row] - chance);
      this.#curvatures[row] = weights[row] * flatness * chance * (1 - chance);
    }
    if (clusters.length === 0) return;
    const weighed = weigh(
      ASKER,
      clusters.map((_, cluster) => this.#signalOf(cluster)),
    );
    this.#clusterVariance = ASKER.widths.reduce((sum, width, at) => sum + weighed[at] * width ** 2, 0);
  }

  #signalOf(cluster: number): Signal {
    let [slope, information] = [0, 0];
    for (const row of this.rows.clusters[cluster]) {
      slope += this.#slopes[row];
      information += this.#curvatures[row];
    }
    return { score: slope + information * this.#clusterEffects[cluster], information };
  }

  /** Near the present effects x, the log-likelihood is scores · x − x · information · x / 2, with the clusters summed out. */
  #scores(information: Float64Array): Float64Array {
    const { starts, columns, values, clusters } = this.rows;
    const slopes = this.#slopes.slice();
    for (const [cluster, members] of clusters.entries()) {
      const signal = this.#signalOf(cluster);
      const ownStep = signal.score / (signal.information + 1 / this.#clusterVariance) - this.#clusterEffects[cluster];
      for (const row of members) slopes[row] -= ownStep * this.#curvatures[row];
    }
    const scores = multiply(information, this.#effects);
    for (let row = 0; row < slopes.length; row++)
      for (let at = starts[row]; at < starts[row + 1]; at++) scores[columns[at]] += slopes[row] * values[at];
    return scores;
  }

  /** Weighs each group's widths by what the outcomes say of it, given the others. Returns the posterior that follows. */
  #settleWidths(information: Float64Array, scores: Float64Array) {
    const size = this.#size;
    const variances = this.#variances;
    for (let round = 0; ; round++) {
      const { effects, covariance } = posteriorOf(information, scores, variances);
      if (round === 2) return { effects, covariance };
      const priors = this.groups.map((_, group) => this.#priorOf(group));
      for (const [group, { columns }] of this.groups.entries()) {
        const signals = columns.map((column) => {
          const own = 1 / covariance[column * size + column];
          return { score: own * effects[column], information: Math.max(0, own - 1 / variances[column]) };
        });
        const weights = (this.#weighed[group] = weigh(priors[group], signals));
        for (const [at, column] of columns.entries()) {
          const { variance, extra } = blend({ ...priors[group], weights }, signals[at]);
          // Half a step, as all groups move at once.
          variances[column] = Math.sqrt(variances[column] * variance);
          this.#extras[column] = extra;
        }
      }
    }
  }

  /** If few attributes have turned out to matter, the next is less likely to. */
  #priorOf(group: number): Prior {
    const { prior } = this.groups[group];
    const others = this.#weighed.filter((_, other) => other !== group && this.groups[other].prior === prior);
    const weights = prior.weights.map((weight, at) =>
      others.reduce((sum, own) => sum + own[at], PRIOR_STRENGTH * weight),
    );
    return { ...prior, weights };
  }

  /** Returns how far the logits had to move. */
  #moveTowards(effects: Float64Array): number {
    const change = effects.map((effect, column) => effect - this.#effects[column]);
    const moves = timesEffects(this.rows, change);
    const clusterChange = this.rows.clusters.map((members, cluster) => {
      const { score, information } = this.#signalOf(cluster);
      const explained = members.reduce((sum, row) => sum + this.#curvatures[row] * moves[row], 0);
      const own = (score - explained) / (information + 1 / this.#clusterVariance) - this.#clusterEffects[cluster];
      for (const row of members) moves[row] += own;
      return own;
    });
    const distance = Math.sqrt(moves.reduce((sum, move) => sum + move * move, 0) / Math.max(1, moves.length));
    const share = Math.min(1, LONGEST_STEP / distance);
    change.forEach((step, column) => (this.#effects[column] += share * step));
    clusterChange.forEach(
      (step, cluster) => (this.#clusterEffects[cluster] += share * Math.max(-2, Math.min(2, step))),
    );
    return distance;
  }
}

function posteriorOf(information: Float64Array, scores: Float64Array, priorVariances: Float64Array): Normal {
  const size = scores.length;
  const precision = information.slice();
  for (let column = 0; column < size; column++) precision[column * size + column] += 1 / priorVariances[column];
  const covariance = invert(precision, size);
  return { effects: multiply(covariance, scores), covariance };
}
