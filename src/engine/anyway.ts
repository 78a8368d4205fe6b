import { bytesOf } from './graph.js';
import type { Knowledge } from './knowledge.js';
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

/** What the latest item of a list did to the chances. */
export interface ItemEffect {
  /** The users whose chance it lowered at a hop before k, some more than once. */
  lowered: number[];
  /** At least the share of all users that it brings within hop k. */
  share: number;
}

/**
 * What happens anyway, without another invitation: 1 − A_j(v) of docs/model.md for every hop and user, and the q' that
 * follow from it. It holds the numbers; `Flights` computes them.
 */
export class Anyway {
  /** `unreached[j][v]` is the chance that v stays further out than hop j. Write it through `set`. */
  readonly unreached: Float64Array[];
  /**
   * The first hop at which a user may be reached, or k if none before it. What comes from them at one hop can be back
   * two hops later, as an echo that `leavingOut` removes.
   */
  readonly earliest: Uint8Array;
  /**
   * For the bounds: (1 − A_k(v)) / (1 − A_{k−2}(v)), rounded up to a number of `COARSE_STEPS`. At a quarter of the size it
   * stays in the processor's caches, and the divisor covers what q'_k gains from leaving out what came from v.
   */
  readonly coarse: Uint16Array;
  /** The users whose invitation is pending. */
  pending: ReadonlySet<number> = new Set();
  /** The items of the list that is being made, which count as pending until `dropSupposed`. */
  supposed: number[] = [];
  lastItem: ItemEffect | undefined;
  /** Goes up when the chances change for good, and not for the length of a list. */
  base = 0;
  /** What led to this base, unless the chances were all set anew. */
  lastChange: Change | undefined;
  /** Goes up whenever the chances change. */
  version = 0;

  readonly #levels: Revertible[];
  /** `earliest` and `coarse` as they were before a list. */
  readonly #beforeList: { earliest: Uint8Array; coarse: Uint16Array };

  constructor(private readonly known: Knowledge) {
    const { userCount } = known.graph;
    this.#levels = Array.from({ length: known.k + 1 }, () => new Revertible(userCount));
    this.unreached = this.#levels.map(({ values }) => values);
    this.earliest = new Uint8Array(userCount);
    this.coarse = new Uint16Array(userCount);
    this.#beforeList = { earliest: new Uint8Array(userCount), coarse: new Uint16Array(userCount) };
    this.clear();
  }

  get byteLength(): number {
    return 2 * bytesOf(this.earliest, this.coarse) + bytesOf(...this.#levels);
  }

  /** Sets the chances to those of a campaign in which nothing has happened. */
  clear(): void {
    for (const values of this.unreached) values.fill(1);
    this.earliest.fill(this.known.k);
    this.coarse.fill(COARSE_STEPS);
  }

  /** Sets the chances to those with nothing in flight: 0 from a participant's hop on, and otherwise 1. */
  reset(): void {
    const { hop: hopNow, k } = this.known;
    this.clear();
    for (let user = 0; user < hopNow.length; user++)
      for (let hop = hopNow[user]; hop <= k; hop++) this.set(hop, user, 0);
  }

  set(hop: number, user: number, unreached: number): void {
    const { k } = this.known;
    if (this.supposed.length > 0) this.#levels[hop].setForNow(user, unreached);
    else this.unreached[hop][user] = unreached;
    if (hop < k) {
      this.#findEarliest(user);
      this.lastItem?.lowered.push(user);
    }
    if (hop === k || hop === k - 2) this.#coarsen(user, this.unreached[k][user]);
  }

  /** For an item of a list: multiplies the chance at hop k of `users[i]` by 1 − `shares[i]`, for each i below `count`. */
  reduceLast(users: Int32Array, shares: Float64Array, count: number): void {
    const level = this.#levels[this.known.k];
    const { values } = level;
    level.keep(users, count);
    let total = 0;
    for (let index = 0; index < count; index++) {
      this.#coarsen(users[index], (values[users[index]] *= 1 - shares[index]));
      total += shares[index];
    }
    if (this.lastItem) this.lastItem.share = total / values.length;
  }

  /** Call it after a batch of `set`s outside a list. */
  rebase(change?: Change): void {
    this.lastChange = change;
    this.base++;
    this.version++;
  }

  /** Call it before the `set`s that an item of a list brings. */
  suppose(user: number): void {
    this.lastItem = { lowered: [], share: 0 };
    if (this.supposed.push(user) === 1) {
      this.#beforeList.earliest.set(this.earliest);
      this.#beforeList.coarse.set(this.coarse);
    }
    this.version++;
  }

  dropSupposed(): void {
    if (this.supposed.length === 0) return;
    for (const level of this.#levels) level.revert();
    this.earliest.set(this.#beforeList.earliest);
    this.coarse.set(this.#beforeList.coarse);
    this.supposed = [];
    this.lastItem = undefined;
    this.version++;
  }

  /** q'_hop(asker, friend), for an edge of chance q. */
  carries(hop: number, asker: number, friend: number, q: number): number {
    const hasEcho = this.earliest[friend] <= hop - 2;
    return carried(q, hasEcho ? this.leavingOut(hop - 1, asker, friend, q) : this.unreached[hop - 1][asker]);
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

  #coarsen(user: number, last: number): void {
    const { k } = this.known;
    const share = this.earliest[user] <= k - 2 ? withoutFactor(last, this.unreached[k - 2][user]) : last;
    this.coarse[user] = Math.ceil(share * COARSE_STEPS);
  }

  #findEarliest(user: number): void {
    const { k } = this.known;
    let hop = 0;
    while (hop < k && this.unreached[hop][user] === 1) hop++;
    this.earliest[user] = hop;
  }
}

/** 1 − q·A: the chance that an edge brings nothing from an asker who stays unreached with chance 1 − A. */
export const missedBy = (q: number, unreached: number) => 1 - q + q * unreached;

/** q' = q·(1 − A) / (1 − q·A), for such an asker. */
export const carried = (q: number, unreached: number) =>
  unreached === 0 ? 0 : (q * unreached) / missedBy(q, unreached);

/** A product of chances without one of its factors. A product of 0 stays 0. */
export const withoutFactor = (product: number, factor: number) =>
  product < factor ? product / factor : +(product > 0);
