import { bytesOf } from './graph.js';
import type { Knowledge } from './knowledge.js';

/** What one invitation in flight may take away: for some users and hops, −ln of the chance that it leaves them. */
export interface Footprint {
  /** `user * 8 + hop`. */
  cells: Uint32Array;
  terms: Float64Array;
}

/** The term of a certainty: e^−800 is 0 in floating point. */
const CERTAIN = 800;

// A cell adds up its terms in two parts, each a whole multiple of a power of two, so the sums are exact. Taking a
// footprint away then leaves the very bits that never adding it would, and no gain depends on the order of events.
const COARSE = 2 ** 20;
const FINE = 2 ** 56;
/** The chance of staying unreached, then the coarse sum and the fine one. */
const CELL = 3;

export function termOf(chance: number): number {
  return chance >= 1 ? CERTAIN : -Math.log1p(-chance);
}

/**
 * W: what it is worth to reach each user at each hop. Without footprints this is max(0, R[hop] − R[h(user)]).
 * With them it is Σ over j ≥ hop of (R[j] − R[j+1])·P(H(user) > j).
 */
export class Worth {
  /** Goes up whenever a footprint comes or goes. */
  version = 0;
  /** R[j] − R[j+1]. */
  readonly drops: Float64Array;

  readonly #hop: Uint8Array;
  readonly #k: number;
  /** By `hop * 8 + h(user)`. */
  readonly #plain = new Float64Array(64);
  /** Where a user's cells start, or 0. Read through `#mask`, which is 0 while there are no footprints. */
  #rows = new Int32Array(1);
  #mask = 0;
  #cells = new Float64Array(0);
  #used = 1;
  #footprints = 0;
  /** By hop, with the version and the moment that each is for. */
  readonly #tables = new Map<number, { values: Float64Array; version: number; moment: number }>();

  constructor(
    private readonly known: Knowledge,
    revenuePerHop: readonly number[],
  ) {
    const { hop, k } = known;
    this.#hop = hop;
    this.#k = k;
    const revenueAt = (at: number) => revenuePerHop[at] ?? 0;
    this.drops = Float64Array.from(revenuePerHop, (revenue, at) => revenue - revenueAt(at + 1));
    for (let at = 0; at <= k; at++) {
      for (let now = at + 1; now <= k + 1; now++) this.#plain[at * 8 + now] = revenueAt(at) - revenueAt(now);
    }
  }

  get isPlain(): boolean {
    return this.#footprints === 0;
  }

  get byteLength(): number {
    return bytesOf(this.#rows, this.#cells) + 8 * this.#hop.length * this.#tables.size;
  }

  /** W at one hop while there are no footprints, by h(user). */
  plainAt(hop: number): Float64Array {
    return this.#plain.subarray(hop * 8, hop * 8 + 8);
  }

  at(hop: number, user: number): number {
    const row = this.#rows[user & this.#mask];
    return row === 0 ? this.#plain[hop * 8 + this.#hop[user]] : this.#discounted(hop, user, row);
  }

  /** `at` for every user, for work that would ask for most of them. It holds until ψ or the worth changes. */
  tableAt(hop: number): Float64Array {
    const { moment } = this.known;
    const table = this.#tables.get(hop);
    if (table?.version === this.version && table.moment === moment) return table.values;
    const values = table?.values ?? new Float64Array(this.#hop.length);
    if (hop <= this.#k) for (let user = 0; user < values.length; user++) values[user] = this.at(hop, user);
    this.#tables.set(hop, { values, version: this.version, moment });
    return values;
  }

  /** P(H(user) > hop). */
  unreached(hop: number, user: number): number {
    if (this.#hop[user] <= hop) return 0;
    const row = this.#rows[user & this.#mask];
    return row === 0 ? 1 : this.#cells[row + CELL * hop];
  }

  add(footprint: Footprint): void {
    if (footprint.cells.length === 0) return;
    if (this.#rows.length < this.#hop.length) this.#rows = new Int32Array(this.#hop.length);
    this.#mask = -1;
    this.#footprints++;
    this.#apply(footprint, 1);
  }

  remove(footprint: Footprint): void {
    if (footprint.cells.length === 0) return;
    if (--this.#footprints === 0) this.clear();
    else this.#apply(footprint, -1);
  }

  clear(): void {
    this.#rows.fill(0);
    this.#mask = this.#footprints = 0;
    this.#used = 1;
    this.version++;
  }

  #discounted(hop: number, user: number, row: number): number {
    let sum = 0;
    let whole = true;
    for (let at = hop; at < this.#hop[user]; at++) {
      const unreached = this.#cells[row + CELL * at];
      sum += this.drops[at] * unreached;
      whole &&= unreached === 1;
    }
    // A row that its footprints have left gives the same bits as no row.
    return whole ? this.#plain[hop * 8 + this.#hop[user]] : sum;
  }

  #apply({ cells, terms }: Footprint, sign: number): void {
    for (let index = 0; index < cells.length; index++) {
      const user = cells[index] >>> 3;
      const cell = (this.#rows[user] || this.#addRow(user)) + CELL * (cells[index] & 7);
      const coarse = Math.round(terms[index] * COARSE) / COARSE;
      const fine = Math.round((terms[index] - coarse) * FINE) / FINE;
      const sums = this.#cells;
      sums[cell] = Math.exp(-((sums[cell + 1] += sign * coarse) + (sums[cell + 2] += sign * fine)));
    }
    this.version++;
  }

  #addRow(user: number): number {
    const row = this.#used;
    this.#used += CELL * (this.#k + 1);
    if (this.#used > this.#cells.length) {
      const larger = new Float64Array(2 * this.#used + 1024);
      larger.set(this.#cells);
      this.#cells = larger;
    }
    for (let cell = row; cell < this.#used; cell += CELL) {
      this.#cells[cell] = 1;
      this.#cells[cell + 1] = this.#cells[cell + 2] = 0;
    }
    return (this.#rows[user] = row);
  }
}
