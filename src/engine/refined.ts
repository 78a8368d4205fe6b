import { askAll } from './algorithm2.js';
import type { Ceiling } from './ceiling.js';
import { UNKNOWN, type Knowledge } from './knowledge.js';
import { scratchFor, type Scratch } from './scratch.js';
import { termOf, type Footprint, type Worth } from './worth.js';

// A `miss` is a product of chances not to be reached, from which one factor must be taken out again. A factor of 0
// cannot be divided out, so the first one flips the sign instead, and only the second makes the product 0.
const withFactor = (miss: number, factor: number) => (factor !== 0 ? miss * factor : miss > 0 ? -miss : 0);
const withoutFactor = (miss: number, factor: number) =>
  factor === 0 ? Math.max(0, -miss) : miss < 0 ? 0 : Math.min(1, miss / factor);
const chanceOf = (miss: number) => (miss < 0 ? 1 : 1 - miss);

/**
 * P_i(v) for one initiator: the chance that v is within i joined edges of them, by messages that never turn straight
 * back. Exact for k ≤ 2 and on trees. At i = k it leaves out the participants, whom that hop cannot improve.
 */
export class Spread {
  readonly #scratch: Scratch;
  readonly #miss: Float64Array[] = [];
  /** The users within i hops are the first `#ends[i]` of the scratch queue. */
  readonly #ends = [1];

  /** The spread, up to `depth` hops, is valid only inside `use`, which must walk no graph itself. */
  static of<T>(known: Knowledge, initiator: number, use: (spread: Spread) => T, depth = known.k): T {
    const spread = new Spread(known, initiator, depth);
    try {
      return use(spread);
    } finally {
      spread.#release();
    }
  }

  private constructor(
    private readonly known: Knowledge,
    private readonly initiator: number,
    private readonly depth: number,
  ) {
    this.#scratch = scratchFor(known.graph);
    this.#scratch.queue[0] = initiator;
    this.#scratch.seen[initiator] = 1;
    for (let hop = 1; hop <= depth; hop++) {
      this.#miss[hop] = this.#scratch.miss(hop);
      const isCrowded = hop === 2 && hop === known.k && this.#scratch.isCrowded(0, this.#ends[1]);
      this.#ends.push(isCrowded ? this.#crowdedSecondPass() : this.#pass(hop));
      this.#miss[hop][initiator] = 0;
      this.#scratch.askers += this.#ends[hop - 1];
    }
  }

  /** The revenue that the game adds if it starts. */
  revenue(worth: Worth): number {
    const { queue } = this.#scratch;
    let revenue = worth.drops[0] * worth.unreached(0, this.initiator);
    for (let hop = 1; hop <= this.depth; hop++) {
      const miss = this.#miss[hop];
      let reached = 0;
      for (let index = 0, end = this.#ends[hop]; index < end; index++) {
        reached += chanceOf(miss[queue[index]]) * worth.unreached(hop, queue[index]);
      }
      revenue += worth.drops[hop] * reached;
    }
    return revenue;
  }

  /** At least what the hops past its depth add to that. */
  rest(worth: Worth, ceiling: Ceiling): number {
    const { initiator, depth } = this;
    const users = this.#scratch.queue.subarray(0, this.#ends[depth]);
    const chances = this.#scratch.values;
    for (let index = 0; index < users.length; index++) chances[index] = this.#within(depth, users[index]);
    return worth.at(depth + 1, initiator) + ceiling.from(depth + 1, { users, chances }, users.subarray(0, 1));
  }

