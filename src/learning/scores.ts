// A rule's terms, added up for many users at once.
import type { Population, Rule, Term } from './estimates.js';
import { attributeOf, codeOf, valuesInto } from './features.js';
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
export const interceptOf = ({ level, terms }: Rule) =>
  terms.reduce((sum, { effect, centre }) => sum - effect * centre, level);

/** The whole logits of the users' acceptances, without their personal effects, and the whole doubt about them. */
export function scoreAcceptances(population: Population, rule: Rule, users: Int32Array): Scores {
  const { sums, variances } = scoreUsers(population, rule.terms, users);
  const { acceptance } = population.graph;
  const intercept = interceptOf(rule);
  for (let at = 0, given = NaN, logit = NaN; at < users.length; at++) {
    if (acceptance[users[at]] !== given) logit = logitOf((given = acceptance[users[at]]));
    sums[at] += logit + intercept;
    variances[at] += rule.doubt * rule.doubt;
  }
  return { sums, variances };
}

/** Adds up terms that describe users. All the categories of an attribute take one pass together. */
export function scoreUsers(population: Population, terms: Term[], users: Int32Array): Scores {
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
