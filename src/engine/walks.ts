import { COARSE_STEPS, type Lowered } from './anyway.js';
import { EdgeSums } from './edge-sums.js';
import { bytesOf } from './graph.js';
import { Revertible } from './revertible.js';
import type { Worth } from './worth.js';

/**
 * Upper bounds on gains, from counting walks, as in docs/model.md:
 *
 *     x_j(v) = (R[j] − R[j+1])·(1 − A_j(v)) + Σ q'_{j+1}(v,w)·x_{j+1}(w),   and   Δ(u) ≤ θ(u)·Σ_j x_j(u).
 *
 * The counts are stored for 0 < j < k. A stored count is never below the right side of its equation, taken with the
 * stored counts of the next hop. That stays true while users only lose worth; rises.ts sees to it when they gain some.
 * A count is fresh if it has been computed, from fresh counts, since the last `age`. It then equals x_j(v), or in
 * flight lies just above it.
 */
export class Walks {
  /** By hop, then by user. */
  readonly counts: Float64Array[] = [];
  readonly sums: EdgeSums;
  readonly #levels: Revertible[] = [];
  /** The epoch in which each count was last made fresh. */
  readonly #freshIn: Int32Array[] = [];
  #epoch = 1;

  /**
   * Start with `refreshAll` or `copyFrom`.
   * @param certain Take every unknown edge as joined: that also bounds any sample of them, however lucky.
   */
  constructor(
    readonly worth: Worth,
    certain: boolean,
  ) {
    const { graph, k } = worth.known;
    this.sums = new EdgeSums(worth.known, certain);
    for (let hop = 1; hop < k; hop++) {
      this.#levels[hop] = new Revertible(graph.userCount);
      this.counts[hop] = this.#levels[hop].values;
      this.#freshIn[hop] = new Int32Array(graph.userCount);
    }
  }

