import { withoutFactor, type Anyway } from './anyway.js';
import type { Ceiling } from './ceiling.js';
import { perTopology } from './graph.js';
import { qAt } from './knowledge.js';
import { canAsk, lastHopFor, type Askers, type LastHop } from './last-hop.js';
import type { Worth } from './worth.js';

interface SpreadOptions {
  /** That the game starts. Default 1. */
  chance?: number;
  /** The hop that the initiator counts as standing at. Default 0. */
  start?: number;
  /** The last hop to follow the game to. Default k. */
  end?: number;
}

/**
 * The refined P_j(v) of docs/model.md for one game: the chance that it brings v within j hops, given that nothing else
 * does. Exact for k ≤ 2 and on trees. It holds the game last followed, and reuses its memory for the next.
 */
export class Spread {
  /** `#steps[i]` is 1 − P after i > 0 steps from the initiator, for the hops before k. */
  readonly #steps: Step[] = [];
  readonly #chances: Float64Array;
  #worth!: Worth;
  #initiator = 0;
  #chance = 1;
  #start = 0;
  #end = 0;

  constructor(private readonly userCount: number) {
    this.#chances = new Float64Array(userCount);
  }

  /** O(edges within k hops) for each hop. */
  follow(worth: Worth, initiator: number, options: SpreadOptions = {}): this {
    this.#follow(worth, initiator, options)?.merge();
    return this;
  }

