import type { Anyway } from './anyway.js';
import type { Knowledge } from './knowledge.js';

/**
 * What it is worth to reach each user at each hop: W_i(v) = Σ over j ≥ i of (R[j] − R[j+1])·(1 − A_j(v)).
 * A plain worth has no `anyway`, and is blind to what is in flight: W_i(v) is then max(0, R[i] − R[h(v)]).
 */
export class Worth {
  /** R[j] − R[j+1]. */
  readonly drops: Float64Array;
  /** The plain W, by `hop * 8 + h(user)`. */
  readonly #plain = new Float64Array(64);

  constructor(
    readonly known: Knowledge,
    private readonly revenuePerHop: readonly number[],
    readonly anyway?: Anyway,
  ) {
    const { k } = known;
    const revenueAt = (hop: number) => revenuePerHop[hop] ?? 0;
    this.drops = Float64Array.from(revenuePerHop, (revenue, hop) => revenue - revenueAt(hop + 1));
    for (let hop = 0; hop <= k; hop++) {
      for (let now = hop + 1; now <= k + 1; now++) this.#plain[hop * 8 + now] = revenueAt(hop) - revenueAt(now);
    }
  }

  /** The worth in the same campaign, given what happens anyway. */
  given(anyway: Anyway): Worth {
    return new Worth(this.known, this.revenuePerHop, anyway);
  }

  /** 1 − A_hop(user). */
  unreached(hop: number, user: number): number {
    return this.anyway ? this.anyway.unreached[hop][user] : +(this.known.hop[user] > hop);
  }

  /** W_hop(user). */
  at(hop: number, user: number): number {
    const { anyway, drops } = this;
    if (!anyway) return this.#plain[hop * 8 + this.known.hop[user]];
    let sum = 0;
    for (let later = hop; later < drops.length; later++) sum += drops[later] * anyway.unreached[later][user];
    return sum;
  }

  /** W_hop of every user, as it is now. */
  tableAt(hop: number): Float64Array {
    const values = new Float64Array(this.known.graph.userCount);
    if (hop <= this.known.k) for (let user = 0; user < values.length; user++) values[user] = this.at(hop, user);
    return values;
  }
}
