// One hop of a game: askers ask their friends, and each friend's chance of being missed by all of them is a product.
import { carried, type Anyway } from './anyway.js';
import { ASSUMED, JOINED, qAt, UNKNOWN, type Knowledge } from './knowledge.js';
import type { Worth } from './worth.js';

/** The users who ask their friends at a hop, and the chance that each does. */
export interface Askers {
  users: Int32Array;
  chances: Float64Array;
}

/** Π (1 − q'·chance) for every user, over the askers so far, with a list of those for whom it is below 1. */
export class Misses {
  readonly values: Float64Array;
  /** One longer than needed, so that a loop can write a user first and decide afterwards whether to count them. */
  readonly users: Int32Array;
  count = 0;

  constructor(userCount: number) {
    this.values = new Float64Array(userCount).fill(1);
    this.users = new Int32Array(userCount + 1);
  }

  clear(): void {
    const { values, users, count } = this;
    for (let index = 0; index < count; index++) values[users[index]] = 1;
    this.count = 0;
  }

  multiply(user: number, factor: number): void {
    const before = this.values[user];
    const after = (this.values[user] = before * factor);
    this.users[this.count] = user;
    this.count += +(before === 1) & +(after !== 1);
  }

  /** Makes these users count as missed, whether or not they are listed. */
  leaveOut(users: Int32Array): void {
    for (let index = 0; index < users.length; index++) this.values[users[index]] = 1;
  }

  /** Σ (1 − miss)·(1 − A_hop): how many users these askers bring within `hop` who would not be there anyway. */
  reached({ known, anyway }: Worth, hop: number): number {
    const { values, users, count } = this;
    let sum = 0;
    if (anyway) {
      const unreached = anyway.unreached[hop];
      for (let index = 0; index < count; index++) sum += (1 - values[users[index]]) * unreached[users[index]];
    } else {
      const hopNow = known.hop;
      for (let index = 0; index < count; index++) sum += (1 - values[users[index]]) * +(hopNow[users[index]] > hop);
    }
    return sum;
  }

  /**
   * Has the askers ask at `hop`. The last hop is by far the largest, and only those who take no part count in it, so
   * there the values of participants mean nothing.
   */
  ask({ known, anyway }: Worth, hop: number, { users, chances }: Askers): void {
    const { deadEnd, k } = known;
    const isCrowded = !anyway && hop === k && haveManyEdges(known, users);
    for (let index = 0; index < users.length; index++) {
      const asker = users[index];
      if (chances[index] === 0 || (hop === k && deadEnd[asker])) continue;
      if (anyway) this.#askInFlight(known, anyway, hop, asker, chances[index]);
      else if (isCrowded) askUnlisted(known, asker, chances[index], this.values);
      else this.#askPlainly(known, hop === k, asker, chances[index]);
    }
    if (isCrowded) this.#listAll();
  }

  #askPlainly(known: Knowledge, isLast: boolean, asker: number, chance: number): void {
    const { graph, hop, k } = known;
    const { offsets, friends } = graph;
    const { values, users } = this;
    const hasStates = isLast ? known.knowsOutsider[asker] === 1 : known.touchedAt[asker] !== 0;
    let { count } = this;
    for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
      const friend = friends[slot];
      if (isLast && hop[friend] <= k) continue;
      const before = values[friend];
      const after = (values[friend] = before * (1 - qAt(known, slot, hasStates) * chance));
      users[count] = friend;
      count += +(before === 1) & +(after !== 1);
    }
    this.count = count;
  }

  #askInFlight(known: Knowledge, anyway: Anyway, hop: number, asker: number, chance: number): void {
    const unreached = anyway.unreached[hop - 1][asker];
    if (unreached === 0) return;
    const { offsets, friends } = known.graph;
    const { earliest } = anyway;
    const { values, users } = this;
    const hasStates = hop === known.k ? known.knowsOutsider[asker] === 1 : known.touchedAt[asker] !== 0;
    let { count } = this;
    for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
      const friend = friends[slot];
      const q = qAt(known, slot, hasStates);
      const carries = carried(
        q,
        earliest[friend] <= hop - 2 ? anyway.leavingOut(hop - 1, asker, friend, q) : unreached,
      );
      const before = values[friend];
      const after = (values[friend] = before * (1 - carries * chance));
      users[count] = friend;
      count += +(before === 1) & +(after !== 1);
    }
    this.count = count;
  }

  #listAll(): void {
    const { values, users } = this;
    let count = 0;
    for (let user = 0; user < values.length; user++) {
      users[count] = user;
      count += +(values[user] !== 1);
    }
    this.count = count;
  }
}

/** Whether these users have so many edges that one look at every user beats listing their friends one by one. */
function haveManyEdges({ graph }: Knowledge, users: Int32Array): boolean {
  const { offsets, userCount } = graph;
  let slots = 0;
  for (let index = 0; index < users.length && slots < userCount; index++) {
    slots += offsets[users[index] + 1] - offsets[users[index]];
  }
  return slots >= userCount;
}

/** A look-up in place of a branch that the processor could not predict. */
const FACTOR_BY_STATE = new Float64Array(ASSUMED + 1).fill(1);

/** A plain last hop that only multiplies, and lists nobody. */
function askUnlisted(known: Knowledge, asker: number, chance: number, values: Float64Array): void {
  const { graph, state, knowsOutsider } = known;
  const { offsets, friends, slotProbability, slotMask } = graph;
  const hasStates = knowsOutsider[asker] === 1;
  const last = offsets[asker + 1];
  let slot = offsets[asker];
  if (slotMask !== 0) {
    for (; slot < last; slot++) values[friends[slot]] *= 1 - qAt(known, slot, hasStates) * chance;
    return;
  }
  const factor = 1 - slotProbability[0] * chance;
  if (!hasStates) for (; slot < last; slot++) values[friends[slot]] *= factor;
  else {
    const factors = FACTOR_BY_STATE;
    factors[UNKNOWN] = factor;
    factors[JOINED] = 1 - chance;
    for (; slot < last; slot++) values[friends[slot]] *= factors[state[slot]];
  }
}
