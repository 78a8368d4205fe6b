// Sums over one user's edges, for the bounds. Where all edges share a probability they have no branches.
import { ASSUMED, JOINED, UNKNOWN, type Knowledge } from './knowledge.js';
import type { Worth } from './worth.js';

export class EdgeSums {
  readonly #probability: Float64Array;
  readonly #mask: number;
  /** If all edges share a probability. */
  readonly #qByState: Float64Array | undefined;
  readonly #plainWorth: Float64Array[];
  /** How many worths have been looked up one by one, under which version. */
  #lookUps = 0;
  #version = -1;

  /** @param certain Take every unknown edge as joined. */
  constructor(
    private readonly known: Knowledge,
    private readonly worth: Worth,
    certain: boolean,
  ) {
    this.#probability = certain ? Float64Array.of(1) : known.graph.slotProbability;
    this.#mask = certain ? 0 : known.graph.slotMask;
    this.#plainWorth = Array.from({ length: known.k + 1 }, (_, hop) => worth.plainAt(hop));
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
    const qByState = this.#qByState;
    const last = offsets[user + 1];
    let sum = 0;
    let slot = offsets[user];
    if (!qByState) for (; slot < last; slot++) sum += this.q(slot) * values[friends[slot]];
    else if (touchedAt[user] !== 0) for (; slot < last; slot++) sum += qByState[state[slot]] * values[friends[slot]];
    else for (const q = qByState[UNKNOWN]; slot < last; slot++) sum += q * values[friends[slot]];
    return sum;
  }

  /** `of` once more, as a function that has seen both kinds of array is slow on either. */
  ofSingles(user: number, values: Float32Array): number {
    const { offsets, friends } = this.known.graph;
    const last = offsets[user + 1];
    let sum = 0;
    let slot = offsets[user];
    if (this.#areAlike(user)) {
      for (; slot < last; slot++) sum += values[friends[slot]];
      return sum * this.#probability[0];
    }
    const { state } = this.known;
    const qByState = this.#qByState;
    if (qByState) for (; slot < last; slot++) sum += qByState[state[slot]] * values[friends[slot]];
    else for (; slot < last; slot++) sum += this.q(slot) * values[friends[slot]];
    return sum;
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

  /** Σ q·(W_hop + onward) over the friends. */
  withWorth(user: number, hop: number, onward: Float64Array): number {
    const { graph, state, hop: hopNow } = this.known;
    const { offsets, friends } = graph;
    const { worth } = this;
    const qByState = this.#qByState;
    const last = offsets[user + 1];
    let sum = 0;
    let slot = offsets[user];
    if (qByState && worth.isPlain) {
      const worthByHop = this.#plainWorth[hop];
      for (; slot < last; slot++)
        sum += qByState[state[slot]] * (worthByHop[hopNow[friends[slot]]] + onward[friends[slot]]);
      return sum;
    }
    const table = this.#tableAt(hop, last - slot);
    if (table) return this.of(user, table) + this.of(user, onward);
    for (; slot < last; slot++) sum += this.q(slot) * (worth.at(hop, friends[slot]) + onward[friends[slot]]);
    return sum;
  }

  /** Σ q·W_k over the friends: those whom the user could draw in at the last hop. */
  outsiders(user: number): number {
    const { graph, state, hop, knowsOutsider, moment, k } = this.known;
    const { offsets, friends } = graph;
    const { worth } = this;
    const last = offsets[user + 1];
    let slot = offsets[user];
    if (!this.#qByState || !worth.isPlain) {
      const table = this.#tableAt(k, last - slot);
      if (table) return this.of(user, table);
      let sum = 0;
      for (; slot < last; slot++) sum += this.q(slot) * worth.unreached(k, friends[slot]);
      return sum * worth.drops[k];
    }
    let unknown = 0;
    let joined = 0;
    if (moment === 0) unknown = last - slot;
    else if (!knowsOutsider[user]) for (; slot < last; slot++) unknown += (k - hop[friends[slot]]) >>> 31;
    else {
      for (; slot < last; slot++) {
        const isOutside = (k - hop[friends[slot]]) >>> 31;
        unknown += isOutside & ((state[slot] - 1) >>> 31);
        joined += isOutside & state[slot];
      }
    }
    return (unknown * this.#probability[0] + joined) * worth.drops[k];
  }

  /** Whether all the user's edges have the one shared q. */
  #areAlike(user: number): boolean {
    return this.#mask === 0 && this.known.touchedAt[user] === 0;
  }

  /** A table of the worth under footprints, once there have been enough look-ups to pay for it. */
  #tableAt(hop: number, lookUps: number): Float64Array | undefined {
    const { worth } = this;
    if (worth.isPlain) return undefined;
    if (this.#version !== worth.version) this.#lookUps = 0;
    this.#version = worth.version;
    return (this.#lookUps += lookUps) > this.known.graph.userCount ? worth.tableAt(hop) : undefined;
  }
}
