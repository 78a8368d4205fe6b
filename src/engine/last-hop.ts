import { carried, type Anyway } from './anyway.js';
import { perTopology } from './graph.js';
import { ASSUMED, JOINED, qAt, UNKNOWN, type Knowledge } from './knowledge.js';
import type { Worth } from './worth.js';

/** The users who ask their friends at a hop, and the chance that each does. */
export interface Askers {
  users: Int32Array;
  chances: Float64Array;
}

/**
 * Hop k of one game, as a list of tries: a user, and the chance q'·P that one asker draws them in. It is by far the
 * largest hop, and only those who take no part count in it, so the tries at participants mean nothing.
 *
 * On a large network, a number for each user is too much for the processor's caches, and most users are tried only once.
 * So a bit for each finds those who are tried again, and only they get a product. If the askers have more edges than
 * there are users, the game is crowded: all get a product at once, and `close` lists one try for each.
 */
export class LastHop {
  /** The tries, up to `count`. They are one longer than needed, so that a loop can write first and decide afterwards. */
  readonly users: Int32Array;
  readonly chances: Float64Array;
  count = 0;
  /** Π (1 − chance) by user while a sum or a crowded game is under way, and otherwise 1. */
  readonly #misses: Float64Array;
  /** For each 32 users: a word of bits for those tried, and one for those tried again. */
  readonly #tried: Int32Array;
  /** The positions of the tries at the latter. */
  readonly #repeats: Int32Array;
  #isCrowded = false;

  constructor(userCount: number) {
    this.users = new Int32Array(userCount + 1);
    this.chances = new Float64Array(userCount + 1);
    this.#misses = new Float64Array(userCount).fill(1);
    this.#tried = new Int32Array(2 * Math.ceil(userCount / 32));
    this.#repeats = new Int32Array(userCount + 1);
  }

  /** Starts again, with room for a try over each edge of these askers, and one more. */
  open({ graph }: Knowledge, askers: Int32Array): void {
    const { offsets, userCount } = graph;
    let edges = 0;
    for (let index = 0; index < askers.length && edges < userCount; index++) {
      edges += offsets[askers[index] + 1] - offsets[askers[index]];
    }
    this.#isCrowded = edges >= userCount;
    this.count = 0;
  }

  add(user: number, chance: number): void {
    if (this.#isCrowded) this.#misses[user] *= 1 - chance;
    else if (chance > 0) {
      this.users[this.count] = user;
      this.chances[this.count++] = chance;
    }
  }

  /** Adds the askers' tries at all their friends but the initiator. */
  ask(worth: Worth, initiator: number, { users, chances }: Askers): void {
    const { known, anyway } = worth;
    const missOfInitiator = this.#misses[initiator];
    for (let index = 0; index < users.length; index++) {
      const asker = users[index];
      if (chances[index] === 0 || !canAsk(worth, asker)) continue;
      // From an asker whom nothing reaches anyway, q' is q.
      if (anyway && anyway.unreached[known.k - 1][asker] < 1)
        this.#askInFlight(known, anyway, initiator, asker, chances[index]);
      else if (this.#isCrowded) askInCrowd(known, asker, chances[index], this.#misses);
      else this.#askPlainly(known, initiator, asker, chances[index]);
    }
    this.#misses[initiator] = missOfInitiator;
  }

  /** Ends the adding of tries, as `merge` does, but leaves each with its own chance. */
  close(): void {
    if (!this.#isCrowded) return;
    const { users, chances } = this;
    const misses = this.#misses;
    let count = 0;
    for (let user = 0; user < misses.length; user++) {
      users[count] = user;
      chances[count] = 1 - misses[user];
      count += +(misses[user] < 1);
    }
    misses.fill(1);
    this.count = count;
  }

  /** After `merge`: Σ chance·(1 − A_k), or how many users the tries bring in who would not come anyway. */
  reached({ known, anyway }: Worth): number {
    const { users, chances, count } = this;
    const { hop, k } = known;
    let sum = 0;
    if (anyway) {
      const unreached = anyway.unreached[k];
      for (let index = 0; index < count; index++) sum += chances[index] * unreached[users[index]];
    } else for (let index = 0; index < count; index++) sum += chances[index] * ((k - hop[users[index]]) >>> 31);
    return sum;
  }

  /**
   * Turns each try's chance into the chance that it is the first at its user to succeed, so that a user's add up to
   * 1 − Π (1 − chance). The tries at the users in `without` get 0.
   */
  merge(without: Int32Array = NOBODY): void {
    if (this.#isCrowded) {
      for (let index = 0; index < without.length; index++) this.#misses[without[index]] = 1;
      return this.close();
    }
    const { users, chances, count } = this;
    const [misses, repeats] = [this.#misses, this.#repeats];
    const tried = this.#tried.fill(0);
    for (let index = 0; index < without.length; index++) {
      tried[(without[index] >> 5) << 1] |= 1 << without[index];
      misses[without[index]] = 0;
    }
    markTried(tried, users, count);
    const repeated = findRepeats(tried, users, count, repeats);
    for (let at = 0; at < repeated; at++) {
      const index = repeats[at];
      const miss = misses[users[index]];
      misses[users[index]] = miss * (1 - chances[index]);
      chances[index] *= miss;
    }
    for (let at = 0; at < repeated; at++) misses[users[repeats[at]]] = 1;
    for (let index = 0; index < without.length; index++) misses[without[index]] = 1;
  }

  #askPlainly(known: Knowledge, initiator: number, asker: number, chance: number): void {
    const { offsets, friends, slotProbability, slotMask } = known.graph;
    const { users, chances } = this;
    const hasStates = known.knowsOutsider[asker] === 1;
    let { count } = this;
    for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
      const q = hasStates ? qAt(known, slot, true) : slotProbability[slot & slotMask];
      const friend = (users[count] = friends[slot]);
      chances[count] = q * chance;
      if (q > 0 && friend !== initiator) count++;
    }
    this.count = count;
  }

  #askInFlight(known: Knowledge, anyway: Anyway, initiator: number, asker: number, chance: number): void {
    const { graph, k } = known;
    const { offsets, friends, slotProbability, slotMask } = graph;
    const { earliest } = anyway;
    const { users, chances } = this;
    const misses = this.#isCrowded ? this.#misses : undefined;
    const unreached = anyway.unreached[k - 1][asker];
    const hasStates = known.knowsOutsider[asker] === 1;
    let { count } = this;
    for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
      const friend = friends[slot];
      const q = hasStates ? qAt(known, slot, true) : slotProbability[slot & slotMask];
      const draws =
        carried(q, earliest[friend] <= k - 2 ? anyway.leavingOut(k - 1, asker, friend, q) : unreached) * chance;
      if (misses) misses[friend] *= 1 - draws;
      else if (draws > 0 && friend !== initiator) {
        users[count] = friend;
        chances[count++] = draws;
      }
    }
    this.count = count;
  }
}

