import { bytesOf } from './graph.js';
import type { Knowledge } from './knowledge.js';
import { reduceAt } from './lookups.js';
import { Revertible } from './revertible.js';

/** What the highest of some values becomes when they are rounded up to 16 bits, with room for that rounding. */
export const COARSE_STEPS = 65_000;

/** How the chances moved from one `base` to the next, so that the bounds can follow without starting again. */
export interface Change {
  /** The base before it. */
  from: number;
  /** By hop, for 0 < hop < k: the users whose chance at that hop, or whose q' for the next, may have moved. */
  moved: number[][];
  /** The users who have become likelier to stay unreached at hop k, and by how much. */
  risen: { users: number[]; amounts: number[] };
}

/** What the latest item of a list has changed, so that the bounds can follow. */
export interface Lowered {
  /** The users whose chance of staying unreached fell at a hop from 1 to k − 1, and what it was multiplied by. */
  users: number[];
  factors: number[];
  /** Whether `coarse` has changed too. */
  hasDrifted: boolean;
}

/**
 * Within a list, the bounds take no notice of hop k until the items have brought in this share of the users. Any share
 * gives bounds. This one, found by trial, saves over half of the counting on a large network for a few more gains.
 */
const MOST_DRIFT = 0.004;

/** Whether a user is in a set that has a bit for each. */
export const isIn = (bits: Int32Array, user: number) => ((bits[user >> 5] >> user) & 1) !== 0;

/**
 * What happens anyway, without another invitation: 1 − A_j(v) of docs/model.md for every hop and user, and the q' that
 * follow from it. It holds the numbers; `Flights` computes them.
 */
export class Anyway {
  /** `unreached[j][v]` is the chance that v stays further out than hop j. Write it through the methods. */
  readonly unreached: Float64Array[];
  /** For each hop before k, the users who may be reached by then. Bits stay in the processor's caches. */
  readonly reachable: Int32Array[];
  /** For each hop, the users who may be reached two hops before. What comes from them can be back by then, as an echo. */
  readonly echoing: Int32Array[];
  /**
   * For the bounds: (1 − A_k(v)) / (1 − A_{k−2}(v)), rounded up to a number of `COARSE_STEPS`. At a quarter of the size it
   * stays in the processor's caches, and the divisor covers what q'_k gains from leaving out what came from v.
   */
  readonly coarse: Uint16Array;
  /** The users whose invitation is pending. */
  pending: ReadonlySet<number> = new Set();
  /** The items of the list that is being made, which count as pending until `dropSupposed`. */
  supposed: number[] = [];
  lowered: Lowered | undefined;
  /** Goes up when the chances change for good, and not for the length of a list. */
  base = 0;
  /** What led to this base, unless the chances were all set anew. */
  lastChange: Change | undefined;
  /** Goes up whenever the chances change. */
  version = 0;

  readonly #levels: Revertible[];
  /** `reachable` and `coarse` as they were before a list, the latter only once it changes. */
  #beforeList: { reachable: Int32Array[]; coarse?: Uint16Array } = { reachable: [] };
  /** The share of the users that the list's items have brought within hop k, and that `coarse` does not show yet. */
  #drift = 0;

  constructor(private readonly known: Knowledge) {
    const { userCount } = known.graph;
    this.#levels = Array.from({ length: known.k + 1 }, () => new Revertible(userCount));
    this.unreached = this.#levels.map(({ values }) => values);
    const nobody = new Int32Array(Math.ceil(userCount / 32));
    this.reachable = Array.from({ length: known.k }, () => nobody.slice());
    this.echoing = [nobody, nobody, ...this.reachable];
    this.coarse = new Uint16Array(userCount);
    this.clear();
  }