  get byteLength(): number {
    return bytesOf(...this.#levels, ...this.#freshIn);
  }

  /** At least Σ_j x_j(user), from the counts as they stand. O(degree). */
  rough(user: number): number {
    const { k } = this.worth.known;
    let total = this.compute(0, user);
    for (let hop = 1; hop <= k; hop++) total += this.stored(hop, user);
    return total;
  }

  /**
   * Returns a quicker and slightly higher `rough`, for asking about every user, which holds until a count changes. It
   * reads x_1 rounded up to 16 bits: at a quarter of the size, far more of it stays in the processor's caches.
   */
  roughForAll(): (user: number) => number {
    const { worth, sums } = this;
    const { graph, k } = worth.known;
    if (k < 2) return (user) => this.rough(user);
    const counts = this.counts[1];
    let highest = Number.MIN_VALUE * COARSE_STEPS;
    for (let user = 0; user < counts.length; user++) if (counts[user] > highest) highest = counts[user];
    const step = highest / COARSE_STEPS;
    const coarse = new Uint16Array(graph.userCount);
    for (let user = 0; user < counts.length; user++) coarse[user] = Math.ceil(counts[user] / step);
    return (user) => {
      let total = worth.drops[0] * worth.unreached(0, user) + step * sums.ofCoarse(user, coarse);
      for (let hop = 1; hop <= k; hop++) total += this.stored(hop, user);
      return total;
    };
  }

  /** Σ_j x_j(user). It makes the counts within k hops fresh, and later calls share them. */
  fresh(user: number): number {
    const { k } = this.worth.known;
    this.#refreshFriends(0, user);
    for (let hop = 1; hop < k; hop++) this.refresh(hop, user);
    return this.rough(user);
  }

  /**
   * The part of a fresh Σ_j x_j(user) whose walks step to a friend and straight back, which no estimator counts. In
   * flight it is a little less, by q' ≥ q·(1 − A).
   */
  returning(user: number): number {
    const { worth, sums } = this;
    if (worth.known.k < 2) return 0;
    return worth.unreached(0, user) * sums.squared(user, worth.anyway?.unreached[1]) * this.stored(2, user);
  }

  /** At least x_hop(user), for 0 < hop ≤ k. */
  stored(hop: number, user: number): number {
    const { worth } = this;
    return hop < worth.known.k ? this.counts[hop][user] : worth.drops[hop] * worth.unreached(hop, user);
  }

  /** The right side of the equation for x_hop(user), with the stored counts of the next hop. */
  compute(hop: number, user: number): number {
    const { worth } = this;
    return worth.drops[hop] * worth.unreached(hop, user) + (hop < worth.known.k ? this.#onward(hop, user) : 0);
  }

  /** Makes one count fresh, for 0 < hop < k. */
  refresh(hop: number, user: number): void {
    if (this.#freshIn[hop][user] === this.#epoch) return;
    this.#refreshFriends(hop, user);
    this.#recount(hop, user);
  }

  /** Makes every count fresh, in k − 1 passes over the edges. */
  refreshAll(): void {
    const { graph, k } = this.worth.known;
    for (let hop = k - 1; hop > 0; hop--) {
      const freshIn = this.#freshIn[hop];
      for (let user = 0; user < graph.userCount; user++) if (freshIn[user] !== this.#epoch) this.#recount(hop, user);
    }
  }

  /**
   * Says that the worth has changed, so that no count is fresh. After an item of a list, that may hold only for the
   * users whom it lowered. At k = 2 theirs need no counting either: x_1(w) falls at least as 1 − A_1(w) does.
   */
  age(lowered?: Lowered): void {
    const { k } = this.worth.known;
    if (!lowered || lowered.hasDrifted) this.#epoch++;
    if (!lowered) return;
    const { users, factors } = lowered;
    if (k === 2) {
      const level = this.#levels[1];
      for (let at = 0; at < users.length; at++) level.setForNow(users[at], level.values[users[at]] * factors[at]);
    } else for (let hop = 1; hop < k; hop++) for (const user of users) this.#freshIn[hop][user] = 0;
  }

  /** Starts again from the counts under a worth that is nowhere lower. */
  copyFrom(other: Walks): void {
    for (let hop = 1; hop < this.worth.known.k; hop++) this.counts[hop].set(other.counts[hop]);
    this.age();
  }

  /** Restores the counts that were lowered for the items of a list. */
  dropSupposed(): void {
    for (let hop = 1; hop < this.worth.known.k; hop++) this.#levels[hop].revert();
    this.age();
  }

  /** Σ q'_{hop+1}·x_{hop+1} over the friends. */
  #onward(hop: number, user: number): number {
    const { known, anyway, drops } = this.worth;
    const { k } = known;
    if (hop + 1 === k) {
      return drops[k] * (anyway ? this.sums.unreached(anyway, user) : this.sums.outsiders(user));
    }
    const next = this.counts[hop + 1];
    return anyway ? this.sums.inFlight(anyway, hop + 1, user, next) : this.sums.of(user, next);
  }

  /** Makes fresh the counts of the next hop that x_hop(user) is made of. */
  #refreshFriends(hop: number, user: number): void {
    const { known, anyway } = this.worth;
    if (hop + 1 >= known.k || anyway?.unreached[hop][user] === 0) return;
    const { offsets, friends } = known.graph;
    for (let slot = offsets[user], last = offsets[user + 1]; slot < last; slot++) {
      if (this.sums.q(slot) > 0) this.refresh(hop + 1, friends[slot]);
    }
  }

  #recount(hop: number, user: number): void {
    const { worth } = this;
    const { known, anyway, drops } = worth;
    const onward = this.#onward(hop, user);
    const computed = drops[hop] * worth.unreached(hop, user) + onward;
    // In flight the last hop is rounded up, which must not raise a count that others are built on.
    const count = anyway ? Math.min(computed, this.counts[hop][user]) : computed;
    if (anyway && anyway.supposed.length > 0) this.#levels[hop].setForNow(user, count);
    else this.counts[hop][user] = count;
    this.#freshIn[hop][user] = this.#epoch;
    if (onward === 0 && !anyway && hop + 1 === known.k && drops[known.k] > 0) known.noteDeadEnd(user);
  }
}
