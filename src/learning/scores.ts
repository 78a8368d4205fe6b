// A rule's terms, added up for many users or edges at once.
import { commonFriendsOf } from './common-friends.js';
import type { Population, Rule, Scale, Term } from './estimates.js';
import { attributeOf, closenessOf, codeOf, gapOf, isOfPair, sameOf, standardise, valuesInto } from './features.js';
import { logitOf } from './logistic.js';

/** Users are taken this many at a time, so that the passes over them stay in the processor's cache. */
const BATCH = 4096;

export interface Scores {
  /** Σ effect · feature. */
  sums: Float64Array;
  /** Σ (doubt · (feature − centre))². */
  variances: Float64Array;
}

/** The logit where all features are 0, less that of the given chance. */
const interceptOf = ({ level, terms }: Rule) => terms.reduce((sum, { effect, centre }) => sum - effect * centre, level);

/** The whole logits of the users' acceptances, without their personal effects, and the whole doubt about them. */
export function scoreAcceptances(population: Population, rule: Rule, users: Int32Array): Scores {
  const { sums, variances } = scoreUsers(population, rule.terms, users);
  const { acceptance } = population.graph;
  const intercept = interceptOf(rule);
  for (let at = 0; at < users.length; at++) {
    sums[at] += logitOf(acceptance[users[at]]) + intercept;
    variances[at] += rule.doubt * rule.doubt;
  }
  return { sums, variances };
}

/** Adds up terms that describe users. All the categories of an attribute take one pass together. */
function scoreUsers(population: Population, terms: Term[], users: Int32Array): Scores {
  const [sums, variances] = [new Float64Array(users.length), new Float64Array(users.length)];
  const plain = terms.filter(({ feature }) => feature.kind !== 'category');
  const values = new Float64Array(Math.min(BATCH, users.length));
  for (let first = 0; first < users.length; first += BATCH) {
    const batch = users.subarray(first, first + BATCH);
    for (const { feature, effect, centre, doubt } of plain) {
      valuesInto(values, population, feature, batch);
      for (let at = 0; at < batch.length; at++) {
        const spread = doubt * (values[at] - centre);
        sums[first + at] += effect * values[at];
        variances[first + at] += spread * spread;
      }
    }
  }
  addCategories(population, terms, users, { sums, variances });
  return { sums, variances };
}

function addCategories(population: Population, terms: Term[], users: Int32Array, { sums, variances }: Scores): void {
  const tables = new Map<ArrayLike<number>, Scores>();
  let outside = 0;
  for (const { feature, effect, centre, doubt } of terms) {
    if (feature.kind !== 'category') continue;
    outside += (doubt * centre) ** 2;
    const attribute = attributeOf(population, feature.attribute);
    const code = attribute && codeOf(attribute, feature.value);
    if (attribute?.kind !== 'category' || code === undefined) continue;
    const size = attribute.categories.length + 1;
    const table = tables.get(attribute.codes) ?? { sums: new Float64Array(size), variances: new Float64Array(size) };
    tables.set(attribute.codes, table);
    table.sums[code] += effect;
    table.variances[code] += doubt ** 2 * (1 - 2 * centre);
  }
  if (outside > 0) for (let at = 0; at < users.length; at++) variances[at] += outside;
  for (const [codes, table] of tables) {
    for (let at = 0; at < users.length; at++) {
      const code = codes[users[at]];
      sums[at] += table.sums[code];
      variances[at] += table.variances[code];
    }
  }
}

/** The logits of edges among some users, whom its methods take by their positions in that list. */
export class EdgeScores {
  /** What each user adds to their edges. */
  readonly ends: Float64Array;
  readonly needsCommonFriends: boolean;
  readonly #intercept: number;
  readonly #gaps: { effect: number; values: Float64Array }[] = [];
  readonly #sames: { effect: number; values: Float64Array }[] = [];
  readonly #closeness: { effect: number; scale: Scale } | undefined;
  readonly #given: { effect: number; scale: Scale } | undefined;
  #lastChance = NaN;
  #lastLogit = NaN;

  constructor(
    private readonly population: Population,
    rule: Rule,
    private readonly users: Int32Array,
  ) {
    this.#intercept = interceptOf(rule);
    const ofEnds = rule.terms.filter(({ feature }) => !isOfPair(feature) && feature.kind !== 'given');
    this.ends = scoreUsers(population, ofEnds, users).sums;
    for (const { feature, effect } of rule.terms) {
      if (feature.kind === 'closeness') this.#closeness = { effect, scale: feature.scale };
      else if (feature.kind === 'given') this.#given = { effect, scale: feature.scale };
      else if (isOfPair(feature)) {
        const values = new Float64Array(users.length);
        valuesInto(values, population, feature, users);
        (feature.kind === 'gap' ? this.#gaps : this.#sames).push({ effect, values });
      }
    }
    this.needsCommonFriends = this.#closeness !== undefined;
  }

  /** @param common Their common friends, if they have been counted. */
  logitOf(a: number, b: number, given: number, common?: number): number {
    if (given !== this.#lastChance) {
      const logit = logitOf(given);
      this.#lastChance = given;
      this.#lastLogit = this.#intercept + logit;
      if (this.#given) this.#lastLogit += this.#given.effect * standardise(logit, this.#given.scale);
    }
    let logit = this.#lastLogit + (this.ends[a] + this.ends[b]);
    const [gaps, sames] = [this.#gaps, this.#sames];
    for (let at = 0; at < gaps.length; at++) logit += gaps[at].effect * gapOf(gaps[at].values[a], gaps[at].values[b]);
    for (let at = 0; at < sames.length; at++)
      logit += sames[at].effect * sameOf(sames[at].values[a], sames[at].values[b]);
    if (!this.#closeness) return logit;
    const { graph } = this.population;
    const source = this.users[a];
    const target = this.users[b];
    const closeness = closenessOf(graph, source, target, common ?? commonFriendsOf(graph, source, target));
    return logit + this.#closeness.effect * standardise(closeness, this.#closeness.scale);
  }
}
