// Loops that look something up for each user of a list, from position `at` up to `end`. On a large network nearly every
// look-up misses the processor's caches. The processor waits for several at once only if few instructions stand between
// them, and V8 puts many at the top of a loop. So each turn here makes eight, which more than halves the time.
// The odd ones come first: code that V8 compiles in the middle of a long loop gives up at any loop that follows it.
// The terms are added one by one, so a term of 0 changes no bit of a sum, wherever it stands.

/** Σ weight·values[user]. */
export function sumAt(values: Float64Array, users: Int32Array, weights: Float64Array, at: number, end: number): number {
  let sum = 0;
  for (; (end - at) & 7; at++) sum += weights[at] * values[users[at]];
  for (; at < end; at += 8) {
    sum =
      sum +
      weights[at] * values[users[at]] +
      weights[at + 1] * values[users[at + 1]] +
      weights[at + 2] * values[users[at + 2]] +
      weights[at + 3] * values[users[at + 3]] +
      weights[at + 4] * values[users[at + 4]] +
      weights[at + 5] * values[users[at + 5]] +
      weights[at + 6] * values[users[at + 6]] +
      weights[at + 7] * values[users[at + 7]];
  }
  return sum;
}

/** `sumAt` once more, as a function that has seen both kinds of array is slow on either. */
export function sumAtCoarse(
  values: Uint16Array,
  users: Int32Array,
  weights: Float64Array,
  at: number,
  end: number,
): number {
  let sum = 0;
  for (; (end - at) & 7; at++) sum += weights[at] * values[users[at]];
  for (; at < end; at += 8) {
    sum =
      sum +
      weights[at] * values[users[at]] +
      weights[at + 1] * values[users[at + 1]] +
      weights[at + 2] * values[users[at + 2]] +
      weights[at + 3] * values[users[at + 3]] +
      weights[at + 4] * values[users[at + 4]] +
      weights[at + 5] * values[users[at + 5]] +
      weights[at + 6] * values[users[at + 6]] +
      weights[at + 7] * values[users[at + 7]];
  }
  return sum;
}

/** Σ values[user]·weight / (1 − weight·reached). */
export function sumCarriedAt(
  reached: number,
  values: Uint16Array,
  users: Int32Array,
  weights: Float64Array,
  at: number,
  end: number,
): number {
  let sum = 0;
  for (; (end - at) & 7; at++) sum += (weights[at] * values[users[at]]) / (1 - weights[at] * reached);
  for (; at < end; at += 8) {
    sum =
      sum +
      (weights[at] * values[users[at]]) / (1 - weights[at] * reached) +
      (weights[at + 1] * values[users[at + 1]]) / (1 - weights[at + 1] * reached) +
      (weights[at + 2] * values[users[at + 2]]) / (1 - weights[at + 2] * reached) +
      (weights[at + 3] * values[users[at + 3]]) / (1 - weights[at + 3] * reached) +
      (weights[at + 4] * values[users[at + 4]]) / (1 - weights[at + 4] * reached) +
      (weights[at + 5] * values[users[at + 5]]) / (1 - weights[at + 5] * reached) +
      (weights[at + 6] * values[users[at + 6]]) / (1 - weights[at + 6] * reached) +
      (weights[at + 7] * values[users[at + 7]]) / (1 - weights[at + 7] * reached);
  }
  return sum;
}

/** Σ weight over the users whose hop is past k. `(k - hop) >>> 31` is 1 for them and 0 for the rest, without a branch. */
export function sumPast(
  k: number,
  hop: Uint8Array,
  users: Int32Array,
  weights: Float64Array,
  at: number,
  end: number,
): number {
  let sum = 0;
  for (; (end - at) & 7; at++) sum += weights[at] * ((k - hop[users[at]]) >>> 31);
  for (; at < end; at += 8) {
    sum =
      sum +
      weights[at] * ((k - hop[users[at]]) >>> 31) +
      weights[at + 1] * ((k - hop[users[at + 1]]) >>> 31) +
      weights[at + 2] * ((k - hop[users[at + 2]]) >>> 31) +
      weights[at + 3] * ((k - hop[users[at + 3]]) >>> 31) +
      weights[at + 4] * ((k - hop[users[at + 4]]) >>> 31) +
      weights[at + 5] * ((k - hop[users[at + 5]]) >>> 31) +
      weights[at + 6] * ((k - hop[users[at + 6]]) >>> 31) +
      weights[at + 7] * ((k - hop[users[at + 7]]) >>> 31);
  }
  return sum;
}

/** Multiplies values[users[i]] by 1 − shares[i], for each i below `end`. */
export function reduceAt(values: Float64Array, users: Int32Array, shares: Float64Array, end: number): void {
  let at = 0;
  for (; (end - at) & 7; at++) values[users[at]] *= 1 - shares[at];
  for (; at < end; at += 8) {
    values[users[at]] *= 1 - shares[at];
    values[users[at + 1]] *= 1 - shares[at + 1];
    values[users[at + 2]] *= 1 - shares[at + 2];
    values[users[at + 3]] *= 1 - shares[at + 3];
    values[users[at + 4]] *= 1 - shares[at + 4];
    values[users[at + 5]] *= 1 - shares[at + 5];
    values[users[at + 6]] *= 1 - shares[at + 6];
    values[users[at + 7]] *= 1 - shares[at + 7];
  }
}
