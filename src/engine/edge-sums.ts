// Sums over one user's edges, for the walk bounds. Where all edges share a probability they have no branches.
import { ASSUMED, JOINED, UNKNOWN, type Knowledge } from './knowledge.js';
import type { Worth } from './worth.js';

export class EdgeSums {
  readonly #probability: Float64Array;
  readonly #mask: number;
  /** If all edges share a probability. */
  readonly #qByState: Float64Array | undefined;
  readonly #plainWorth: Float64Array[];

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
    } else for (; slot < last; slot++) sum += this.q(slot) * (worth.at(hop, friends[slot]) + onward[friends[slot]]);
    return sum;
  }

  /** Σ q·P(H > k) over the friends: those whom the user could draw in at the last hop. */
  outsiders(user: number): number {
    const { graph, state, hop, knowsOutsider, moment, k } = this.known;
    const { offsets, friends } = graph;
    const { worth } = this;
    const last = offsets[user + 1];
    let slot = offsets[user];
    if (!this.#qByState || !worth.isPlain) {
      let sum = 0;
      for (; slot < last; slot++) sum += this.q(slot) * worth.unreached(k, friends[slot]);
      return sum;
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
    return unknown * this.#probability[0] + joined;
  }
}
