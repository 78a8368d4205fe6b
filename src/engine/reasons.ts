import { bytesOf } from './graph.js';
import { qAt } from './knowledge.js';
import { rounded, type Ranked } from './ranking.js';
import { spreadFor } from './spread.js';
import type { Worth } from './worth.js';

export interface Recommendation extends Ranked {
  /** The refined gain. */
  expectedRevenue: number;
  acceptance: number;
  /** Expected new or promoted participants at each hop. */
  expectedByHop: number[];
  /** What `expectedRevenue` would be higher by, with nothing in flight and nobody above in the list. */
  overlapCost: number;
  /** The hop at which the user takes part already, or null. */
  currentHop: number | null;
  /** Whether a game's unreported edges may bring in someone whom this user's game may bring in too. */
  restsOnOpenGames: boolean;
}

/** A difference below this share of the figures that it is taken from is only their rounding. */
const NOISE = 1e-12;

/** Works out the figures that go with a pick. All come from the refined estimator, whatever the strategy. */
export class Reasons {
  /** For each user, the first hop at which an unreported edge of a game may bring them in; and the moment it is for. */
  #openHops: Uint8Array | undefined;
  #moment = -1;

  constructor(private readonly plain: Worth) {}

  get byteLength(): number {
    return bytesOf(this.#openHops);
  }

  /** @param openAskers The participants below hop k who have an unknown edge. */
  of({ user, gain }: Ranked, worth: Worth, openAskers: readonly number[]): Recommendation {
    const { graph, hop: hopNow, k } = worth.known;
    const acceptance = graph.acceptance[user];
    const spread = spreadFor(graph);
    const reachedFrom = (start: number) => {
      spread.follow(worth, user, { start });
      return Array.from(worth.drops, (_, hop) => acceptance * spread.reached(hop));
    };
    // Of those whom the game brings within a hop, some end up nearer: those whom it would bring there from a hop later.
    const [nearer, within] = [reachedFrom(1), reachedFrom(0)];
    const expectedRevenue = within.reduce((sum, count, hop) => sum + worth.drops[hop] * count, 0);
    const alone = worth.anyway ? acceptance * spread.follow(this.plain, user).revenue() : expectedRevenue;
    return {
      user,
      gain,
      expectedRevenue: rounded(expectedRevenue),
      acceptance,
      expectedByHop: within.map((count, hop) => difference(count, nearer[hop])),
      overlapCost: difference(alone, expectedRevenue),
      currentHop: hopNow[user] <= k ? hopNow[user] : null,
      restsOnOpenGames: openAskers.length > 0 && spread.meets(this.#openHopsOf(openAskers)),
    };
  }

  /** A breadth-first search from the askers, over the edges that may join, to the users whom that would bring nearer. */
  #openHopsOf(openAskers: readonly number[]): Uint8Array {
    const { known } = this.plain;
    const { graph, hop: hopNow, moment, k } = known;
    const { offsets, friends } = graph;
    const hops = (this.#openHops ??= new Uint8Array(graph.userCount));
    if (this.#moment === moment) return hops;
    this.#moment = moment;
    hops.fill(k + 1);
    let frontier: number[] = [];
    for (let hop = 1; hop <= k; hop++) {
      const next: number[] = [];
      const ask = (asker: number) => {
        for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
          const friend = friends[slot];
          if (hops[friend] <= hop || hopNow[friend] <= hop || qAt(known, slot, true) === 0) continue;
          hops[friend] = hop;
          if (hop < k) next.push(friend);
        }
      };
      for (const asker of openAskers) if (hopNow[asker] === hop - 1) ask(asker);
      for (const asker of frontier) ask(asker);
      frontier = next;
    }
    return hops;
  }
}

function difference(whole: number, part: number): number {
  return whole - part > NOISE * whole ? rounded(whole - part) : 0;
}
