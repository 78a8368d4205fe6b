import { bytesOf } from './graph.js';
import { UNKNOWN, type Knowledge } from './knowledge.js';
import { scratchFor } from './scratch.js';
import type { Worth } from './worth.js';

const ALWAYS = Float64Array.of(1);

/**
 * Upper bounds on gains, from counting walks: x_j(v) = W_j(v) + Σ q(v,w)·x_{j+1}(w), and Δ(u) ≤ θ(u)·x_0(u).
 *
 * The sums are kept for 0 < j < k and refreshed only when asked for. An old sum stays a bound while things only lose
 * worth, and `catchUp` adds what joined edges may have put on top.
 */
export class Walks {
  /** The slots scanned so far. */
  work = 0;
  /** `#onward[j][v]` is at least the sum in x_j(v), and equals it if `#freshAt[j][v]` is the epoch. */
  readonly #onward: Float64Array[] = [];
  readonly #freshAt: Int32Array[] = [];
  #epoch = 1;
  #joinedEndsSeen: number;
  readonly #probability: Float64Array;
  readonly #mask: number;

  /** @param certain Take every unknown edge as joined: that also bounds any sample of them, however lucky. */
  constructor(
    private readonly known: Knowledge,
    private readonly worth: Worth,
    certain: boolean,
  ) {
    const { graph, k } = known;
    this.#probability = certain ? ALWAYS : graph.slotProbability;
    this.#mask = certain ? 0 : graph.slotMask;
    this.#joinedEndsSeen = known.joinedEndCount;
    for (let hop = 1; hop < k; hop++) {
      this.#onward[hop] = new Float64Array(graph.userCount).fill(Infinity);
      this.#freshAt[hop] = new Int32Array(graph.userCount);
    }
  }

