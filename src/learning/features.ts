// The values of features, for a list of users at a time: one user, those in the evidence, or the whole network.
import type { Graph } from '../engine/index.js';
import { MISSING, YES, type Attribute } from './attributes.js';
import type { Feature, Population, Scale } from './estimates.js';
import { logitOf } from './logistic.js';

export const FURTHEST = 4;
/** The mean of |z| for a normal z. */
const MEAN_DISTANCE = 0.8;

export const signedLog = (value: number) => (value < 0 ? -Math.log(1 - value) : Math.log(1 + value));

/** 0 for NaN, which stands for a missing value. */
export function standardise(value: number, { log, mean, sd }: Scale): number {
  const z = ((log ? signedLog(value) : value) - mean) / sd;
  return z > FURTHEST ? FURTHEST : z < -FURTHEST ? -FURTHEST : z || 0;
}

export function closenessOf({ offsets }: Graph, a: number, b: number, common: number): number {
  return Math.log((common + 0.5) / (offsets[a + 1] - offsets[a] + offsets[b + 1] - offsets[b] - common));
}

export function attributeOf({ attributes }: Population, name: string): Attribute | undefined {
  return attributes.find((attribute) => attribute.name === name);
}

/** Whether the feature describes the two ends of an edge together, rather than each of them. */
export const isOfPair = ({ kind }: Feature) => kind === 'gap' || kind === 'same' || kind === 'closeness';

/** The users' numbers of friends if `name` is null, or else their values of that attribute. NaN where there is none. */
export function numbersInto(into: Float64Array, population: Population, name: string | null, users: Int32Array): void {
  const attribute = name === null ? undefined : attributeOf(population, name);
  if (name === null) {
    const { offsets } = population.graph;
    for (let at = 0; at < users.length; at++) into[at] = offsets[users[at] + 1] - offsets[users[at]];
  } else if (attribute?.kind === 'number') {
    const { values } = attribute;
    for (let at = 0; at < users.length; at++) into[at] = values[users[at]];
  } else if (attribute?.kind === 'boolean') {
    const { codes } = attribute;
    for (let at = 0; at < users.length; at++)
      into[at] = codes[users[at]] === MISSING ? NaN : Number(codes[users[at]] === YES);
  } else into.fill(NaN);
}

/**
 * A feature's value for each of the users. For `gap` and `same` it is what the ends of an edge are compared by: their
 * z, and their category's code. `given` is of the acceptance.
 */
export function valuesInto(into: Float64Array, population: Population, feature: Feature, users: Int32Array): void {
  switch (feature.kind) {
    case 'number':
    case 'gap':
      numbersInto(into, population, feature.attribute, users);
      for (let at = 0; at < users.length; at++) into[at] = standardise(into[at], feature.scale);
      return;
    case 'curve':
      numbersInto(into, population, feature.attribute, users);
      for (let at = 0; at < users.length; at++)
        into[at] = Number.isNaN(into[at]) ? 0 : Math.abs(standardise(into[at], feature.scale)) - MEAN_DISTANCE;
      return;
    case 'given':
      for (let at = 0; at < users.length; at++)
        into[at] = standardise(logitOf(population.graph.acceptance[users[at]]), feature.scale);
      return;
    case 'closeness':
      throw new RangeError('Closeness describes edges only.');
    default:
      return codedInto(into, attributeOf(population, feature.attribute), feature, users);
  }
}

function codedInto(into: Float64Array, attribute: Attribute | undefined, feature: Feature, users: Int32Array): void {
  into.fill(0);
  if (!attribute || attribute.kind === 'text') return;
  if (attribute.kind === 'number') {
    if (feature.kind !== 'missing') return;
    for (let at = 0; at < users.length; at++) into[at] = Number(Number.isNaN(attribute.values[users[at]]));
    return;
  }
  const { codes } = attribute;
  if (feature.kind === 'same') for (let at = 0; at < users.length; at++) into[at] = codes[users[at]];
  else {
    const code = feature.kind === 'category' ? codeOf(attribute, feature.value) : MISSING;
    for (let at = 0; at < users.length; at++) into[at] = Number(codes[users[at]] === code);
  }
}

const codesByCategory = new WeakMap<string[], Map<string, number>>();

/** Nothing if the attribute has no such category. */
export function codeOf(attribute: Attribute, category: string): number | undefined {
  if (attribute.kind !== 'category') return undefined;
  const { categories } = attribute;
  let codes = codesByCategory.get(categories);
  if (!codes) codesByCategory.set(categories, (codes = new Map(categories.map((name, at) => [name, at + 1]))));
  return codes.get(category);
}

export const gapOf = (a: number, b: number) => Math.abs(a - b);
export const sameOf = (a: number, b: number) => Number(a === b && a !== MISSING);
