import { Anyway } from './anyway.js';
import type { Ceiling } from './ceiling.js';
import { bytesOf, perTopology } from './graph.js';
import { JOINED, UNKNOWN, type Knowledge } from './knowledge.js';
import type { GainEstimator } from './layer.js';
import { bitsAtEdge, keyOf, Stream } from './random.js';
import type { Worth } from './worth.js';

const LANES = 32;

/** Up to 32 samples, each in a bit of its own, so that one breadth-first search serves them all. */
interface Batch {
  key: number;
  /** The bits in use. */
  lanes: number;
  /** By hop and user: the samples in which the user is within that hop anyway. Empty until something is in flight. */
  anyway: Int32Array[];
}

/** The users whom a search has just reached, and the samples in which it has. */
interface Frontier {
  users: number[];
  lanes: number[];
}

/**
 * The gain averaged over seeded samples of the unknown edges and of the pending answers. Each falls in a sample by the
 * seed alone, so all users meet the same samples, and a new game meets the very edges that those in flight do.
 */
export class MonteCarlo implements GainEstimator {
  readonly isSampled = true;
  readonly isLayered = false;
  readonly #batches: Batch[] = [];
  /** The shares of the samples in which users are reached anyway, and which invitations they take in. */
  #sampled: { anyway: Anyway; worth: Worth; base: number; supposed: number[]; supposedSeen: number } | undefined;

  constructor(
    seed: number,
    private readonly samples: number,
  ) {
    for (let first = 0; first < samples; first += LANES) {
      const lanes = (-1 >>> (LANES - Math.min(LANES, samples - first))) | 0;
      this.#batches.push({ key: keyOf(seed, Stream.samples, first), lanes, anyway: [] });
    }
  }

  get byteLength(): number {
    return bytesOf(this.#sampled?.anyway) + this.#batches.length * bytesOf(...this.#batches[0].anyway);
  }

  gainOf(worth: Worth, user: number): number {
    return worth.known.graph.acceptance[user] * this.#meanUpTo(worth, user, worth.known.k);
  }

  boundOf(worth: Worth, user: number, depth: number, ceiling: Ceiling): number {
    const most = this.#meanUpTo(worth, user, depth) + worth.at(depth + 1, user) + ceiling.total(depth + 1);
    return worth.known.graph.acceptance[user] * most;
  }

  /** Plays what is in flight in every sample. The bounds need these shares, as samples differ from the true chances. */
  ownWorth(given: Worth): Worth {
    const { known, anyway: inFlight } = given;
    if (!inFlight) return given;
    if (!this.#sampled) {
      const anyway = new Anyway(known);
      this.#sampled = { anyway, worth: given.given(anyway), base: NaN, supposed: [], supposedSeen: 0 };
    }
    const sampled = this.#sampled;
    const { anyway } = sampled;
    const { base, pending, supposed } = inFlight;
    const isCurrent = sampled.base === base && sampled.supposed === supposed;
    if (isCurrent && sampled.supposedSeen === supposed.length) return sampled.worth;
    if (!isCurrent) {
      anyway.clear();
      for (const batch of this.#batches) batch.anyway = anyway.unreached.map(({ length }) => new Int32Array(length));
    }
    const starters = isCurrent ? supposed.slice(sampled.supposedSeen) : [...known.initiators, ...pending, ...supposed];
    for (const batch of this.#batches) this.#playAnyway(known, batch, starters, anyway);
    anyway.rebase();
    Object.assign(sampled, { base, supposed, supposedSeen: supposed.length });
    return sampled.worth;
  }

  /** Adds these users' games to a batch, in the samples in which they accept. */
  #playAnyway(known: Knowledge, batch: Batch, users: number[], anyway: Anyway): void {
    const accepts = (user: number) =>
      bitsAtEdge(batch.key, user, user, known.hop[user] === 0 ? 1 : known.graph.acceptance[user], batch.lanes);
    search(known, batch, true, { users, lanes: users.map(accepts) }, known.k, (depth, user, lanes) => {
      for (let hop = depth; hop <= known.k; hop++) {
        const left =
          Math.round(anyway.unreached[hop][user] * this.samples) - countBits(lanes & ~batch.anyway[hop][user]);
        anyway.set(hop, user, left / this.samples);
        batch.anyway[hop][user] |= lanes;
      }
    });
  }

  /** What the game adds at the hops up to `deepest`, on average. */
  #meanUpTo(worth: Worth, initiator: number, deepest: number): number {
    const { known, drops } = worth;
    const isInFlight = worth.anyway !== undefined;
    // Whole numbers, so that the order of the sums does not matter.
    const reached = new Float64Array(deepest + 1);
    for (const batch of this.#batches) {
      search(known, batch, isInFlight, { users: [initiator], lanes: [batch.lanes] }, deepest, (depth, user, lanes) => {
        for (let hop = depth; hop <= deepest && hop < known.hop[user]; hop++) {
          reached[hop] += countBits(isInFlight ? lanes & ~batch.anyway[hop][user] : lanes);
        }
      });
    }
    return reached.reduce((sum, count, hop) => sum + drops[hop] * count, 0) / this.samples;
  }
}

/** For each user: the samples in which a search has reached them, then those in which it did at the current hop. */
const wordsFor = perTopology((userCount) => new Int32Array(2 * userCount));

/**
 * Searches outwards in a batch of samples, and calls `onReached` with the samples in which a user is first reached at a
 * depth. In flight it stops where a user is that near anyway. At hop k it leaves out the participants, unless in flight.
 */
function search(
  known: Knowledge,
  { key, anyway }: Batch,
  isInFlight: boolean,
  starters: Frontier,
  deepest: number,
  onReached: (depth: number, user: number, lanes: number) => void,
): void {
  const { graph, state, hop, deadEnd, k } = known;
  const { offsets, friends, slotProbability, slotMask } = graph;
  const words = wordsFor(graph);
  const reached = [...starters.users];
  let { users, lanes } = starters;
  for (let index = 0; index < users.length; index++) words[2 * users[index]] |= lanes[index];
  for (let depth = 1; ; depth++) {
    for (let index = 0; index < users.length; index++) onReached(depth - 1, users[index], lanes[index]);
    if (depth > deepest) break;
    const next: number[] = [];
    const isPlainLast = depth === k && !isInFlight;
    for (let index = 0; index < users.length; index++) {
      const asker = users[index];
      if (isPlainLast && deadEnd[asker]) continue;
      for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
        const friend = friends[slot];
        if (isPlainLast && hop[friend] <= k) continue;
        let fresh = lanes[index] & ~words[2 * friend];
        if (isInFlight) fresh &= ~anyway[depth][friend];
        if (state[slot] === UNKNOWN) fresh = bitsAtEdge(key, asker, friend, slotProbability[slot & slotMask], fresh);
        else if (state[slot] !== JOINED) continue;
        if (fresh === 0) continue;
        if (words[2 * friend] === 0) reached.push(friend);
        if (words[2 * friend + 1] === 0) next.push(friend);
        words[2 * friend] |= fresh;
        words[2 * friend + 1] |= fresh;
      }
    }
    users = next;
    lanes = next.map((friend) => words[2 * friend + 1]);
    for (const friend of next) words[2 * friend + 1] = 0;
  }
  for (const user of reached) words[2 * user] = 0;
}

function countBits(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
