import { isIn, type Anyway } from './anyway.js';
import { perTopology, type Graph } from './graph.js';
import { ASSUMED, JOINED, qAt, UNKNOWN, type Knowledge } from './knowledge.js';
import { sumAt, sumPast } from './lookups.js';
import { TryLists, type Repeats, type Tries } from './tries.js';
import type { Worth } from './worth.js';

/** The users who ask their friends at a hop, and the chance that each does. */
export interface Askers {
  users: Int32Array;
  chances: Float64Array;
}

/** All that the chances of a list of tries depend on. */
interface Weighed {
  tries: Tries;
  asking: number[];
  anyway: Anyway | undefined;
  version: number | undefined;
}

const NOBODY = new Int32Array(0);

/**
 * Hop k of one game, as a list of tries: a user, and the chance q'·P that one asker draws them in. It is by far the
 * largest hop, and only those who take no part count in it, so the tries at participants mean nothing.
 *
 * On a large network, a number for each user is too much for the processor's caches, and most users are tried only once.
 * So only those who are tried again get a product. If the askers have more edges than there are users, the game is
 * crowded: all get a product at once, and `close` lists one try for each.
 */
export class LastHop {
  /** The tries, up to `count`. */
  users: Int32Array;
  readonly chances: Float64Array;
  count = 0;
  /** `users`, unless those of `#tries` are. One longer than needed, so that a loop can write first and decide afterwards. */
  readonly #ownUsers: Int32Array;
  readonly #lists: TryLists;
  #tries: Tries | undefined;
  /** For this game and the one before. They are often the same: a pick's gain, and then its place in a list. */
  #weighed: Weighed | undefined;
  #weighedBefore: Weighed | undefined;
  /** The chances that `merge` has replaced. */
  #unmerged: { positions: Int32Array; chances: Float64Array } | undefined;
  /** Π (1 − chance) by user in a crowded game, and by the number of a repeat while merging. Otherwise 1. */
  readonly #misses: Float64Array;
  /** Room for the positions of one asker's tries. */
  readonly #echoes: Int32Array;
  #edges = 0;

  constructor(userCount: number) {
    this.users = this.#ownUsers = new Int32Array(userCount + 1);
    this.chances = new Float64Array(userCount + 1);
    this.#misses = new Float64Array(userCount).fill(1);
    this.#echoes = new Int32Array(userCount + 1);
    this.#lists = new TryLists(userCount);
  }

  get isCrowded(): boolean {
    return this.#edges >= this.#misses.length;
  }