  get byteLength(): number {
    return bytesOf(this.coarse, this.echoing[0], ...this.reachable, ...this.#levels);
  }

  /** Sets the chances to those of a campaign in which nothing has happened. */
  clear(): void {
    for (const values of this.unreached) values.fill(1);
    for (const bits of this.reachable) bits.fill(0);
    this.coarse.fill(COARSE_STEPS);
  }

  /** Sets the chances to those with nothing in flight: 0 from a participant's hop on, and otherwise 1. */
  reset(): void {
    const { hop: hopNow, k } = this.known;
    this.clear();
    for (let user = 0; user < hopNow.length; user++)
      for (let hop = hopNow[user]; hop <= k; hop++) this.set(hop, user, 0);
  }

  /** Sets a chance for good, outside a list. */
  set(hop: number, user: number, unreached: number): void {
    const { k } = this.known;
    if (hop < k) {
      const bits = this.reachable[hop];
      bits[user >> 5] = unreached < 1 ? bits[user >> 5] | (1 << user) : bits[user >> 5] & ~(1 << user);
    }
    this.unreached[hop][user] = unreached;
    if (hop === k || hop === k - 2) this.#coarsen(user);
  }

  /** For an item of a list: multiplies a user's chance at a hop before k. */
  reduce(hop: number, user: number, factor: number): void {
    const unreached = this.unreached[hop][user] * factor;
    this.#levels[hop].setForNow(user, unreached);
    if (hop < this.known.k && unreached < 1) this.reachable[hop][user >> 5] |= 1 << user;
    if (hop === 0) return;
    this.lowered?.users.push(user);
    this.lowered?.factors.push(factor);
  }

  /** For an item of a list: multiplies the chance at hop k of `users[i]` by 1 − `shares[i]`, for each i below `count`. */
  reduceLast(users: Int32Array, shares: Float64Array, count: number): void {
    const level = this.#levels[this.known.k];
    const { values } = level;
    level.keep(users, count);
    reduceAt(values, users, shares, count);
    if ((this.#drift += roughSum(shares, count) / values.length) < MOST_DRIFT) return;
    this.#beforeList.coarse ??= this.coarse.slice();
    this.#drift = 0;
    if (this.lowered) this.lowered.hasDrifted = true;
    this.#coarsenAll();
  }

  /** Call it after a batch of `set`s. */
  rebase(change?: Change): void {
    this.lastChange = change;
    this.base++;
    this.version++;
  }

  /** Call it before the reductions that an item of a list brings. */
  suppose(user: number): void {
    this.lowered = { users: [], factors: [], hasDrifted: false };
    if (this.supposed.push(user) === 1) this.#beforeList = { reachable: this.reachable.map((bits) => bits.slice()) };
    this.version++;
  }

  dropSupposed(): void {
    if (this.supposed.length === 0) return;
    for (const level of this.#levels) level.revert();
    const { reachable, coarse } = this.#beforeList;
    for (const [hop, bits] of reachable.entries()) this.reachable[hop].set(bits);
    if (coarse) this.coarse.set(coarse);
    this.#beforeList = { reachable: [] };
    this.#drift = 0;
    this.supposed = [];
    this.lowered = undefined;
    this.version++;
  }

  /** q'_hop(asker, friend), for an edge of chance q. */
  carries(hop: number, asker: number, friend: number, q: number): number {
    const unreached = this.unreached[hop - 1][asker];
    if (unreached === 1) return q;
    return carried(q, isIn(this.echoing[hop], friend) ? this.leavingOut(hop - 1, asker, friend, q) : unreached);
  }

  /**
   * The friends' chances that `carries` leaves out of this asker's, as they stand. There are none such if what comes from
   * the asker can be back in time to go out again.
   */
  echoesTo(hop: number, asker: number): Float64Array | undefined {
    return hop < 2 || isIn(this.echoing[hop - 1], asker) ? undefined : this.unreached[hop - 2];
  }

  /**
   * 1 − A_hop(user), leaving out what came from `friend` over their edge of chance q. That is the friend's chance of the
   * hop before, which leaves out the user's of the hop before that, and so on. Going along this chain each time saves
   * storing a number for each edge. The result means nothing if the friend is certain to be reached, and is not needed.
   */
  leavingOut(hop: number, user: number, friend: number, q: number): number {
    const levels = this.unreached;
    // The two shortest chains are written out, as they are all that k = 2 and k = 3 need.
    if (hop === 1) return withoutFactor(levels[1][user], missedBy(q, levels[0][friend]));
    if (hop === 2) {
      const ofFriend = withoutFactor(levels[1][friend], missedBy(q, levels[0][user]));
      return withoutFactor(levels[2][user], missedBy(q, ofFriend));
    }
    let unreached = levels[0][hop & 1 ? friend : user];
    for (let step = 1; step <= hop; step++) {
      unreached = withoutFactor(levels[step][(hop - step) & 1 ? friend : user], missedBy(q, unreached));
    }
    return unreached;
  }

  #coarsenAll(): void {
    const { k } = this.known;
    const echoing = this.echoing[k];
    roundUp(this.unreached[k], this.coarse);
    for (let word = 0; word < echoing.length; word++)
      for (let bits = echoing[word]; bits !== 0; bits &= bits - 1)
        this.#coarsen(32 * word + 31 - Math.clz32(bits & -bits));
  }

  #coarsen(user: number): void {
    const { k } = this.known;
    const last = this.unreached[k][user];
    const share = isIn(this.echoing[k], user) ? withoutFactor(last, this.unreached[k - 2][user]) : last;
    this.coarse[user] = Math.ceil(share * COARSE_STEPS);
  }
}

function roundUp(chances: Float64Array, into: Uint16Array): void {
  for (let user = 0; user < chances.length; user++) into[user] = Math.ceil(chances[user] * COARSE_STEPS);
}

/** About the sum of the first `count` values, from one in 16. */
function roughSum(values: Float64Array, count: number): number {
  let sum = 0;
  for (let index = 8; index < count; index += 16) sum += 16 * values[index];
  return sum;
}

/** 1 − q·A: the chance that an edge brings nothing from an asker who stays unreached with chance 1 − A. */
export const missedBy = (q: number, unreached: number) => 1 - q + q * unreached;

/** q' = q·(1 − A) / (1 − q·A), for such an asker. */
export const carried = (q: number, unreached: number) =>
  unreached === 0 ? 0 : (q * unreached) / missedBy(q, unreached);

/** A product of chances without one of its factors. A product of 0 stays 0. */
export const withoutFactor = (product: number, factor: number) =>
  product < factor ? product / factor : +(product > 0);