  get byteLength(): number {
    return bytesOf(...this.#onward, ...this.#freshAt);
  }

  /** At least x_0(user), from the user's own edges and the sums as they stand. O(degree). */
  rough(user: number): number {
    return this.worth.at(0, user) + this.#sum(0, user, false);
  }

  /** x_0(user). It refreshes the sums within k hops, which later calls then share. */
  fresh(user: number): number {
    return this.worth.at(0, user) + this.#sum(0, user, true);
  }

  /** x_0 of every user, in at most k passes over the edges. The result is valid until the scratch memory is used. */
  freshAll(): Float64Array {
    const { graph, k } = this.known;
    const { values } = scratchFor(graph);
    const { userCount } = graph;
    let onward: Float64Array | undefined;
    for (let hop = k - 1; hop >= 0; hop--) {
      const sums = hop > 0 ? this.#onward[hop] : new Float64Array(userCount).fill(Infinity);
      if (!onward) for (let user = 0; user < userCount; user++) sums[user] = this.#refreshed(hop, user, sums[user]);
      else {
        for (let user = 0; user < userCount; user++) values[user] = this.worth.at(hop + 1, user) + onward[user];
        this.#pass(values, sums);
      }
      this.#freshAt[hop]?.fill(this.#epoch);
      onward = sums;
    }
    for (let user = 0; user < userCount; user++) values[user] = this.worth.at(0, user) + (onward ? onward[user] : 0);
    return values;
  }

  /** Says that things may have lost worth. */
  age(): void {
    this.#epoch++;
  }

  /** Starts again from the sums of walks whose worth is nowhere lower. */
  copyFrom(other: Walks): void {
    for (let hop = 1; hop < this.known.k; hop++) this.#onward[hop].set(other.#onward[hop]);
    this.age();
  }

  /**
   * Takes in what ψ has learned. Only the walks over a newly joined edge can have gained, and no estimator gains more
   * than they do, so `onRise` is told of each user whose gain may have risen, and by how much at most, without θ.
   */
  catchUp(onRise: (user: number, rise: number) => void): void {
    this.age();
    const { graph, joinedEnds, joinedEndCount, state, k } = this.known;
    const { offsets, friends } = graph;
    const { queue, reach: rises } = scratchFor(graph);
    let risen: { users: Int32Array; rises: Float64Array } | undefined;
    for (let hop = k - 1; hop >= 0 && this.#joinedEndsSeen < joinedEndCount; hop--) {
      let count = 0;
      const raise = (user: number, rise: number) => {
        if (rises[user] === 0) queue[count++] = user;
        rises[user] += rise;
      };
      for (let end = this.#joinedEndsSeen; end < joinedEndCount; end++) {
        const beyond = this.#beyond(hop + 1, joinedEnds[end]);
        if (beyond > 0) raise(joinedEnds[end ^ 1], beyond);
      }
      for (let index = 0; risen && index < risen.users.length; index++) {
        const user = risen.users[index];
        for (let slot = offsets[user]; slot < offsets[user + 1]; slot++) {
          const q = state[slot] === UNKNOWN ? this.#probability[slot & this.#mask] : state[slot] & 1;
          if (q * risen.rises[index] > 0) raise(friends[slot], q * risen.rises[index]);
        }
      }
      risen = { users: queue.slice(0, count), rises: new Float64Array(count) };
      for (let index = 0; index < count; index++) {
        const user = queue[index];
        if (hop > 0) this.#onward[hop][user] += rises[user];
        else onRise(user, rises[user]);
        risen.rises[index] = rises[user];
        rises[user] = 0;
      }
    }
    this.#joinedEndsSeen = joinedEndCount;
  }

  /** At least x_hop(user). Past someone who is that near already, it is mostly 0 by now, which is worth finding out. */
  #beyond(hop: number, user: number): number {
    const here = this.worth.at(hop, user);
    if (hop === this.known.k) return here;
    return here + (this.known.hop[user] <= hop ? this.#freshOnward(hop, user) : this.#onward[hop][user]);
  }

  #freshOnward(hop: number, user: number): number {
    const onward = this.#onward[hop];
    if (this.#freshAt[hop][user] === this.#epoch) return onward[user];
    this.#freshAt[hop][user] = this.#epoch;
    return (onward[user] = this.#refreshed(hop, user, onward[user]));
  }

  #refreshed(hop: number, user: number, old: number): number {
    return old === 0 ? 0 : this.#sum(hop, user, true);
  }

  #sum(hop: number, user: number, refresh: boolean): number {
    const { graph, state, k } = this.known;
    if (hop >= k - 1) return hop < k ? this.#lastSum(user) : 0;
    const { offsets, friends } = graph;
    const { worth } = this;
    const probability = this.#probability;
    const mask = this.#mask;
    const onward = this.#onward[hop + 1];
    const last = offsets[user + 1];
    this.work += last - offsets[user];
    let sum = 0;
    for (let slot = offsets[user]; slot < last; slot++) {
      const q = state[slot] === UNKNOWN ? probability[slot & mask] : state[slot] & 1;
      if (q === 0) continue;
      const friend = friends[slot];
      sum += q * (worth.at(hop + 1, friend) + (refresh ? this.#freshOnward(hop + 1, friend) : onward[friend]));
    }
    return sum;
  }

  /** The sum in x_{k−1}, where only those who take no part count. */
  #lastSum(user: number): number {
    const { graph, state, hop, deadEnd, moment, k } = this.known;
    if (deadEnd[user]) return 0;
    const { offsets, friends } = graph;
    const { worth } = this;
    const probability = this.#probability;
    const mask = this.#mask;
    const first = offsets[user];
    const last = offsets[user + 1];
    if (moment === 0 && mask === 0 && worth.isPlain) return (last - first) * probability[0] * worth.drops[k];
    this.work += last - first;
    let sum = 0;
    if (!worth.isPlain) {
      for (let slot = first; slot < last; slot++) {
        const q = state[slot] === UNKNOWN ? probability[slot & mask] : state[slot] & 1;
        sum += q * worth.unreached(k, friends[slot]);
      }
      return sum * worth.drops[k];
    }
    if (mask === 0) {
      let unknown = 0;
      let joined = 0;
      for (let slot = first; slot < last; slot++) {
        const isOutside = (k - hop[friends[slot]]) >>> 31;
        unknown += isOutside & ((state[slot] - 1) >>> 31);
        joined += isOutside & state[slot];
      }
      sum = unknown * probability[0] + joined;
    } else {
      for (let slot = first; slot < last; slot++) {
        if (hop[friends[slot]] > k) sum += state[slot] === UNKNOWN ? probability[slot] : state[slot] & 1;
      }
    }
    if (sum === 0) deadEnd[user] = 1;
    return sum * worth.drops[k];
  }

  /** Sets each sum that is not 0 to Σ q·values over the user's friends. */
  #pass(values: Float64Array, sums: Float64Array): void {
    const { graph, state, touchedAt } = this.known;
    const { offsets, friends, userCount } = graph;
    const probability = this.#probability;
    const mask = this.#mask;
    for (let user = 0; user < userCount; user++) {
      if (sums[user] === 0) continue;
      const last = offsets[user + 1];
      let sum = 0;
      if (touchedAt[user] === 0) {
        for (let slot = offsets[user]; slot < last; slot++) sum += probability[slot & mask] * values[friends[slot]];
      } else {
        for (let slot = offsets[user]; slot < last; slot++) {
          sum += (state[slot] === UNKNOWN ? probability[slot & mask] : state[slot] & 1) * values[friends[slot]];
        }
      }
      sums[user] = sum;
    }
  }
}
