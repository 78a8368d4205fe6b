import type { Ceiling } from './ceiling.js';
import { ASSUMED, JOINED, UNKNOWN, type Knowledge } from './knowledge.js';
import { scratchFor, type Scratch } from './scratch.js';
import type { Worth } from './worth.js';

/** A look-up in place of a branch that the processor could not predict. */
const FACTOR_BY_STATE = new Float64Array(ASSUMED + 1).fill(1);

/**
 * Algorithm 2 of Guo and Wu, "A k-hop Collaborate Game Model": layers the users by plain distance from `user`, and
 * passes the chance of taking part from each layer to the next. O(edges within k hops).
 */
export function algorithm2Gain(known: Knowledge, worth: Worth, user: number): number {
  return withLayers(known, worth, user, known.k - 1, (scratch, from, to) => {
    if (known.k === 0) return 0;
    scratch.askers += to;
    return (scratch.isCrowded(from, to) ? crowdedLastLayer : sparseLastLayer)(known, worth, scratch, from, to);
  });
}

export function algorithm2Bound(known: Knowledge, worth: Worth, user: number, depth: number, ceiling: Ceiling): number {
  return withLayers(known, worth, user, depth, ({ queue, values }, from, to) => {
    const askers = { users: queue.subarray(from, to), chances: values.subarray(from, to) };
    return ceiling.from(depth + 1, askers, queue.subarray(0, to));
  });
}

/** The gain in the layers up to `depth`, plus `rest`, which finds the last of them in the queue at `from` up to `to`. */
function withLayers(
  known: Knowledge,
  worth: Worth,
  user: number,
  depth: number,
  rest: (scratch: Scratch, from: number, to: number) => number,
): number {
  const { graph, k } = known;
  const scratch = scratchFor(graph);
  const { queue, values: chances, seen } = scratch;
  const miss = scratch.miss(Math.max(1, k));

  // A user of an earlier layer has `miss` 0, which further factors leave at 0, so the loops need no test for them.
  queue[0] = user;
  chances[0] = graph.acceptance[user];
  seen[user] = 1;
  miss[user] = 0;
  let gain = chances[0] * worth.at(0, user);
  let from = 0;
  let to = 1;
  let end = 1;

  for (let layer = 1; layer <= depth; layer++, from = to, to = end) {
    for (let index = from; index < to; index++) end = askFriends(known, scratch, index, miss, end);
    for (let index = to; index < end; index++) {
      const friend = queue[index];
      gain += (chances[index] = 1 - miss[friend]) * worth.at(layer, friend);
      miss[friend] = 0;
    }
  }

  gain += rest(scratch, from, to);
  for (let index = 0; index < to; index++) {
    seen[queue[index]] = 0;
    miss[queue[index]] = 1;
  }
  return gain;
}

/** Has the user at `index` in the queue ask their friends, queues those who are new, and returns the end. */
function askFriends(known: Knowledge, scratch: Scratch, index: number, miss: Float64Array, end: number): number {
  const { graph, state, touchedAt } = known;
  const { offsets, friends, slotProbability, slotMask } = graph;
  const { queue, seen } = scratch;
  const asker = queue[index];
  const chance = scratch.values[index];
  const isAlike = slotMask === 0 && touchedAt[asker] === 0;
  let factor = 1 - slotProbability[0] * chance;
  for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
    const friend = friends[slot];
    if (!isAlike) factor = 1 - (state[slot] === UNKNOWN ? slotProbability[slot & slotMask] : state[slot] & 1) * chance;
    queue[end] = friend;
    end += 1 - seen[friend];
    seen[friend] = 1;
    miss[friend] *= factor;
  }
  return end;
}

/** The last layer is by far the largest, and in it only those who take no part yet are worth anything. */
function sparseLastLayer(known: Knowledge, worth: Worth, scratch: Scratch, from: number, to: number): number {
  const { deadEnd, k } = known;
  const { queue, values: chances } = scratch;
  const miss = scratch.miss(k);
  let end = to;
  for (let index = from; index < to; index++) {
    if (chances[index] > 0 && !deadEnd[queue[index]])
      end = askOutsiders(known, queue[index], chances[index], miss, queue, end);
  }
  return collect(queue.subarray(to, end), miss, worth, k);
}

/** Like `askAll`, for the friends who take no part. It queues those reached for the first time, and returns the end. */
function askOutsiders(
  known: Knowledge,
  asker: number,
  chance: number,
  miss: Float64Array,
  queue: Int32Array,
  end: number,
): number {
  const { graph, state, hop, knowsOutsider, k } = known;
  const { offsets, friends, slotProbability, slotMask } = graph;
  const hasStates = knowsOutsider[asker] === 1;
  for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
    const friend = friends[slot];
    if (hop[friend] <= k) continue;
    const q = hasStates && state[slot] !== UNKNOWN ? state[slot] & 1 : slotProbability[slot & slotMask];
    const before = miss[friend];
    const after = (miss[friend] = before * (1 - q * chance));
    queue[end] = friend;
    end += +(before === 1) & +(after !== 1);
  }
  return end;
}

/** The worth of the users reached at the last hop. It sets their `miss` back to 1. */
function collect(users: Int32Array, miss: Float64Array, worth: Worth, k: number): number {
  let reached = 0;
  for (let index = 0; index < users.length; index++) {
    reached += (1 - miss[users[index]]) * worth.unreached(k, users[index]);
    miss[users[index]] = 1;
  }
  return reached * worth.drops[k];
}

/** The same without a queue: the loop over the edges only multiplies, and one look at every user follows. */
function crowdedLastLayer(known: Knowledge, worth: Worth, scratch: Scratch, from: number, to: number): number {
  const { hop, deadEnd, k } = known;
  const { queue, values: chances } = scratch;
  const miss = scratch.miss(k);
  for (let index = from; index < to; index++) {
    if (chances[index] > 0 && !deadEnd[queue[index]]) askAll(known, queue[index], chances[index], miss);
  }
  for (let index = 0; index < to; index++) miss[queue[index]] = 1;
  let reached = 0;
  if (worth.isPlain)
    for (let user = 0; user < miss.length; user++) reached += (1 - miss[user]) * ((k - hop[user]) >>> 31);
  else for (let user = 0; user < miss.length; user++) reached += (1 - miss[user]) * worth.unreached(k, user);
  miss.fill(1);
  return reached * worth.drops[k];
}

/**
 * Multiplies each friend's `miss` by the chance that an asker, who takes part with `chance`, does not draw them in.
 * It is for the last hop, and right only for the friends who take no part.
 */
export function askAll(
  { graph, state, knowsOutsider }: Knowledge,
  asker: number,
  chance: number,
  miss: Float64Array,
): void {
  const { offsets, friends, slotProbability, slotMask } = graph;
  const last = offsets[asker + 1];
  if (slotMask !== 0) {
    for (let slot = offsets[asker]; slot < last; slot++) {
      miss[friends[slot]] *= 1 - chance * (state[slot] === UNKNOWN ? slotProbability[slot] : state[slot] & 1);
    }
    return;
  }
  const factor = 1 - chance * slotProbability[0];
  if (!knowsOutsider[asker]) for (let slot = offsets[asker]; slot < last; slot++) miss[friends[slot]] *= factor;
  else {
    const factors = FACTOR_BY_STATE;
    factors[UNKNOWN] = factor;
    factors[JOINED] = 1 - chance;
    for (let slot = offsets[asker]; slot < last; slot++) miss[friends[slot]] *= factors[state[slot]];
  }
}
