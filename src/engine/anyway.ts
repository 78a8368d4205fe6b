import { bytesOf } from './graph.js';
import type { Knowledge } from './knowledge.js';
import { Revertible } from './revertible.js';

/** How the chances moved from one `base` to the next, so that the bounds can follow without starting again. */
export interface Change {
  /** The base before it. */
  from: number;
  /** By hop, for 0 < hop < k: the users whose chance at that hop, or whose q' for the next, may have moved. */
  moved: number[][];
  /** The users who have become likelier to stay unreached at hop k, and by how much. */
  risen: { users: number[]; amounts: number[] };
}

/**
 * What happens anyway, without another invitation: 1 − A_j(v) of docs/model.md for every hop and user, and the q' that
 * follow from it. It holds the numbers; `Flights` computes them.
 */
export class Anyway {
  /** `unreached[j][v]` is the chance that v stays further out than hop j. Write it through `set`. */
  readonly unreached: Float64Array[];
  /** The first hop, up to k − 2, at which a user may be reached; otherwise k. Nothing can come back from them sooner. */
  readonly earliest: Uint8Array;
  /** The users whose invitation is pending. */
  pending: ReadonlySet<number> = new Set();
  /** The items of the list that is being made, which count as pending until `dropSupposed`. */
  supposed: number[] = [];
  /** Goes up when the chances change for good, and not for the length of a list. */
  base = 0;
  /** What led to this base, unless the chances were all set anew. */
  lastChange: Change | undefined;
  /** Goes up whenever the chances change. */
  version = 0;

  readonly #levels: Revertible[];

  constructor(private readonly known: Knowledge) {
    const { userCount } = known.graph;
    this.#levels = Array.from({ length: known.k + 1 }, () => new Revertible(userCount));
    this.unreached = this.#levels.map(({ values }) => values);
    this.earliest = new Uint8Array(userCount);
  }

  get byteLength(): number {
    return bytesOf(this.earliest, ...this.#levels);
  }

  /** Sets the chances to those with nothing in flight: 0 from a participant's hop on, and otherwise 1. */
  reset(): void {
    const { hop: hopNow, k } = this.known;
    for (const [hop, values] of this.unreached.entries()) {
      for (let user = 0; user < values.length; user++) values[user] = +(hopNow[user] > hop);
    }
    for (let user = 0; user < this.earliest.length; user++)
      this.earliest[user] = hopNow[user] <= k - 2 ? hopNow[user] : k;
  }

  set(hop: number, user: number, unreached: number): void {
    if (this.supposed.length > 0) this.#levels[hop].setForNow(user, unreached);
    else this.unreached[hop][user] = unreached;
    if (hop <= this.known.k - 2) this.#findEarliest(user);
  }

  /** Call it after a batch of `set`s outside a list. */
  rebase(change?: Change): void {
    this.lastChange = change;
    this.base++;
    this.version++;
  }

  /** Call it before the `set`s that an item of a list brings. */
  suppose(user: number): void {
    this.supposed.push(user);
    this.version++;
  }

  dropSupposed(): void {
    if (this.supposed.length === 0) return;
    const restored = this.#levels.map((level) => level.revert());
    for (let hop = 0; hop <= this.known.k - 2; hop++) for (const user of restored[hop]) this.#findEarliest(user);
    this.supposed = [];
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
    let unreached = this.unreached[0][hop & 1 ? friend : user];
    for (let step = 1; step <= hop; step++) {
      unreached = withoutFactor(this.unreached[step][(hop - step) & 1 ? friend : user], missedBy(q, unreached));
    }
    return unreached;
  }

  #findEarliest(user: number): void {
    const { k } = this.known;
    let hop = 0;
    while (hop <= k - 2 && this.unreached[hop][user] === 1) hop++;
    this.earliest[user] = hop <= k - 2 ? hop : k;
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
