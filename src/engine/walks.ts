import { EdgeSums } from './edge-sums.js';
import { bytesOf } from './graph.js';
import type { Knowledge } from './knowledge.js';
import { scratchFor } from './scratch.js';
import type { Worth } from './worth.js';

interface Rises {
  users: Int32Array;
  amounts: Float64Array;
}
const NO_RISES: Rises = { users: new Int32Array(0), amounts: new Float64Array(0) };

/**
 * Upper bounds on gains, from counting walks: x_j(v) = W_j(v) + Σ q(v,w)·x_{j+1}(w), and Δ(u) ≤ θ(u)·x_0(u).
 *
 * The sums are kept for 0 < j < k and refreshed only when asked for. An old sum stays a bound while things only lose
 * worth, and `catchUp` adds what joined edges may have put on top. It and `freshAll` are for a worth without footprints.
 */
export class Walks {
  /** `#onward[j][v]` is at least the sum in x_j(v), and equals it if `#freshAt[j][v]` is the epoch. */
  readonly #onward: Float64Array[] = [];
  readonly #freshAt: Int32Array[] = [];
  #epoch = 1;
  #allFreshAt = 0;
  #joinedEndsSeen: number;
  readonly #sums: EdgeSums;

  /** @param certain Take every unknown edge as joined: that also bounds any sample of them, however lucky. */
  constructor(
    private readonly known: Knowledge,
    private readonly worth: Worth,
    certain: boolean,
  ) {
    const { graph, k } = known;
    this.#sums = new EdgeSums(known, worth, certain);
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

  /** Gives `use` x_0 of every user, or a millionth more, from at most k passes over the edges. */
  freshAll(use: (walks: Float64Array) => void): void {
    const { graph, k } = this.known;
    // Borrowed, as memory that is new to the process can cost more than a pass does.
    const scratch = scratchFor(graph);
    const first = scratch.miss(1).fill(k > 0 ? Infinity : 0);
    this.#refreshLast(k > 1 ? this.#onward[k - 1] : first);
    for (let hop = k - 2; hop > 0; hop--) {
      this.#pass(this.#addWorth(hop + 1, this.#onward[hop + 1], scratch.values), this.#onward[hop]);
    }
    if (k > 1) this.#firstSums(new Float32Array(scratch.values.buffer, 0, graph.userCount), first);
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
    const { joinedEndCount, k } = this.known;
    let risen = NO_RISES;
    for (let hop = k - 1; hop >= 0 && this.#joinedEndsSeen < joinedEndCount; hop--) {
      risen = this.#risesAt(hop, risen);
      for (let index = 0; index < risen.users.length; index++) {
        if (hop > 0) this.#onward[hop][risen.users[index]] += risen.amounts[index];
        else onRise(risen.users[index], risen.amounts[index]);
      }
    }
    this.#joinedEndsSeen = joinedEndCount;
  }

  /** The rises of the sums in x_hop: over the newly joined edges, and from the rises one hop further on. */
  #risesAt(hop: number, further: Rises): Rises {
    const { graph, joinedEnds, joinedEndCount, hop: hopNow, deadEnd, k } = this.known;
    const { offsets, friends } = graph;
    const { queue, rises } = scratchFor(graph);
    const worthByHop = this.worth.plainAt(hop + 1);
    const onward = hop + 1 < k ? this.#onward[hop + 1] : undefined;
    let count = 0;
    for (let end = this.#joinedEndsSeen; end < joinedEndCount; end++) {
      const friend = joinedEnds[end];
      let rise = worthByHop[hopNow[friend]];
      if (onward) {
        // Past someone who is that near already there is mostly nothing left, which is worth finding out.
        if (hop + 2 === k && deadEnd[friend]) onward[friend] = 0;
        else rise += hopNow[friend] <= hop + 1 ? this.#freshOnward(hop + 1, friend) : onward[friend];
      }
      if (rise === 0) continue;
      const user = joinedEnds[end ^ 1];
      if (rises[user] === 0) queue[count++] = user;
      rises[user] += rise;
    }
    for (let index = 0; index < further.users.length; index++) {
      const user = further.users[index];
      for (let slot = offsets[user], last = offsets[user + 1]; slot < last; slot++) {
        const rise = this.#sums.q(slot) * further.amounts[index];
        if (rise === 0) continue;
        if (rises[friends[slot]] === 0) queue[count++] = friends[slot];
        rises[friends[slot]] += rise;
      }
    }
    const risen = { users: queue.slice(0, count), amounts: new Float64Array(count) };
    for (let index = 0; index < count; index++) {
      risen.amounts[index] = rises[queue[index]];
      rises[queue[index]] = 0;
    }
    return risen;
  }

  #freshOnward(hop: number, user: number): number {
    const onward = this.#onward[hop];
    if (onward[user] === 0 || this.#allFreshAt === this.#epoch || this.#freshAt[hop][user] === this.#epoch)
      return onward[user];
    this.#freshAt[hop][user] = this.#epoch;
    return (onward[user] = this.#sum(hop, user, true));
  }

  #sum(hop: number, user: number, refresh: boolean): number {
    const { graph, k } = this.known;
    if (hop >= k - 1) return hop < k ? this.#lastSum(user) : 0;
    if (refresh && this.#allFreshAt !== this.#epoch) {
      for (let slot = graph.offsets[user], last = graph.offsets[user + 1]; slot < last; slot++) {
        if (this.#sums.q(slot) > 0) this.#freshOnward(hop + 1, graph.friends[slot]);
      }
    }
    return this.#sums.withWorth(user, hop + 1, this.#onward[hop + 1]);
  }

  /** The sum in x_{k−1}, where only those who take no part count. */
  #lastSum(user: number): number {
    const { deadEnd } = this.known;
    if (deadEnd[user]) return 0;
    const outsiders = this.#sums.outsiders(user);
    if (outsiders === 0 && this.worth.isPlain && this.worth.drops[this.known.k] > 0) deadEnd[user] = 1;
    return outsiders;
  }

  #refreshLast(sums: Float64Array): void {
    for (let user = 0; user < sums.length; user++) if (sums[user] !== 0) sums[user] = this.#lastSum(user);
  }

  #addWorth(hop: number, sums: Float64Array, totals: Float64Array): Float64Array {
    const worthByHop = this.worth.plainAt(hop);
    const hopNow = this.known.hop;
    for (let user = 0; user < sums.length; user++) totals[user] = worthByHop[hopNow[user]] + sums[user];
    return totals;
  }

  /**
   * The sums in x_0. Nothing is built on them, so x_1 may be rounded up to single precision: at half the size, far more
   * of it stays in the processor's caches. It is scaled to the highest worth, to fit.
   */
  #firstSums(singles: Float32Array, sums: Float64Array): void {
    const worthByHop = this.worth.plainAt(1);
    const { hop: hopNow, k } = this.known;
    const onward = this.#onward[1];
    const unit = worthByHop[k + 1] || 1;
    for (let user = 0; user < singles.length; user++) {
      const walks = worthByHop[hopNow[user]] + onward[user];
      singles[user] = (walks / unit) * (1 + 2 ** -22) + 2 ** -126 * +(walks > 0);
    }
    for (let user = 0; user < sums.length; user++) sums[user] = unit * this.#sums.ofSingles(user, singles);
  }

  /** Sets each sum that is not 0 to Σ q·values over the user's friends. */
  #pass(values: Float64Array, sums: Float64Array): void {
    for (let user = 0; user < sums.length; user++) if (sums[user] !== 0) sums[user] = this.#sums.of(user, values);
  }
}
