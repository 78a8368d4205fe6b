// The table of a regression: a row for each outcome, and a column for each effect.
import { commonFriendsOf } from './common-friends.js';
import type { Feature, Population } from './estimates.js';
import { attributeOf, closenessOf, gapOf, sameOf, standardise, valuesInto } from './features.js';
import type { Rows } from './rows.js';
import type { Sample } from './samples.js';

/** Users or edges to describe. */
export type Subjects = Pick<Sample, 'population' | 'userOf' | 'users' | 'friends' | 'given'>;

/** A feature's value for each of the subjects. */
export function columnOf(target: Population, feature: Feature, subjects: Subjects): Float64Array {
  const { population, users, friends, given } = subjects;
  const column = new Float64Array(users.length);
  if (!('attribute' in feature)) {
    const { graph } = population;
    for (let at = 0; at < column.length; at++) {
      const value =
        feature.kind === 'closeness' && friends
          ? closenessOf(graph, users[at], friends[at], commonFriendsOf(graph, users[at], friends[at]))
          : given[at];
      column[at] = standardise(value, feature.scale);
    }
    return column;
  }
  const own = valuesOf(target, feature, subjects, users);
  if (!friends) return own;
  const other = valuesOf(target, feature, subjects, friends);
  if (feature.kind === 'gap') for (let at = 0; at < column.length; at++) column[at] = gapOf(own[at], other[at]);
  else if (feature.kind === 'same') for (let at = 0; at < column.length; at++) column[at] = sameOf(own[at], other[at]);
  else for (let at = 0; at < column.length; at++) column[at] = own[at] + other[at];
  return column;
}

const packed = new WeakMap<number[], Int32Array>();

/** From the users' own network if it has the attribute. Otherwise from the one being fitted, for those who are in both. */
function valuesOf(
  target: Population,
  feature: Feature & { attribute: string | null },
  { population, userOf }: Subjects,
  list: number[],
): Float64Array {
  let users = packed.get(list);
  if (!users) packed.set(list, (users = new Int32Array(list)));
  const values = new Float64Array(users.length);
  const { attribute } = feature;
  const hasOwn =
    attribute === null
      ? population.graph.edgeCount > 0
      : attributeOf(population, attribute)?.kind === attributeOf(target, attribute)?.kind;
  if (hasOwn) {
    valuesInto(values, population, feature, users);
    return values;
  }
  const matched = users.map(userOf);
  valuesInto(values, target, feature, matched);
  return values.map((value, at) => (matched[at] < 0 ? 0 : value));
}

/** A column's entries that are not 0. */
export interface Column {
  rows: Int32Array;
  values: Float64Array;
}

/** @param parts The column's values for each sample. */
export function compress(parts: Float64Array[]): Column {
  let count = 0;
  for (const part of parts) for (let at = 0; at < part.length; at++) count += Number(part[at] !== 0);
  const [rows, values] = [new Int32Array(count), new Float64Array(count)];
  let [row, end] = [0, 0];
  for (const part of parts) {
    for (let at = 0; at < part.length; at++, row++) {
      if (part[at] === 0) continue;
      rows[end] = row;
      values[end++] = part[at];
    }
  }
  return { rows, values };
}

/** A weighted sum of the first columns. Column 0 has an entry in every row. */
export function combine(columns: Column[], weights: number[]): Column {
  const sums = new Float64Array(columns[0].rows.length);
  for (const [index, weight] of weights.entries()) {
    const { rows, values } = columns[index];
    for (let at = 0; weight !== 0 && at < rows.length; at++) sums[rows[at]] += weight * values[at];
  }
  return compress([sums]);
}

/** The rows of the samples, one after another, and for each cluster its asker's number in the network being fitted. */
export function rowsOf(samples: Sample[], list: Column[]): { rows: Rows; askers: number[] } {
  const offsets = Float64Array.from(samples.flatMap(({ given, shift }) => given.map((logit) => logit + shift)));
  const starts = new Int32Array(offsets.length + 1);
  for (const { rows } of list) for (let at = 0; at < rows.length; at++) starts[rows[at] + 1]++;
  for (let row = 0; row < offsets.length; row++) starts[row + 1] += starts[row];
  const [columns, values] = [new Int32Array(starts[offsets.length]), new Float64Array(starts[offsets.length])];
  const next = starts.slice();
  for (const [index, column] of list.entries()) {
    for (let at = 0; at < column.rows.length; at++) {
      const place = next[column.rows[at]]++;
      columns[place] = index;
      values[place] = column.values[at];
    }
  }

  const clusters = new Map<number, number[]>();
  let row = 0;
  for (const [index, { users, friends, userOf }] of samples.entries()) {
    for (const user of friends ? users : []) {
      // An asker whom this network lacks gets a number below 0 that nobody else has.
      const key = userOf(user) >= 0 ? userOf(user) : -1 - (user * samples.length + index);
      if (!clusters.get(key)?.push(row)) clusters.set(key, [row]);
      row++;
    }
  }
  const successes = Uint8Array.from(samples.flatMap((sample) => sample.successes.map(Number)));
  const weights = Float64Array.from(samples.flatMap((sample) => sample.weights));
  const rows = { starts, columns, values, offsets, successes, weights, clusters: [...clusters.values()] };
  return { rows, askers: [...clusters.keys()] };
}
