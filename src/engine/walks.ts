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
  #allFreshAt = 0;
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

  /** Gives `use` x_0 of every user, from at most k passes over the edges. */
  freshAll(use: (walks: Float64Array) => void): void {
    const { graph, k } = this.known;
    // Borrowed, as memory that is new to the process can cost more than a pass does.
    const scratch = scratchFor(graph);
    const first = scratch.miss(1).fill(k > 0 ? Infinity : 0);
    const sumsAt = (hop: number) => (hop > 0 ? this.#onward[hop] : first);
    this.#refreshLast(sumsAt(k - 1));
    for (let hop = k - 2; hop >= 0; hop--) {
      const beyond = this.#addWorth(hop + 1, sumsAt(hop + 1), scratch.miss(2));
      this.#pass(beyond, sumsAt(hop));
      beyond.fill(1);
    }
    this.#allFreshAt = this.#epoch;
    use(this.#addWorth(0, first, first));
    first.fill(1);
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
    const { queue, rises } = scratchFor(graph);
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
    if (this.#allFreshAt === this.#epoch || this.#freshAt[hop][user] === this.#epoch) return onward[user];
    this.#freshAt[hop][user] = this.#epoch;
    return onward[user] === 0 ? 0 : (onward[user] = this.#sum(hop, user, true));
  }

  #refreshLast(sums: Float64Array): void {
    for (let user = 0; user < sums.length; user++) if (sums[user] !== 0) sums[user] = this.#lastSum(user);
  }

  #addWorth(hop: number, sums: Float64Array, totals: Float64Array): Float64Array {
    const { worth } = this;
    for (let user = 0; user < sums.length; user++) totals[user] = worth.at(hop, user) + sums[user];
    return totals;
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
    const { graph, touchedAt } = this.known;
    const { offsets, friends } = graph;
    const isUniform = this.#mask === 0;
    const probability = this.#probability[0];
    for (let user = 0; user < sums.length; user++) {
      if (sums[user] === 0) continue;
      sums[user] =
        isUniform && touchedAt[user] === 0
          ? uniformSum(friends, offsets[user], offsets[user + 1], probability, values)
          : this.#weightedSum(user, values);
    }
  }

  #weightedSum(user: number, values: Float64Array): number {
    const { graph, state } = this.known;
    const { offsets, friends } = graph;
    const probability = this.#probability;
    const mask = this.#mask;
    let sum = 0;
    for (let slot = offsets[user], last = offsets[user + 1]; slot < last; slot++) {
      sum += (state[slot] === UNKNOWN ? probability[slot & mask] : state[slot] & 1) * values[friends[slot]];
    }
    return sum;
  }
}

function uniformSum(friends: Int32Array, from: number, to: number, probability: number, values: Float64Array): number {
  let sum = 0;
  for (let slot = from; slot < to; slot++) sum += probability * values[friends[slot]];
  return sum;
}
