import { carried, COARSE_STEPS, isIn, type Anyway } from './anyway.js';
import { ASSUMED, JOINED, UNKNOWN, type Knowledge } from './knowledge.js';
import { sumAt, sumAtCoarse, sumCarriedAt, sumPast } from './lookups.js';

/** Sums over a user's edges, for the bounds. They write only to the arrays that they are given. O(degree) each. */
export class EdgeSums {
  readonly #probability: Float64Array;
  readonly #mask: number;
  /** If all edges share a probability: q by an edge's state, a look-up in place of a branch. */
  readonly #qByState: Float64Array | undefined;

  /** @param certain Take every unknown edge as joined. */
  constructor(
    private readonly known: Knowledge,
    certain: boolean,
  ) {
    this.#probability = certain ? Float64Array.of(1) : known.graph.slotProbability;
    this.#mask = certain ? 0 : known.graph.slotMask;
    if (this.#mask !== 0) return;
    this.#qByState = new Float64Array(ASSUMED + 1);
    this.#qByState[UNKNOWN] = this.#probability[0];
    this.#qByState[JOINED] = 1;
  }

  q(slot: number): number {
    const state = this.known.state[slot];
    return state === UNKNOWN ? this.#probability[slot & this.#mask] : state & 1;
  }

  /** Σ q·values over the friends. */
  of(user: number, values: Float64Array): number {
    const { graph, state, touchedAt } = this.known;
    const { offsets, friends } = graph;
    const probability = this.#probability;
    const qByState = this.#qByState;
    const last = offsets[user + 1];
    let slot = offsets[user];
    let sum = 0;
    if (touchedAt[user] === 0 && !qByState) return sumAt(values, friends, probability, slot, last);
    if (touchedAt[user] === 0) for (; slot < last; slot++) sum += probability[0] * values[friends[slot]];
    else if (qByState) for (; slot < last; slot++) sum += qByState[state[slot]] * values[friends[slot]];
    else for (; slot < last; slot++) sum += this.q(slot) * values[friends[slot]];
    return sum;
  }

  /** `of` once more, as a function that has seen both kinds of array is slow on either. */
  ofCoarse(user: number, values: Uint16Array): number {
    const { offsets, friends } = this.known.graph;
    const probability = this.#probability;
    const mask = this.#mask;
    const last = offsets[user + 1];
    let slot = offsets[user];
    let sum = 0;
    if (this.known.touchedAt[user] !== 0) for (; slot < last; slot++) sum += this.q(slot) * values[friends[slot]];
    else if (mask !== 0) sum = sumAtCoarse(values, friends, probability, slot, last);
    else for (; slot < last; slot++) sum += probability[0] * values[friends[slot]];
    return sum;
  }

  /** Σ q²·values over the friends, or Σ q² without values. */
  squared(user: number, values: Float64Array | undefined): number {
    const { offsets, friends } = this.known.graph;
    let sum = 0;
    for (let slot = offsets[user], last = offsets[user + 1]; slot < last; slot++) {
      const q = this.q(slot);
      sum += q * q * (values ? values[friends[slot]] : 1);
    }
    return sum;
  }

  /** Σ q'_hop·values over the friends. */
  inFlight(anyway: Anyway, hop: number, user: number, values: Float64Array): number {
    const unreached = anyway.unreached[hop - 1][user];
    if (unreached === 0) return 0;
    // What may come back from a friend is part of the user's own chance, so there is none if that is 0.
    if (unreached === 1) return this.of(user, values);
    const { offsets, friends } = this.known.graph;
    const echoing = anyway.echoing[hop];
    const probability = this.#probability;
    const mask = this.#mask;
    const hasStates = this.known.touchedAt[user] !== 0;
    let sum = 0;
    for (let slot = offsets[user], last = offsets[user + 1]; slot < last; slot++) {
      const friend = friends[slot];
      const q = hasStates ? this.q(slot) : probability[slot & mask];
      const without = isIn(echoing, friend) ? anyway.leavingOut(hop - 1, user, friend, q) : unreached;
      sum += carried(q, without) * values[friend];
    }
    return sum;
  }

  /** At least Σ q'_k·(1 − A_k) over the friends, and hardly more. */
  unreached(anyway: Anyway, user: number): number {
    const { graph, knowsOutsider, deadEnd, k } = this.known;
    const unreached = anyway.unreached[k - 1][user];
    if (unreached === 0 || deadEnd[user]) return 0;
    const { offsets, friends } = graph;
    const { coarse } = anyway;
    const probability = this.#probability;
    const mask = this.#mask;
    const last = offsets[user + 1];
    let slot = offsets[user];
    let sum = 0;
    if (knowsOutsider[user])
      for (; slot < last; slot++) sum += carried(this.q(slot), unreached) * coarse[friends[slot]];
    else if (mask === 0)
      for (const q = carried(probability[0], unreached); slot < last; slot++) sum += q * coarse[friends[slot]];
    else sum = unreached * sumCarriedAt(1 - unreached, coarse, friends, probability, slot, last);
    return sum / COARSE_STEPS;
  }

  /** Σ q over the friends who take no part. `(k - hop) >>> 31` is 1 for them and 0 for the rest, without a branch. */
  outsiders(user: number): number {
    const { graph, state, hop, knowsOutsider, deadEnd, initiators, k } = this.known;
    if (deadEnd[user]) return 0;
    const { offsets, friends } = graph;
    const probability = this.#probability;
    const qByState = this.#qByState;
    const last = offsets[user + 1];
    let slot = offsets[user];
    let sum = 0;
    if (knowsOutsider[user]) {
      if (qByState) for (; slot < last; slot++) sum += qByState[state[slot]] * ((k - hop[friends[slot]]) >>> 31);
      else for (; slot < last; slot++) sum += this.q(slot) * ((k - hop[friends[slot]]) >>> 31);
    } else if (qByState) {
      let count = 0;
      if (initiators.length === 0) count = last - slot;
      else for (; slot < last; slot++) count += (k - hop[friends[slot]]) >>> 31;
      sum = count * probability[0];
    } else if (initiators.length === 0) for (; slot < last; slot++) sum += probability[slot];
    else sum = sumPast(k, hop, friends, probability, slot, last);
    return sum;
  }

  /** Adds q·amount to the sum of each friend. */
  addToFriends(user: number, amount: number, sums: Float64Array): void {
    const { offsets, friends } = this.known.graph;
    const probability = this.#probability;
    const mask = this.#mask;
    const last = offsets[user + 1];
    let slot = offsets[user];
    if (this.known.touchedAt[user] !== 0) for (; slot < last; slot++) sums[friends[slot]] += this.q(slot) * amount;
    else for (; slot < last; slot++) sums[friends[slot]] += probability[slot & mask] * amount;
  }

  /** `of` for every user, and the highest q that meets a value above 0. */
  allWithHighest(values: Float64Array, sums: Float64Array, highest: Float64Array): void {
    const { offsets, friends, userCount } = this.known.graph;
    for (let user = 0; user < userCount; user++) {
      sums[user] = this.of(user, values);
      let most = 0;
      if (this.#areAlike(user)) most = this.#probability[0];
      else {
        for (let slot = offsets[user], last = offsets[user + 1]; slot < last && most < 1; slot++) {
          if (values[friends[slot]] > 0) most = Math.max(most, this.q(slot));
        }
      }
      highest[user] = most;
    }
  }

  /** 1 − Π (1 − q) and Σ q over each user's edges. */
  capsAndStrengths(caps: Float64Array, strengths: Float64Array): void {
    const { offsets, userCount } = this.known.graph;
    const logMiss = Math.log1p(-this.#probability[0]);
    for (let user = 0; user < userCount; user++) {
      const degree = offsets[user + 1] - offsets[user];
      let cap = 0;
      let strength = 0;
      if (this.#areAlike(user) && degree > 0) {
        cap = -Math.expm1(degree * logMiss);
        strength = degree * this.#probability[0];
      } else {
        for (let slot = offsets[user], last = offsets[user + 1]; slot < last; slot++) {
          const q = this.q(slot);
          cap += q * (1 - cap);
          strength += q;
        }
      }
      caps[user] = cap;
      strengths[user] = strength;
    }
  }

  /** Whether all the user's edges have the one shared q. */
  #areAlike(user: number): boolean {
    return this.#mask === 0 && this.known.touchedAt[user] === 0;
  }
}
