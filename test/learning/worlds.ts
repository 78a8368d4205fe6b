// Small populations with known laws.
import { createGraph, createRandom, generateClustered, Realization } from '../../src/engine/index.js';
import { normalFrom } from '../../src/learning/logistic.js';

export const GUESSED = { acceptance: 'none', probability: 'none' };
export const noAsks = () => ({ askers: [], friends: [], joined: [], weights: [], games: [] });

export const numbers = (name, values) => ({ name, kind: 'number', values: Float64Array.from(values) });

export function categories(name, cells) {
  const list = [...new Set(cells)].filter((cell) => cell !== undefined);
  return { name, kind: 'category', categories: list, codes: Uint16Array.from(cells, (cell) => list.indexOf(cell) + 1) };
}

/** A network at the default chances, whose users have a number, a yes or no, a category, and a number that means nothing. */
export function town(users, seed = 1) {
  const random = createRandom(seed);
  const network = generateClustered({ users, edgesPerUser: 4, seed });
  const each = (value) => Array.from({ length: users }, value);
  const age = each(() => 40 + 10 * normalFrom(random));
  const partner = each(() => random() < 0.3);
  const region = each(() => ['north', 'south', 'east'][Math.floor(3 * random())]);
  const attributes = [
    numbers('age', age),
    { name: 'partner', kind: 'boolean', codes: Uint8Array.from(partner, (yes) => (yes ? 2 : 1)) },
    categories('region', region),
    numbers('noise', each(random)),
  ];
  const graph = createGraph({ ...network, acceptance: each(() => 0.5) });
  return { graph, attributes, given: GUESSED, age, partner, region, network };
}

export function answersOf(users, chanceOf, random) {
  return { answers: users.map((user) => ({ user, accepted: random() < chanceOf(user) })), asks: noAsks() };
}

export const range = (count, from = 0) => Array.from({ length: count }, (_, at) => from + at);

/** Plays the users' games to the end, and tells ψ what a log would: one friend for each player who joined. */
export function logGames(graph, initiators, chanceOf, seed, revenuePerHop = [8, 6, 4]) {
  const realization = new Realization(graph, revenuePerHop);
  const [random, tossed] = [createRandom(seed), new Map()];
  const joins = (a, b) => {
    const key = Math.min(a, b) * graph.userCount + Math.max(a, b);
    if (!tossed.has(key)) tossed.set(key, random() < chanceOf(a, b));
    return tossed.get(key);
  };
  for (const user of initiators) {
    const [sources, targets, depths] = [[], [], new Map([[user, 0]])];
    for (const [asker, depth] of depths) {
      if (depth === revenuePerHop.length - 1) break;
      for (const friend of graph.friends.subarray(graph.offsets[asker], graph.offsets[asker + 1])) {
        if (depths.has(friend) || !joins(asker, friend)) continue;
        depths.set(friend, depth + 1);
        sources.push(asker);
        targets.push(friend);
      }
    }
    realization.observe({ kind: 'answer', user, accepted: true });
    realization.observe({ kind: 'edges', sources, targets, joined: sources.map(() => true) });
    realization.observe({ kind: 'complete', user });
  }
  return realization;
}

export const termOf = (rule, kind, attribute, value?) =>
  rule.terms.find(({ feature }) => feature.kind === kind && feature.attribute === attribute && feature.value === value);