  /** Makes an invitation part of what happens anyway: each 1 − A_j(v) is multiplied by 1 − P_j(v), with P_0 = θ. */
  suppose(worth: Worth, anyway: Anyway, user: number): void {
    const { graph, k } = worth.known;
    const last = this.#follow(worth, user, { chance: graph.acceptance[user] });
    last?.close();
    anyway.suppose(user);
    anyway.reduce(0, user, 1 - this.#chance);
    for (let hop = 1; hop < k; hop++) {
      const { misses, users, count } = this.#steps[hop];
      for (let index = 0; index < count; index++) anyway.reduce(hop, users[index], misses[users[index]]);
    }
    if (last) anyway.reduceLast(last.users, last.chances, last.count);
  }

  /** Σ (1 − A_hop)·P_hop: how many users the game brings within `hop` who would not be there anyway. */
  reached(hop: number): number {
    const worth = this.#worth;
    if (hop < this.#start) return 0;
    if (hop === this.#start) return this.#chance * worth.unreached(hop, this.#initiator);
    if (hop === worth.known.k) return lastHopFor(worth.known.graph).reached(worth);
    const { misses, users, count } = this.#steps[hop - this.#start];
    let sum = 0;
    for (let index = 0; index < count; index++) sum += (1 - misses[users[index]]) * worth.unreached(hop, users[index]);
    return sum;
  }

  /** The revenue that the game adds, up to its last hop. */
  revenue(): number {
    let revenue = 0;
    for (let hop = this.#start; hop <= this.#end; hop++) revenue += this.#worth.drops[hop] * this.reached(hop);
    return revenue;
  }

  /** At least what the hops past its last would add to that. */
  rest(ceiling: Ceiling): number {
    const next = this.#end + 1;
    const askers = this.#askersAfter(this.#end - this.#start);
    return this.#worth.at(next, this.#initiator) + ceiling.from(next, askers, Int32Array.of(this.#initiator));
  }

  /** For a game followed from hop 0 to k: whether it may bring someone nearer at a hop by which `others[user]` may too. */
  meets(others: Uint8Array): boolean {
    const { graph, hop: hopNow, k } = this.#worth.known;
    const isShared = (hop: number, user: number) => others[user] <= hop && hopNow[user] > hop;
    for (let hop = 1; hop < k; hop++) if (this.#askersAfter(hop).users.some((user) => isShared(hop, user))) return true;
    const { users, count } = lastHopFor(graph);
    for (let index = 0; index < count && k > 0; index++) if (isShared(k, users[index])) return true;
    return false;
  }

  /** Returns the last hop, still open, if it came to that. */
  #follow(worth: Worth, initiator: number, options: SpreadOptions): LastHop | undefined {
    const { known } = worth;
    const { chance = 1, start = 0, end = known.k } = options;
    [this.#worth, this.#initiator, this.#chance, this.#start, this.#end] = [worth, initiator, chance, start, end];
    for (let step = 1; step <= end - start; step++) {
      const askers = this.#askersAfter(step - 1);
      if (start + step < known.k) {
        const misses = (this.#steps[step] ??= new Step(this.userCount));
        misses.clear();
        misses.add(initiator, chance);
        this.#ask(step, askers, misses);
        continue;
      }
      const last = lastHopFor(known.graph);
      last.open(known, askers.users, initiator, chance);
      if (step > 2 && !last.isCrowded) this.#ask(step, askers, last);
      else {
        last.ask(worth, askers);
        if (step > 2) this.#removeEchoes(step, last);
      }
      return last;
    }
    return undefined;
  }

  /** Those whom the game may have reached in this many steps, with their P. It holds until the next call. */
  #askersAfter(step: number): Askers {
    if (step === 0) return { users: Int32Array.of(this.#initiator), chances: Float64Array.of(this.#chance) };
    const { misses, users, count } = this.#steps[step];
    for (let index = 0; index < count; index++) this.#chances[index] = 1 - misses[users[index]];
    return { users: users.subarray(0, count), chances: this.#chances };
  }

  /** One step. An asker's chance leaves out what came from the friend asked, which in step 2 is the initiator alone. */
  #ask(step: number, { users, chances }: Askers, into: Step | LastHop): void {
    const worth = this.#worth;
    const { known, anyway } = worth;
    const { graph, hop: hopNow, k } = known;
    const { offsets, friends, slotProbability, slotMask } = graph;
    const hop = this.#start + step;
    const earlier = step > 2 ? this.#steps[step - 2].misses : undefined;
    for (let index = 0; index < users.length; index++) {
      const asker = users[index];
      if (chances[index] === 0 || (hop === k ? !canAsk(worth, asker) : anyway?.unreached[hop - 1][asker] === 0))
        continue;
      const hasStates = hop === k ? known.knowsOutsider[asker] === 1 : known.touchedAt[asker] !== 0;
      for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
        const friend = friends[slot];
        if (hop === k && hopNow[friend] <= k) continue;
        const q = hasStates ? qAt(known, slot, true) : slotProbability[slot & slotMask];
        if (q === 0 || (step === 2 && friend === this.#initiator)) continue;
        const chance = earlier && earlier[friend] < 1 ? this.#leavingOut(step - 1, asker, friend, q) : chances[index];
        into.add(friend, (anyway ? anyway.carries(hop, asker, friend, q) : q) * chance);
      }
    }
  }

  /** `LastHop.ask` leaves nothing out of an asker's chance. That matters only for those who were reached two steps before. */
  #removeEchoes(step: number, last: LastHop): void {
    const worth = this.#worth;
    const { known, anyway } = worth;
    const { graph, hop: hopNow, k } = known;
    const { offsets, friends } = graph;
    const { users, count } = this.#steps[step - 2];
    const ofAskers = this.#steps[step - 1].misses;
    for (const user of users.subarray(0, count)) {
      if (hopNow[user] <= k) continue;
      let joins = user === this.#initiator ? this.#chance : 0;
      for (let slot = offsets[user], end = offsets[user + 1]; slot < end; slot++) {
        const asker = friends[slot];
        const q = qAt(known, slot, true);
        if (q === 0 || ofAskers[asker] === 1) continue;
        const carries = anyway ? anyway.carries(k, asker, user, q) : q;
        joins += (1 - joins) * carries * this.#leavingOut(step - 1, asker, user, q);
      }
      last.replace(user, joins);
    }
  }

  /** The user's P after `steps` steps, leaving out what came from `friend`, by the chain of `Anyway.leavingOut`. */
  #leavingOut(steps: number, user: number, friend: number, q: number): number {
    const { anyway } = this.#worth;
    let from = steps & 1 ? friend : user;
    let chance = from === this.#initiator ? this.#chance : 0;
    for (let step = 1; step <= steps; step++) {
      const to = user + friend - from;
      const carries = anyway && chance > 0 ? anyway.carries(this.#start + step, from, to, q) : q;
      chance = 1 - withoutFactor(this.#steps[step].misses[to], 1 - carries * chance);
      from = to;
    }
    return chance;
  }
}

/** A hop before the last: a product for every user, and a list of those for whom it is below 1. */
class Step {
  readonly misses: Float64Array;
  /** One longer than needed, so that `add` can write a user first and decide afterwards whether to count them. */
  readonly users: Int32Array;
  count = 0;

  constructor(userCount: number) {
    this.misses = new Float64Array(userCount).fill(1);
    this.users = new Int32Array(userCount + 1);
  }

  clear(): void {
    for (; this.count > 0; this.count--) this.misses[this.users[this.count - 1]] = 1;
  }

  /** One more try at a user, which succeeds with this chance. */
  add(user: number, chance: number): void {
    const before = this.misses[user];
    const after = (this.misses[user] = before * (1 - chance));
    this.users[this.count] = user;
    this.count += +(before === 1) & +(after !== 1);
  }
}

/** The one `Spread` that all campaigns on a network share in this thread. Read its results before any other gain. */
export const spreadFor = perTopology((userCount) => new Spread(userCount));

export function refinedGain(worth: Worth, user: number): number {
  const { graph } = worth.known;
  return graph.acceptance[user] * spreadFor(graph).follow(worth, user).revenue();
}

export function refinedBound(worth: Worth, user: number, depth: number, ceiling: Ceiling): number {
  const { graph } = worth.known;
  const spread = spreadFor(graph).follow(worth, user, { end: depth });
  return graph.acceptance[user] * (spread.revenue() + spread.rest(ceiling));
}
