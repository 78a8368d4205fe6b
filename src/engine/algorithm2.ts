import { UNKNOWN, type Knowledge } from './knowledge.js';
import { scratchFor } from './scratch.js';
import type { Worth } from './worth.js';

/**
 * Algorithm 2 of Guo and Wu, "A k-hop Collaborate Game Model": layers the users by plain distance from `user`, and
 * passes the chance of taking part from each layer to the next. O(edges within k hops).
 */
export function algorithm2Gain(known: Knowledge, worth: Worth, user: number): number {
  const { graph, state, hop, deadEnd, k } = known;
  const { offsets, friends, slotProbability, slotMask } = graph;
  const { queue, values: chances, seen, reach } = scratchFor(graph);

  // A user of an earlier layer has `reach` 1, which further chances leave at 1, so the loops need no test for them.
  queue[0] = user;
  chances[0] = graph.acceptance[user];
  seen[user] = reach[user] = 1;
  let gain = chances[0] * worth.at(0, user);
  let from = 0;
  let to = 1;
  let end = 1;

  for (let layer = 1; layer < k; layer++, from = to, to = end) {
    for (let index = from; index < to; index++) {
      const asker = queue[index];
      const chance = chances[index];
      for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
        const friend = friends[slot];
        const q = state[slot] === UNKNOWN ? slotProbability[slot & slotMask] : state[slot] & 1;
        queue[end] = friend;
        end += 1 - seen[friend];
        seen[friend] = 1;
        reach[friend] += (1 - reach[friend]) * (q * chance);
      }
    }
    for (let index = to; index < end; index++) {
      const friend = queue[index];
      gain += (chances[index] = reach[friend]) * worth.at(layer, friend);
      reach[friend] = 1;
    }
  }

  // The last layer is by far the largest, and in it only those who take no part yet are worth anything.
  for (let index = from; index < to && k > 0; index++) {
    const asker = queue[index];
    const chance = chances[index];
    if (chance === 0 || deadEnd[asker]) continue;
    let isDeadEnd = 1;
    for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
      const friend = friends[slot];
      if (hop[friend] <= k) continue;
      const q = state[slot] === UNKNOWN ? slotProbability[slot & slotMask] : state[slot] & 1;
      if (q === 0) continue;
      isDeadEnd = 0;
      const before = reach[friend];
      const after = (reach[friend] = before + (1 - before) * (q * chance));
      queue[end] = friend;
      end += Number(before === 0) & Number(after !== 0);
    }
    deadEnd[asker] = isDeadEnd;
  }
  for (let index = to; index < end; index++) {
    const friend = queue[index];
    gain += reach[friend] * worth.at(k, friend);
    reach[friend] = 0;
  }
  for (let index = 0; index < to; index++) seen[queue[index]] = reach[queue[index]] = 0;
  return gain;
}
