import type { Ceiling } from './ceiling.js';
import { JOINED, UNKNOWN, type Knowledge } from './knowledge.js';
import { bitsAtEdge, keyOf, Stream } from './random.js';
import { scratchFor } from './scratch.js';
import type { Worth } from './worth.js';

const LANES = 32;

/**
 * The gain averaged over seeded samples of the unknown edges. An edge's fate in a sample depends on nothing but the
 * seed, so all users meet the same samples. One breadth-first search serves 32 of them, each in a bit of its own.
 */
export function monteCarlo(seed: number, samples: number) {
  const upTo = (known: Knowledge, worth: Worth, user: number, depth: number) => {
    let sum = 0;
    for (let first = 0; first < samples; first += LANES) {
      const lanes = -1 >>> (LANES - Math.min(LANES, samples - first));
      sum += searchLanes(known, worth, user, depth, keyOf(seed, Stream.samples, first), lanes | 0);
    }
    return worth.at(0, user) + sum / samples;
  };
  return {
    gainOf: (known: Knowledge, worth: Worth, user: number) =>
      known.graph.acceptance[user] * upTo(known, worth, user, known.k),
    boundOf: (known: Knowledge, worth: Worth, user: number, depth: number, ceiling: Ceiling) =>
      known.graph.acceptance[user] * (upTo(known, worth, user, depth) + ceiling.total(depth + 1)),
  };
}

/** What the users within `deepest` hops earn in these samples, over what they would earn a hop past that. */
function searchLanes(known: Knowledge, worth: Worth, user: number, deepest: number, key: number, all: number): number {
  const { graph, state, hop, deadEnd, k } = known;
  const { offsets, friends, slotProbability, slotMask } = graph;
  // For each user: the samples that have reached them, then those that did so at the current hop.
  const scratch = scratchFor(graph);
  const { lanes } = scratch;
  const reached = [user];
  lanes[2 * user] = all;
  let askers = [user];
  let askerLanes = [all];
  let sum = 0;
  for (let depth = 1; depth <= deepest; depth++) {
    scratch.askers += askers.length;
    const next: number[] = [];
    for (let index = 0; index < askers.length; index++) {
      const asker = askers[index];
      if (depth === k && deadEnd[asker]) continue;
      for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
        const friend = friends[slot];
        if (depth === k && hop[friend] <= k) continue;
        let fresh = askerLanes[index] & ~lanes[2 * friend];
        if (state[slot] === UNKNOWN) fresh = bitsAtEdge(key, asker, friend, slotProbability[slot & slotMask], fresh);
        else if (state[slot] !== JOINED) continue;
        if (fresh === 0) continue;
        if (lanes[2 * friend] === 0) reached.push(friend);
        if (lanes[2 * friend + 1] === 0) next.push(friend);
        lanes[2 * friend] |= fresh;
        lanes[2 * friend + 1] |= fresh;
      }
    }
    askers = next;
    askerLanes = next.map((friend) => lanes[2 * friend + 1]);
    for (const friend of next) {
      sum += countBits(lanes[2 * friend + 1]) * (worth.at(depth, friend) - worth.at(deepest + 1, friend));
      lanes[2 * friend + 1] = 0;
    }
  }
  for (const friend of reached) lanes[2 * friend] = 0;
  return sum;
}

function countBits(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
