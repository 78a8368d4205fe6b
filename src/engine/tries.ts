import { qAt, type Knowledge } from './knowledge.js';

/** The edges over which some askers may draw a friend in, asker by asker. The first entry stands for the initiator. */
export interface Tries {
  readonly initiator: number;
  readonly askers: readonly number[];
  /** Where each asker's entries end. */
  readonly ends: readonly number[];
  /** The friend who is asked, and the edge's q, which is above 0. No entry but the first is for the initiator. */
  readonly users: Int32Array;
  readonly q: Float64Array;
  repeats?: Repeats;
}

/** The tries at users who are tried more than once, or who count as tried already. */
export interface Repeats {
  positions: Int32Array;
  /** Beside each position, a small number for its user. Those who count as tried already have the first. */
  numbers: Int32Array;
  /** How many users have a number, and how many of them count as tried already. */
  numbered: number;
  without: number;
}

/** Keeping more lists than this gains nothing, as the older ones have left the cache. */
const MOST_KEPT = 12;

/**
 * Lists tries, and keeps the latest lists while ψ stands still. A user in a wave needs the same list several times: for
 * the gain, again after the items before them, for the reasons, and to put their game in flight.
 */
export class TryLists {
  /** The kept lists lie one after another in these. They have a place to spare, so a loop can write first and decide afterwards. */
  readonly #users: Int32Array;
  readonly #q: Float64Array;
  #used = 0;
  /** How many lists have been made since it last started again from the front, over the oldest. */
  #made = 0;
  #kept: (Tries & { start: number })[] = [];
  #keptFor: { known: Knowledge; moment: number } | undefined;
  /** For each 32 users: a word of bits for those tried, and one for those tried again. */
  readonly #tried: Int32Array;
  readonly #positions: Int32Array;

  constructor(userCount: number) {
    this.#users = new Int32Array(userCount + 1);
    this.#q = new Float64Array(userCount + 1);
    this.#tried = new Int32Array(2 * Math.ceil(userCount / 32));
    this.#positions = new Int32Array(userCount + 1);
  }

  /** @param edges At least how many the askers have, and fewer than there are users. */
  of(known: Knowledge, initiator: number, askers: number[], edges: number): Tries {
    const isCurrent = this.#keptFor?.known === known && this.#keptFor.moment === known.moment;
    const isSame = (tries: Tries) =>
      tries.initiator === initiator &&
      tries.askers.length === askers.length &&
      tries.askers.every((asker, index) => asker === askers[index]);
    const kept = isCurrent && this.#kept.find(isSame);
    if (kept) return kept;
    if (!isCurrent) [this.#kept, this.#keptFor] = [[], { known, moment: known.moment }];
    if (!isCurrent || this.#made === MOST_KEPT || this.#used + edges >= this.#users.length) this.#made = this.#used = 0;
    const start = this.#used;
    this.#kept = this.#kept.filter((old) => old.start > start + edges || old.start + old.users.length <= start);
    this.#made++;
    const [users, q] = [this.#users.subarray(start), this.#q.subarray(start)];
    let count = 1;
    users[0] = initiator;
    const ends = askers.map((asker) => (count = listEdges(known, asker, users, q, count)));
    const tries = { start, initiator, askers, ends, users: users.subarray(0, count), q: q.subarray(0, count) };
    this.#kept.push(tries);
    this.#used += count;
    return tries;
  }

  /**
   * They are found by a bit for each user, which stays in the processor's caches where a number would not.
   * @param without Nobody, or the same users each time for these tries. Those of an earlier call may stay in the result.
   */
  repeatsOf(tries: Pick<Tries, 'users' | 'repeats'>, without: Int32Array): Repeats {
    if (tries.repeats && tries.repeats.without >= without.length) return tries.repeats;
    const tried = this.#tried.fill(0);
    markTried(tried, without);
    markTried(tried, tries.users);
    const positions = this.#positions.slice(0, findRepeats(tried, tries.users, this.#positions));
    const numbers = new Int32Array(positions.length);
    const numbered = numberRepeats(tries.users, positions, without, numbers);
    return (tries.repeats = { positions, numbers, numbered, without: without.length });
  }
}

/** Writes an asker's tries from position `count` on, and returns where they end. */
function listEdges(known: Knowledge, asker: number, users: Int32Array, qs: Float64Array, count: number): number {
  const { offsets, friends, slotProbability, slotMask } = known.graph;
  const initiator = users[0];
  const hasStates = known.knowsOutsider[asker] === 1;
  for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
    const q = (qs[count] = hasStates ? qAt(known, slot, true) : slotProbability[slot & slotMask]);
    const friend = (users[count] = friends[slot]);
    if (q > 0 && friend !== initiator) count++;
  }
  return count;
}

function markTried(tried: Int32Array, users: Int32Array): void {
  for (let index = 0; index < users.length; index++) {
    const user = users[index];
    const word = (user >> 5) << 1;
    const before = tried[word];
    tried[word] = before | (1 << user);
    tried[word + 1] |= before & (1 << user);
  }
}

/** Lists the positions of the tries at users who are tried again, and returns how many there are. */
function findRepeats(tried: Int32Array, users: Int32Array, positions: Int32Array): number {
  let found = 0;
  for (let index = 0; index < users.length; index++) {
    const user = users[index];
    positions[found] = index;
    found += (tried[((user >> 5) << 1) + 1] >> user) & 1;
  }
  return found;
}

/** Numbers the users at these positions, after those of `without`, and returns how many numbers it has given. */
function numberRepeats(users: Int32Array, positions: Int32Array, without: Int32Array, numbers: Int32Array): number {
  // A hash table, at most half full, of pairs: a user, and their number plus 1.
  const shift = Math.clz32(positions.length + without.length + 1) - 1;
  const table = new Int32Array(2 << (32 - shift));
  let numbered = 0;
  for (let at = -without.length; at < positions.length; at++) {
    const user = at < 0 ? without[~at] : users[positions[at]];
    let pair = (Math.imul(user, 0x9e3779b1) >>> shift) << 1;
    while (table[pair + 1] !== 0 && table[pair] !== user) pair = (pair + 2) & (table.length - 1);
    table[pair] = user;
    table[pair + 1] ||= ++numbered;
    if (at >= 0) numbers[at] = table[pair + 1] - 1;
  }
  return numbered;
}