  /** Starts again, with a try of this chance at the initiator, and room for one over each edge of these askers. */
  open({ graph }: Knowledge, askers: Int32Array, initiator: number, chance: number): void {
    const { offsets, userCount } = graph;
    let edges = 0;
    for (let index = 0; index < askers.length && edges < userCount; index++) {
      edges += offsets[askers[index] + 1] - offsets[askers[index]];
    }
    if (this.#unmerged) putAt(this.#unmerged.chances, this.#unmerged.positions, this.chances);
    [this.#weighedBefore, this.#weighed, this.#unmerged] = [this.#weighed, undefined, undefined];
    [this.#edges, this.users, this.#tries, this.count] = [edges, this.#ownUsers, undefined, 1];
    this.users[0] = initiator;
    this.chances[0] = chance;
    if (this.isCrowded) this.#misses[initiator] = 1 - chance;
  }

  /** One more try, in a game that is not crowded. */
  add(user: number, chance: number): void {
    if (chance > 0) {
      this.users[this.count] = user;
      this.chances[this.count++] = chance;
    }
  }

  /** In place of any `add`: the askers' tries at all their friends but the initiator. */
  ask(worth: Worth, { users, chances }: Askers): void {
    const { known, anyway } = worth;
    const initiator = this.users[0];
    const askers: number[] = [];
    const asking: number[] = [];
    for (let index = 0; index < users.length; index++) {
      if (chances[index] === 0 || !canAsk(worth, users[index])) continue;
      askers.push(users[index]);
      asking.push(chances[index]);
    }
    if (this.isCrowded) {
      const misses = this.#misses;
      const missOfInitiator = misses[initiator];
      for (const [index, asker] of askers.entries()) {
        if (isReached(anyway, known.k, asker)) askInCrowdInFlight(known, anyway, asker, asking[index], misses);
        else askInCrowd(known, asker, asking[index], misses);
      }
      misses[initiator] = missOfInitiator;
      return;
    }
    const tries = (this.#tries = this.#lists.of(known, initiator, askers, this.#edges));
    [this.users, this.count] = [tries.users, tries.users.length];
    const [before, version] = [this.#weighedBefore, anyway?.version];
    const isSame = before?.tries === tries && before.anyway === anyway && before.version === version;
    this.#weighed = { tries, asking, anyway, version };
    this.#weigh(worth, tries, asking, isSame ? before.asking : []);
  }

  /** In a crowded game: replaces all tries at a user by one. */
  replace(user: number, chance: number): void {
    this.#misses[user] = 1 - chance;
  }

  /** Ends the adding of tries, as `merge` does, but leaves each with its own chance. */
  close(): void {
    if (!this.isCrowded) return;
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
    return anyway ? sumAt(anyway.unreached[k], users, chances, 0, count) : sumPast(k, hop, users, chances, 0, count);
  }

  /**
   * Turns each try's chance into the chance that it is the first at its user to succeed, so that a user's add up to
   * 1 − Π (1 − chance). The tries at the users in `without` get 0.
   */
  merge(without: Int32Array = NOBODY): void {
    const { users, chances } = this;
    const misses = this.#misses;
    if (this.isCrowded) {
      for (let index = 0; index < without.length; index++) misses[without[index]] = 1;
      return this.close();
    }
    const tries = this.#tries ?? { users: users.subarray(0, this.count) };
    const repeats = this.#lists.repeatsOf(tries, without);
    this.#unmerged = { positions: repeats.positions, chances: new Float64Array(repeats.positions.length) };
    mergeRepeats(repeats, chances, misses.fill(0, 0, without.length), this.#unmerged.chances);
    misses.fill(1, 0, repeats.numbered);
  }

  /** Writes the chances of the tries, but for those of an asker whose chance stands in `kept` too. */
  #weigh({ known: { k }, anyway }: Worth, tries: Tries, asking: number[], kept: number[]): void {
    const { askers, ends, users, q } = tries;
    const [chances, echoes] = [this.chances, this.#echoes];
    for (let index = 0, from = 1; index < askers.length; from = ends[index++]) {
      const asker = askers[index];
      const chance = asking[index];
      const to = ends[index];
      if (index < kept.length && kept[index] === chance) continue;
      if (!isReached(anyway, k, asker)) {
        scale(q, chance, chances, from, to);
        continue;
      }
      const count = this.#carry(tries, anyway.unreached[k - 1][asker], chance, anyway.echoing[k], from, to);
      for (let at = 0; at < count; at++)
        chances[echoes[at]] = anyway.carries(k, asker, users[echoes[at]], q[echoes[at]]) * chance;
    }
  }

  /** Weighs one asker's tries as if none had an echo, lists those that may, and returns how many those are. */
  #carry({ users, q }: Tries, unreached: number, chance: number, echoing: Int32Array, from: number, to: number) {
    const { chances } = this;
    const echoes = this.#echoes;
    let count = 0;
    for (let index = from; index < to; index++) {
      const friend = users[index];
      const p = q[index];
      // `carried` and `isIn`, written out: V8 checks an imported function anew on each turn.
      chances[index] = ((p * unreached) / (1 - p + p * unreached)) * chance;
      echoes[count] = index;
      count = (count + ((echoing[friend >> 5] >> friend) & 1)) | 0;
    }
    return count;
  }
}

/** From an asker whom nothing reaches anyway, q' is q. */
function isReached(anyway: Anyway | undefined, k: number, asker: number): anyway is Anyway {
  return anyway !== undefined && isIn(anyway.reachable[k - 1], asker);
}

function mergeRepeats({ positions, numbers }: Repeats, chances: Float64Array, misses: Float64Array, was: Float64Array) {
  for (let at = 0; at < positions.length; at++) {
    const chance = (was[at] = chances[positions[at]]);
    chances[positions[at]] = chance * misses[numbers[at]];
    misses[numbers[at]] *= 1 - chance;
  }
}

function putAt(values: Float64Array, positions: Int32Array, into: Float64Array): void {
  for (let at = 0; at < positions.length; at++) into[positions[at]] = values[at];
}

function scale(values: Float64Array, factor: number, into: Float64Array, from: number, to: number): void {
  for (let index = from; index < to; index++) into[index] = values[index] * factor;
}

function askInCrowdInFlight(known: Knowledge, anyway: Anyway, asker: number, chance: number, misses: Float64Array) {
  const { graph, k } = known;
  const { offsets, friends } = graph;
  const echoes = anyway.echoesTo(k, asker);
  const hasStates = known.knowsOutsider[asker] === 1;
  if (echoes && !hasStates) return askPastEchoes(graph, asker, chance, anyway.unreached[k - 1][asker], echoes, misses);
  for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++)
    misses[friends[slot]] *= 1 - anyway.carries(k, asker, friends[slot], qAt(known, slot, hasStates)) * chance;
}

/** Nearly all of a crowded game in flight. Its q' is that of `Anyway.carries`, written out with a single division. */
function askPastEchoes(
  graph: Graph,
  asker: number,
  chance: number,
  unreached: number,
  echoes: Float64Array,
  misses: Float64Array,
) {
  const { offsets, friends, slotProbability, slotMask } = graph;
  for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
    const friend = friends[slot];
    const q = slotProbability[slot & slotMask];
    const factor = 1 - q + q * echoes[friend];
    const carries = unreached < factor ? (q * unreached) / ((1 - q) * factor + q * unreached) : q;
    misses[friend] *= 1 - carries * chance;
  }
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
