import { withoutFactor, type Anyway } from './anyway.js';
import type { Ceiling } from './ceiling.js';
import { perTopology } from './graph.js';
import { qAt } from './knowledge.js';
import { Misses, type Askers } from './misses.js';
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
  /** `#steps[i]` is 1 − P after i steps from the initiator, for i > 0. */
  readonly #steps: Misses[] = [];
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
  follow(worth: Worth, initiator: number, { chance = 1, start = 0, end = worth.known.k }: SpreadOptions = {}): this {
    [this.#worth, this.#initiator, this.#chance, this.#start, this.#end] = [worth, initiator, chance, start, end];
    for (let step = 1; step <= end - start; step++) {
      const misses = (this.#steps[step] ??= new Misses(this.userCount));
      misses.clear();
      misses.multiply(initiator, 1 - chance);
      if (step > 2) this.#askLeavingOut(step, misses);
      else {
        // In two steps nothing can come back but to the initiator, so it is enough to set them right afterwards.
        misses.ask(worth, start + step, this.#askersAfter(step - 1));
        misses.values[initiator] = 1 - chance;
      }
    }
    return this;
  }

  /** Σ (1 − A_hop)·P_hop: how many users the game brings within `hop` who would not be there anyway. */
  reached(hop: number): number {
    if (hop < this.#start) return 0;
    if (hop === this.#start) return this.#chance * this.#worth.unreached(hop, this.#initiator);
    return this.#steps[hop - this.#start].reached(this.#worth, hop);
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

  /** Whether the game may bring someone nearer at a hop by which `others[user]` may too. */
  meets(others: Uint8Array): boolean {
    const { hop: hopNow } = this.#worth.known;
    for (let hop = this.#start + 1; hop <= this.#end; hop++) {
      const { users, count } = this.#steps[hop - this.#start];
      for (let index = 0; index < count; index++)
        if (others[users[index]] <= hop && hopNow[users[index]] > hop) return true;
    }
    return false;
  }

  /** Makes the game part of what happens anyway: 1 − A_j(v) is multiplied by 1 − P_j(v). */
  addTo(anyway: Anyway): void {
    const start = this.#start;
    anyway.set(start, this.#initiator, anyway.unreached[start][this.#initiator] * (1 - this.#chance));
    for (let hop = start + 1; hop <= this.#end; hop++) {
      const { values, users, count } = this.#steps[hop - start];
      const unreached = anyway.unreached[hop];
      for (let index = 0; index < count; index++) {
        const user = users[index];
        anyway.set(hop, user, unreached[user] * values[user]);
      }
    }
  }

  /** Those whom the game may have reached in this many steps, with their P. It holds until the next call. */
  #askersAfter(step: number): Askers {
    if (step === 0) return { users: Int32Array.of(this.#initiator), chances: Float64Array.of(this.#chance) };
    const { values, users, count } = this.#steps[step];
    for (let index = 0; index < count; index++) this.#chances[index] = 1 - values[users[index]];
    return { users: users.subarray(0, count), chances: this.#chances };
  }

  /** `Misses.ask` from the third step on, where an asker's chance may owe something to the friend whom they ask. */
  #askLeavingOut(step: number, misses: Misses): void {
    const { known, anyway } = this.#worth;
    const { graph, deadEnd, hop: hopNow, k } = known;
    const { offsets, friends } = graph;
    const hop = this.#start + step;
    const earlier = this.#steps[step - 2].values;
    const { users, chances } = this.#askersAfter(step - 1);
    for (let index = 0; index < users.length; index++) {
      const asker = users[index];
      if ((hop === k && deadEnd[asker]) || anyway?.unreached[hop - 1][asker] === 0) continue;
      const hasStates = hop === k ? known.knowsOutsider[asker] === 1 : known.touchedAt[asker] !== 0;
      for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
        const friend = friends[slot];
        if (hop === k && hopNow[friend] <= k) continue;
        const q = qAt(known, slot, hasStates);
        if (q === 0) continue;
        const chance = earlier[friend] === 1 ? chances[index] : this.#leavingOut(step - 1, asker, friend, q);
        misses.multiply(friend, 1 - (anyway ? anyway.carries(hop, asker, friend, q) : q) * chance);
      }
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
      chance = 1 - withoutFactor(this.#steps[step].values[to], 1 - carries * chance);
      from = to;
    }
    return chance;
  }
}

/** The one `Spread` that all campaigns on a network share in this thread. Read its results before the next `follow`. */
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
