import { EdgeSums } from './edge-sums.js';
import { bytesOf } from './graph.js';
import type { Askers } from './last-hop.js';
import type { Worth } from './worth.js';

/** Covers the rounding in a total from which a part is taken away again. */
const TOTAL_SLACK = 1 + 1e-9;
/** Covers the rounding in an intercept that is nearly 0, as a share of the user's worth. */
const INTERCEPT_SLACK = 1e-15;
/** Keeps a logarithm finite. Where a tangent touches decides how well it prunes, never whether it holds. */
const NEARLY_ONE = 1 - 1e-12;

/**
 * Any tangent gives a bound, which is tightest where it touches. Most users are asked less than the average, so the
 * tangents touch at this share of the t that the first game to be bounded would give them. It was found by trial.
 */
const TANGENT_SHARE = 0.85;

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
  isSampled: boolean;
  /** Whether it gives a user their chance at one hop only, as Algorithm 2 does. */
  isLayered: boolean;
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
  readonly #worths = new Map<number, Float64Array>();
  readonly #totals: (number | undefined)[] = [];
  readonly #tangents = new Map<number, Tangents>();

  constructor(
    private readonly worth: Worth,
    private readonly traits: EstimatorTraits,
  ) {
    this.#sums = new EdgeSums(worth.known, traits.isSampled);
    this.#caps = new Float64Array(worth.known.graph.userCount);
    this.#strengths = new Float64Array(worth.known.graph.userCount);
    this.#sums.capsAndStrengths(this.#caps, this.#strengths);
  }

  get byteLength(): number {
    return bytesOf(this.#caps) * (2 + this.#worths.size + 3 * this.#tangents.size);
  }

  /** The most that those whom a game draws in at `hop` or later can earn, by their caps. */
  total(hop: number): number {
    return (this.#totals[hop] ??= dot(this.#caps, this.#worthsAt(hop)) * TOTAL_SLACK);
  }

  /** The same, leaving out the users in `without`, for a game with these askers at that hop. */
  from(hop: number, askers: Askers, without: Int32Array): number {
    const caps = this.#caps;
    const worths = this.#worthsAt(hop);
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

  #worthsAt(hop: number): Float64Array {
    let worths = this.#worths.get(hop);
    if (!worths) this.#worths.set(hop, (worths = this.worth.tableAt(hop)));
    return worths;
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
    const { userCount } = this.worth.known.graph;
    const { isLayered } = this.traits;
    const [worths, laterWorths] = [this.#worthsAt(hop), this.#worthsAt(hop + 1)];
    const [intercepts, ownSlopes, slopes, highestQ] = [0, 1, 2, 3].map(() => new Float64Array(userCount));
    let allIntercepts = 0;
    for (let user = 0; user < userCount; user++) {
      if (worths[user] === 0) continue;
      // In Algorithm 2 a user lies in this layer or in a later one. Otherwise later hops add to what this one brings.
      const later = this.#caps[user] * laterWorths[user];
      const height = isLayered ? worths[user] : worths[user] - laterWorths[user];
      const t = Math.max(tByStrength * this.#strengths[user], isLayered ? touchFrom(later / height) : 0);
      const slope = Math.exp(-t);
      const intercept = height * (1 - slope * (1 + t)) + INTERCEPT_SLACK * worths[user];
      allIntercepts += intercepts[user] = isLayered ? Math.max(intercept, later) : intercept + later;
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
  const log = -Math.log1p(-Math.min(intercept, NEARLY_ONE));
  return Math.sqrt(2 * log) + (2 / 3) * log;
}

/** At least −ln(1 − x) / x, by under 1% up to x = 0.5: its series, with a geometric one for the tail. */
function stretchOf(x: number): number {
  return 1 + x * (1 / 2 + x * (1 / 3 + x / (4 * (1 - x))));
}
