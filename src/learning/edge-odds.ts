// The probabilities that a rule gives edges. Terms multiply the odds, from tables by user, so that ten million edges
// take no logarithm and no power, and a few plain passes over each list of friends.
import { commonFriendsOf } from './common-friends.js';
import type { Population, Rule, Scale } from './estimates.js';
import { FURTHEST, isOfPair, standardise, valuesInto } from './features.js';
import { logitOf } from './logistic.js';
import { interceptOf, scoreUsers } from './scores.js';

/** Keeps odds, and the products of several, within what a float holds. */
const oddsOf = (logit: number) => Math.exp(Math.max(-40, Math.min(40, logit)));

/** One user's edges, or any run of edges with one end in common. All is read and written at `from` up to `to`. */
export interface Run {
  /** The other ends. */
  friends: Int32Array;
  /** Read as `given[at & givenMask]`. */
  given: Float64Array;
  givenMask: number;
  /** Their common friends. Only read if `needsCommonFriends`. */
  common: Uint16Array;
  chances: Float64Array;
}

/** For edges among some users, whom its methods take by their positions in that list. */
export class EdgeOdds {
  readonly #intercept: number;
  /** What each user multiplies the odds of their edges by. */
  readonly #ends: Float32Array;
  /** `powers` is e^(|effect| · z), so that the gap's factor is the ratio of the two ends'. */
  readonly #gaps: { rises: boolean; powers: Float32Array }[] = [];
  readonly #sames: { factor: number; codes: Float32Array }[] = [];
  readonly #closeness: Closeness | undefined;
  readonly #given: { effect: number; scale: Scale } | undefined;
  readonly #single: Run = {
    friends: new Int32Array(1),
    given: new Float64Array(1),
    givenMask: 0,
    common: new Uint16Array(1),
    chances: new Float64Array(1),
  };
  #lastGiven = NaN;
  #lastOdds = NaN;

  /** @param addPersonal Adds the users' own effects to what each adds to the logit of their edges. */
  constructor(
    private readonly population: Population,
    rule: Rule,
    private readonly users: Int32Array,
    addPersonal?: (sums: Float64Array) => void,
  ) {
    this.#intercept = interceptOf(rule);
    const ofEnds = rule.terms.filter(({ feature }) => !isOfPair(feature) && feature.kind !== 'given');
    const { sums: values } = scoreUsers(population, ofEnds, users);
    addPersonal?.(values);
    this.#ends = oddsBy(1, values);
    for (const { feature, effect } of rule.terms) {
      if (feature.kind === 'closeness') this.#closeness = new Closeness(effect, feature.scale);
      else if (feature.kind === 'given') this.#given = { effect, scale: feature.scale };
      else if (isOfPair(feature)) {
        valuesInto(values, population, feature, users);
        if (feature.kind === 'same') this.#sames.push({ factor: oddsOf(effect), codes: new Float32Array(values) });
        else this.#gaps.push({ rises: effect > 0, powers: oddsBy(Math.abs(effect), values) });
      }
    }
  }

  get needsCommonFriends(): boolean {
    return this.#closeness !== undefined;
  }

  chanceOf(a: number, b: number, given: number): number {
    const run = this.#single;
    run.friends[0] = b;
    run.given[0] = given;
    if (this.#closeness) run.common[0] = commonFriendsOf(this.population.graph, this.users[a], this.users[b]);
    this.fill(a, run, 0, 1);
    return run.chances[0];
  }

  /** An edge gets the very same number from either end. */
  fill(user: number, { friends, given, givenMask, common, chances }: Run, from: number, to: number): void {
    const ends = this.#ends;
    for (let at = from, own = ends[user]; at < to; at++) chances[at] = own * ends[friends[at]];
    for (const { factor, codes } of this.#sames) {
      for (let at = from, own = codes[user]; own !== 0 && at < to; at++)
        if (codes[friends[at]] === own) chances[at] *= factor;
    }
    for (const { rises, powers } of this.#gaps) {
      for (let at = from, own = powers[user]; at < to; at++) {
        const other = powers[friends[at]];
        chances[at] *= other > own === rises ? other / own : own / other;
      }
    }
    if (this.#closeness) {
      const { users } = this;
      const { offsets } = this.population.graph;
      for (let at = from, own = offsets[users[user] + 1] - offsets[users[user]]; at < to; at++) {
        const friend = users[friends[at]];
        chances[at] *= this.#closeness.factorOf(common[at], own + offsets[friend + 1] - offsets[friend] - common[at]);
      }
    }
    for (let at = from; at < to; at++) {
      if (given[at & givenMask] !== this.#lastGiven) this.#takeGiven(given[at & givenMask]);
      const odds = Math.min(1e15, chances[at] * this.#lastOdds);
      chances[at] = odds / (1 + odds);
    }
  }

  #takeGiven(chance: number): void {
    const logit = logitOf(chance);
    this.#lastGiven = chance;
    this.#lastOdds = Math.exp(
      this.#intercept + logit + (this.#given ? this.#given.effect * standardise(logit, this.#given.scale) : 0),
    );
  }
}

function oddsBy(effect: number, values: Float64Array): Float32Array {
  const odds = new Float32Array(values.length);
  for (let at = 0; at < odds.length; at++) odds[at] = oddsOf(effect * values[at]);
  return odds;
}

/** e^(effect · z) for the closeness log((common + 0.5) / either): a power of each of the two counts. */
class Closeness {
  readonly #exponent: number;
  readonly #shift: number;
  readonly #most: number;
  /** Filled as they are needed. */
  readonly #ofCommon = new Float64Array(256);
  readonly #ofEither = new Float64Array(4096);

  constructor(effect: number, { mean, sd }: Scale) {
    this.#exponent = effect / sd;
    this.#shift = mean;
    this.#most = oddsOf(FURTHEST * Math.abs(effect));
  }

  factorOf(common: number, either: number): number {
    const above = (this.#ofCommon[common] ||= oddsOf(this.#exponent * Math.log(common + 0.5)));
    const below = (this.#ofEither[either] ||= oddsOf(this.#exponent * (Math.log(either) + this.#shift)));
    return Math.max(1 / this.#most, Math.min(this.#most, above / below));
  }
}
