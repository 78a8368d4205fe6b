import { EdgeSums } from './edge-sums.js';
import { bytesOf } from './graph.js';
import type { Knowledge } from './knowledge.js';
import type { Worth } from './worth.js';

/** Covers the rounding in a total from which a part is taken away again. */
const TOTAL_SLACK = 1 + 1e-9;

/**
 * Any tangents give a bound. Those for this share of the first game's asking prune best on real networks, as a game's
 * asking falls unevenly.
 */
const TANGENT_SHARE = 0.85;

/** The users who may ask their friends at a hop, and the chance that each does. */
export interface Askers {
  users: Int32Array;
  chances: Float64Array;
}

/** For each user, a line in t that lies above what they earn at one hop or later. */
interface Tangents {
  intercepts: Float64Array;
  allIntercepts: number;
  /** Σ q·slope over each user's friends. */
  slopes: Float64Array;
  /** The highest q in that sum. */
  highestQ: Float64Array;
}

export interface EstimatorTraits {
  /** Whether its gains come from samples, which can beat the edges' probabilities. */
  samples: boolean;
  /** Whether it gives a user their chance at one hop only, as Algorithm 2 does. */
  layered: boolean;
}

/**
 * The most that a game can earn past its first hops. Walk bounds count a user once for each way to them, which says
 * little where a game reaches most of the network. Two facts say more:
 *
 * - Nobody is likelier to join than if all their friends asked them. That chance is their cap.
 * - At the next hop, v joins with chance 1 − e^−t, for t = Σ −ln(1 − q(w,v)·a(w)) over the askers w. That curve lies
 *   below each of its tangents, and with one tangent for each v, the sum over all v becomes a sum over the askers.
 *
 * It takes a pass over the edges and one more for each hop, and holds until ψ or the worth changes.
 */
export class Ceiling {
  readonly #sums: EdgeSums;
  readonly #caps: Float64Array;
  /** Σ q over each user's edges. */
  readonly #strengths: Float64Array;
  readonly #totals: (number | undefined)[] = [];
  readonly #tangents = new Map<number, Tangents>();

  constructor(
    private readonly known: Knowledge,
    private readonly worth: Worth,
    private readonly traits: EstimatorTraits,
  ) {
    this.#sums = new EdgeSums(known, worth, traits.samples);
    this.#caps = new Float64Array(known.graph.userCount);
    this.#strengths = new Float64Array(known.graph.userCount);
    this.#sums.capsAndStrengths(this.#caps, this.#strengths);
  }

  get byteLength(): number {
    return bytesOf(this.#caps) * (2 + 3 * this.#tangents.size);
  }

  /** The most that those whom a game draws in at `hop` or later can earn, by their caps. */
  total(hop: number): number {
    return (this.#totals[hop] ??= dot(this.#caps, this.worth.tableAt(hop)) * TOTAL_SLACK);
  }

  /** The same, leaving out the users in `without`, for a game with these askers at that hop. */
  from(hop: number, askers: Askers, without: Int32Array): number {
    const caps = this.#caps;
    const worths = this.worth.tableAt(hop);
    const { intercepts, allIntercepts, slopes, highestQ } = this.#tangentsAt(hop, askers);
    let byCaps = this.total(hop);
    let byTangents = allIntercepts;
    for (let index = 0; index < without.length; index++) {
      byCaps -= caps[without[index]] * worths[without[index]];
      byTangents -= intercepts[without[index]];
    }
    const { users, chances } = askers;
    for (let index = 0; index < users.length; index++) {
      // −ln(1 − x) / x rises with x, so its value for the asker's likeliest edge serves for all of them.
      const likeliest = chances[index] * highestQ[users[index]];
      if (likeliest === 1) return byCaps;
      byTangents += stretchOf(likeliest) * chances[index] * slopes[users[index]];
    }
    return Math.min(byCaps, byTangents);
  }

  /** Asking tends to fall on users in proportion to their strength, so that is where their tangents touch. */
  #tangentsAt(hop: number, { users, chances }: Askers): Tangents {
    let tangents = this.#tangents.get(hop);
    if (tangents) return tangents;
    const strengths = this.#strengths;
    let [asking, whole] = [0, Number.MIN_VALUE];
    for (let index = 0; index < users.length; index++) asking += chances[index] * strengths[users[index]];
    for (let user = 0; user < strengths.length; user++) whole += strengths[user];
    this.#tangents.set(hop, (tangents = this.#layTangents(hop, (TANGENT_SHARE * asking) / whole)));
    return tangents;
  }

  #layTangents(hop: number, tByStrength: number): Tangents {
    const { userCount } = this.known.graph;
    const { layered } = this.traits;
    const [worths, laterWorths] = [this.worth.tableAt(hop), this.worth.tableAt(hop + 1)];
    const [intercepts, ownSlopes, slopes, highestQ] = [0, 1, 2, 3].map(() => new Float64Array(userCount));
    let allIntercepts = 0;
    for (let user = 0; user < userCount; user++) {
      if (worths[user] === 0) continue;
      // What a later hop brings comes instead of this hop's curve, or on top of it.
      const later = this.#caps[user] * laterWorths[user];
      const height = layered ? worths[user] : worths[user] - laterWorths[user];
      const t = Math.max(tByStrength * this.#strengths[user], layered ? touchFrom(later / height) : 0);
      const slope = Math.exp(-t);
      // The 1e-15 is for the rounding of differences that are nearly 0.
      const intercept = height * (1 - slope * (1 + t)) + 1e-15 * worths[user];
      allIntercepts += intercepts[user] = layered ? Math.max(intercept, later) : intercept + later;
      ownSlopes[user] = height * slope;
    }
    this.#sums.allWithHighest(ownSlopes, slopes, highestQ);
    return { intercepts, allIntercepts: allIntercepts * TOTAL_SLACK, slopes, highestQ };
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

/** About where the tangent of 1 − e^−t with this intercept touches. */
function touchFrom(intercept: number): number {
  if (intercept === 0) return 0;
  const log = -Math.log1p(-Math.min(intercept, 1 - 1e-12));
  return Math.sqrt(2 * log) + (2 / 3) * log;
}

/** At least −ln(1 − x) / x, by under 1% up to x = 0.5: its series, with a geometric one for the tail. */
function stretchOf(x: number): number {
  return 1 + x * (1 / 2 + x * (1 / 3 + x / (4 * (1 - x))));
}
