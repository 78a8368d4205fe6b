// The sums over a regression's rows.
import { sigmoid } from './logistic.js';

/** Outcomes and their features. Column 0 is 1 in every row. */
export interface Rows {
  /** Row r's entries that are not 0 lie from `starts[r]` up to `starts[r + 1]`, in ascending order of column. */
  starts: Int32Array;
  columns: Int32Array;
  values: Float64Array;
  offsets: Float64Array;
  successes: Uint8Array;
  weights: Float64Array;
  /** Rows that share an effect of their own, as one asker's do. */
  clusters: number[][];
}

/** Each row's features times the effects. */
export function timesEffects({ starts, columns, values, offsets }: Rows, effects: Float64Array): Float64Array {
  const logits = new Float64Array(offsets.length);
  for (let row = 0; row < logits.length; row++) {
    let sum = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++) sum += values[at] * effects[columns[at]];
    logits[row] = sum;
  }
  return logits;
}

/** The variance of a row's logit. */
export function varianceOf(
  { starts, columns, values }: Rows,
  row: number,
  covariance: Float64Array,
  size: number,
): number {
  let sum = 0;
  for (let at = starts[row]; at < starts[row + 1]; at++)
    for (let other = starts[row]; other < starts[row + 1]; other++)
      sum += values[at] * values[other] * covariance[columns[at] * size + columns[other]];
  return sum;
}

/** The curvature of the log-likelihood in the effects, less what the clusters' own effects could explain. */
export function informationOf(
  rows: Rows,
  curvatures: Float64Array,
  clusterVariance: number,
  size: number,
): Float64Array {
  const { starts, columns, values, clusters } = rows;
  const information = new Float64Array(size * size);
  const addSquare = (weight: number, indices: Int32Array, entries: Float64Array, from: number, to: number) => {
    for (let at = from; at < to; at++) {
      const line = indices[at] * size;
      const factor = weight * entries[at];
      for (let other = from; other <= at; other++) information[line + indices[other]] += factor * entries[other];
    }
  };
  for (let row = 0; row < curvatures.length; row++)
    addSquare(curvatures[row], columns, values, starts[row], starts[row + 1]);
  const [sums, used] = [new Float64Array(size), new Int32Array(size)];
  for (const members of clusters) {
    sums.fill(0);
    for (const row of members)
      for (let at = starts[row]; at < starts[row + 1]; at++) sums[columns[at]] += curvatures[row] * values[at];
    const precision = sums[0] + 1 / clusterVariance;
    let count = 0;
    for (let column = 0; column < size; column++) {
      if (sums[column] === 0) continue;
      used[count] = column;
      sums[count++] = sums[column];
    }
    addSquare(-1 / precision, used, sums, 0, count);
  }
  for (let row = 0; row < size; row++)
    for (let column = 0; column < row; column++) information[column * size + row] = information[row * size + column];
  return information;
}

/** The level at which about as many successes are expected as there were. */
export function startingLevel({ offsets, successes, weights }: Rows): number {
  let [all, happened, expected] = [1, 0.5, 0.5];
  for (let row = 0; row < offsets.length; row++) {
    all += weights[row];
    happened += weights[row] * successes[row];
    expected += weights[row] * sigmoid(offsets[row]);
  }
  return Math.log((happened * (all - expected)) / (expected * (all - happened)));
}