  /** The new or promoted participants that it brings to each hop if it starts. */
  participants(worth: Worth): number[] {
    const { queue } = this.#scratch;
    return this.#ends.map((end, hop) => {
      let sum = 0;
      for (let index = 0; index < end; index++) {
        const user = queue[index];
        sum += Math.max(0, this.#within(hop, user) - this.#within(hop - 1, user)) * worth.unreached(hop, user);
      }
      return sum;
    });
  }

  /** @param chance That the game starts. */
  footprint(chance: number): Footprint {
    const { queue } = this.#scratch;
    const most = this.#ends.reduce((sum, end) => sum + end);
    const cells = new Uint32Array(most);
    const terms = new Float64Array(most);
    let count = 0;
    for (const [hop, end] of this.#ends.entries()) {
      for (let index = 0; index < end; index++) {
        const user = queue[index];
        const within = this.known.hop[user] > hop ? chance * this.#within(hop, user) : 0;
        if (within === 0) continue;
        cells[count] = user * 8 + hop;
        terms[count++] = termOf(within);
      }
    }
    return { cells: cells.slice(0, count), terms: terms.slice(0, count) };
  }

  /** The users who may come to ask their friends. The spread changes only when one of their edges does. */
  askers(): Int32Array {
    return this.#scratch.queue.slice(0, this.#ends[this.known.k - 1] ?? 0);
  }

  #within(hop: number, user: number): number {
    return hop > 0 ? chanceOf(this.#miss[hop][user]) : Number(hop === 0 && user === this.initiator);
  }

  /** Fills in one hop from the one before it, and returns the new end of the queue. */
  #pass(hop: number): number {
    const { graph, state, deadEnd, knowsOutsider, hop: hopNow, k } = this.known;
    const { offsets, friends, slotProbability, slotMask } = graph;
    const { queue, seen } = this.#scratch;
    const miss = this.#miss[hop];
    const isLast = hop === k;
    const askers = this.#ends[hop - 1];
    let end = askers;
    for (let index = 0; index < askers; index++) {
      const asker = queue[index];
      if (isLast && deadEnd[asker]) continue;
      const chance = this.#within(hop - 1, asker);
      // Within one hop, nothing has come from anyone but the initiator.
      const hasEcho = hop > 2 && index > 0;
      const hasStates = !isLast || knowsOutsider[asker] === 1;
      for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
        const friend = friends[slot];
        if (isLast && hopNow[friend] <= k) continue;
        const q = hasStates && state[slot] !== UNKNOWN ? state[slot] & 1 : slotProbability[slot & slotMask];
        if (q === 0) continue;
        const factor = 1 - q * (hasEcho && seen[friend] ? this.#leavingOut(hop - 1, asker, friend, q) : chance);
        if (factor === 1) continue;
        miss[friend] = withFactor(miss[friend], factor);
        queue[end] = friend;
        end += 1 - seen[friend];
        seen[friend] = 1;
      }
    }
    return end;
  }

  /** `#pass` for k = 2. No factor is taken out of the last hop's products, so plain multiplying will do. */
  #crowdedSecondPass(): number {
    const { graph, deadEnd } = this.known;
    const { queue, seen } = this.#scratch;
    const miss = this.#miss[2];
    let end = this.#ends[1];
    for (let index = 0; index < end; index++) {
      if (!deadEnd[queue[index]]) askAll(this.known, queue[index], this.#within(1, queue[index]), miss);
    }
    for (let user = 0; user < graph.userCount; user++) {
      queue[end] = user;
      end += +(miss[user] !== 1) & (1 - seen[user]);
    }
    return end;
  }

  /**
   * P_hop(asker), leaving out what came from `friend`. That is the friend's message of the hop before, which leaves out
   * the asker's of the hop before that, and so on: rebuilding the chain saves storing a message for each edge.
   */
  #leavingOut(hop: number, asker: number, friend: number, q: number): number {
    if (friend === this.initiator) return 0;
    let message = chanceOf(this.#miss[1][hop & 1 ? asker : friend]);
    for (let step = 2; step <= hop; step++) {
      message = 1 - withoutFactor(this.#miss[step][(hop - step) & 1 ? friend : asker], 1 - q * message);
    }
    return message;
  }

  #release(): void {
    const { queue, seen } = this.#scratch;
    for (let hop = 1; hop <= this.depth; hop++) {
      const miss = this.#miss[hop];
      for (let index = 0, end = this.#ends[hop]; index < end; index++) miss[queue[index]] = 1;
    }
    for (let index = 0, end = this.#ends[this.depth]; index < end; index++) seen[queue[index]] = 0;
  }
}

export function refinedGain(known: Knowledge, worth: Worth, user: number): number {
  return known.graph.acceptance[user] * Spread.of(known, user, (spread) => spread.revenue(worth));
}

export function refinedBound(known: Knowledge, worth: Worth, user: number, depth: number, ceiling: Ceiling): number {
  const most = Spread.of(known, user, (spread) => spread.revenue(worth) + spread.rest(worth, ceiling), depth);
  return known.graph.acceptance[user] * most;
}