const NOBODY = new Int32Array(0);

function markTried(tried: Int32Array, users: Int32Array, count: number): void {
  for (let index = 0; index < count; index++) {
    const word = (users[index] >> 5) << 1;
    const bit = 1 << users[index];
    tried[word + 1] |= tried[word] & bit;
    tried[word] |= bit;
  }
}

/** Lists the positions of the tries at users who are tried again, and returns how many there are. */
function findRepeats(tried: Int32Array, users: Int32Array, count: number, repeats: Int32Array): number {
  let found = 0;
  for (let index = 0; index < count; index++) {
    repeats[found] = index;
    found += (tried[((users[index] >> 5) << 1) + 1] >> users[index]) & 1;
  }
  return found;
}

/** False if the user's asking at the last hop is known to bring nobody new. */
export function canAsk({ known, anyway }: Worth, user: number): boolean {
  return known.deadEnd[user] === 0 && (!anyway || anyway.unreached[known.k - 1][user] > 0);
}

/** A look-up in place of a branch that the processor could not predict. */
const FACTOR_BY_STATE = new Float64Array(ASSUMED + 1).fill(1);

function askInCrowd(known: Knowledge, asker: number, chance: number, misses: Float64Array): void {
  const { graph, state, knowsOutsider } = known;
  const { offsets, friends, slotProbability, slotMask } = graph;
  const hasStates = knowsOutsider[asker] === 1;
  const last = offsets[asker + 1];
  let slot = offsets[asker];
  if (slotMask !== 0) {
    if (hasStates) for (; slot < last; slot++) misses[friends[slot]] *= 1 - qAt(known, slot, true) * chance;
    else for (; slot < last; slot++) misses[friends[slot]] *= 1 - slotProbability[slot] * chance;
    return;
  }
  const factor = 1 - slotProbability[0] * chance;
  if (!hasStates) for (; slot < last; slot++) misses[friends[slot]] *= factor;
  else {
    const factors = FACTOR_BY_STATE;
    factors[UNKNOWN] = factor;
    factors[JOINED] = 1 - chance;
    for (; slot < last; slot++) misses[friends[slot]] *= factors[state[slot]];
  }
}

/** The one `LastHop` that all campaigns on a network share in this thread. Read its results before the next `open`. */
export const lastHopFor = perTopology((userCount) => new LastHop(userCount));
