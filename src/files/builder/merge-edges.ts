/** Edges as they were listed, without self-loops. A probability of NaN was not given. */
export interface ListedEdges {
  count: number;
  sources: Int32Array;
  targets: Int32Array;
  /** Nothing if none was given. */
  probability: Float64Array | undefined;
}

export interface Merged {
  /** The edges that are left. */
  count: number;
  /** The ends of the first edge that repeats an earlier one. */
  firstRepeat?: [number, number];
  /** Pairs that were given differing probabilities, and the ends of one of them. */
  averaged: number;
  firstAveraged?: [number, number];
}

/**
 * Merges each repeated or reversed pair into its first mention, with the mean of the probabilities that were given,
 * and closes the gaps. Works in place, by a counting sort on each edge's lower end. O(users + edges).
 */
export function mergeEdges({ count, sources, targets, probability }: ListedEdges, userCount: number): Merged {
  const { groupEnds, grouped } = groupByLowerEnd(sources, targets, count, userCount);
  const merged: Merged = { count, averaged: 0 };
  const isRepeat = new Uint8Array(count);
  // Where each upper end first stands in `grouped`. A place before the current group is left from an earlier one.
  const firstPlace = new Int32Array(userCount).fill(-1);
  // For the pairs of the current group, by upper end: how many repeats went into the mean, and whether any differed.
  const repeatsInMean = new Int32Array(userCount);
  const differed = new Uint8Array(userCount);

  for (let lower = 0, place = 0; lower < userCount; lower++) {
    for (const groupStart = place; place < groupEnds[lower]; place++) {
      const upper = grouped[2 * place];
      if (firstPlace[upper] < groupStart) {
        firstPlace[upper] = place;
        if (probability) repeatsInMean[upper] = differed[upper] = 0;
        continue;
      }
      const edge = grouped[2 * place + 1];
      isRepeat[edge] = 1;
      merged.count--;
      if (!probability || Number.isNaN(probability[edge])) continue;
      const first = grouped[2 * firstPlace[upper] + 1];
      if (Number.isNaN(probability[first])) {
        probability[first] = probability[edge];
        continue;
      }
      // A running mean leaves equal values exactly as they are, which a sum and a division would not.
      const step = probability[edge] - probability[first];
      probability[first] += step / (++repeatsInMean[upper] + 1);
      if (step !== 0 && !differed[upper]) {
        differed[upper] = 1;
        merged.averaged++;
        merged.firstAveraged ??= [sources[first], targets[first]];
      }
    }
  }

  if (merged.count === count) return merged;
  let kept = isRepeat.indexOf(1);
  merged.firstRepeat = [sources[kept], targets[kept]];
  for (let edge = kept; edge < count; edge++) {
    if (isRepeat[edge]) continue;
    sources[kept] = sources[edge];
    targets[kept] = targets[edge];
    if (probability) probability[kept] = probability[edge];
    kept++;
  }
  return merged;
}

/** `grouped` holds pairs of (upper end, edge), by lower end and then in listed order. */
function groupByLowerEnd(sources: Int32Array, targets: Int32Array, count: number, userCount: number) {
  const groupEnds = new Int32Array(userCount + 1);
  for (let edge = 0; edge < count; edge++) groupEnds[Math.min(sources[edge], targets[edge]) + 1]++;
  for (let user = 0; user < userCount; user++) groupEnds[user + 1] += groupEnds[user];
  const grouped = new Int32Array(2 * count);
  for (let edge = 0; edge < count; edge++) {
    const place = groupEnds[Math.min(sources[edge], targets[edge])]++;
    grouped[2 * place] = Math.max(sources[edge], targets[edge]);
    grouped[2 * place + 1] = edge;
  }
  return { groupEnds, grouped };
}
