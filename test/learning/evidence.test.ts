import { expect, test } from '@jest/globals';
import { createGraph, generateClustered, Realization } from '../../src/engine/index.js';
import { OpenRealization } from '../../src/engine/open-realization.js';
import { evidenceOf } from '../../src/learning/evidence.js';
import { logGames, range } from './worlds.js';

const graphOf = (users, pairs) =>
  createGraph({
    acceptance: Array(users).fill(0.5),
    sources: pairs.map(([a]) => a),
    targets: pairs.map(([, b]) => b),
    probability: pairs.map(() => 0.5),
  });
const report = (pairs, joined) => ({
  kind: 'edges',
  sources: pairs.map(([a]) => a),
  targets: pairs.map(([, b]) => b),
  joined: pairs.map(() => joined),
});

function asksAfter(graph, observations, Kind = Realization) {
  const realization = new Kind(graph, [8, 6, 4]);
  for (const observation of observations) realization.observe(observation);
  const { askers, friends, joined, weights } = evidenceOf(realization, [0]).asks;
  return Object.fromEntries(askers.map((asker, at) => [`${asker}-${friends[at]}`, joined[at] || -weights[at]]));
}

// 0 draws in 1 and 2, who are friends, and 1 draws in 3 and 4. 4 is also a friend of 0, 3 of 2, and 5 of 2.
// prettier-ignore
const GRAPH = graphOf(6, [[0, 1], [0, 2], [1, 2], [1, 3], [1, 4], [0, 4], [2, 3], [2, 5]]);
// prettier-ignore
const LOG = [{ kind: 'answer', user: 0, accepted: true }, report([[0, 1], [0, 2], [1, 3], [1, 4]], true)];
const COMPLETE = { kind: 'complete', user: 0 };

test('a complete game counts joins, absentees and latecomers, half of what is unclear, and nobody who was in already', () => {
  expect(asksAfter(GRAPH, [...LOG, COMPLETE])).toEqual({
    ...{ '0-1': true, '0-2': true, '1-3': true, '1-4': true },
    ...{ '0-4': -1, '2-5': -1, '2-3': -0.5 },
  });
});

test('an open game is no evidence, and edges that were reported outright count as they are', () => {
  expect(asksAfter(GRAPH, LOG)).toEqual({});
  expect(asksAfter(GRAPH, [...LOG, report([[0, 4]], false)])).toEqual({ '0-1': true, '0-2': true, '0-4': -1 });
  // prettier-ignore
  expect(asksAfter(GRAPH, [...LOG, report([[1, 2], [2, 3]], false), COMPLETE])).toMatchObject({ '1-2': -1, '2-3': -1 });
  expect(asksAfter(GRAPH, [report([[0, 1]], true)])).toEqual({});
  expect(asksAfter(GRAPH, [report([[0, 1]], true), report([[2, 5]], false)])).toEqual({ '0-1': true, '2-5': -1 });
});

test('an added edge is no evidence, though the friend whom it brought asks in their turn', () => {
  const game = [LOG[0], report([[0, 5]], true), COMPLETE];
  expect(asksAfter(GRAPH, game, OpenRealization)).toEqual({ '0-1': -1, '0-2': -1, '0-4': -1, '5-2': -1 });
});

test('a pending invitation is no answer, and an expired one is a no until a late yes', () => {
  const realization = new Realization(GRAPH, [1]);
  const after = (observation) => (realization.observe(observation), evidenceOf(realization, [3]).answers);
  expect(after({ kind: 'invite', user: 3 })).toEqual([]);
  expect(after({ kind: 'expire', user: 3 })).toEqual([{ user: 3, accepted: false }]);
  expect(after({ kind: 'answer', user: 3, accepted: true })).toEqual([{ user: 3, accepted: true }]);
});

test('joins that are drawn at one rate and logged by one friend each are counted at that rate', () => {
  const graph = createGraph(generateClustered({ users: 12_000, edgesPerUser: 10 }));
  const initiators = range(240).map((at) => 50 * at);
  const { joined, weights } = evidenceOf(
    logGames(graph, initiators, () => 0.15, 1),
    initiators,
  ).asks;
  const all = weights.reduce((sum, weight) => sum + weight);
  expect(all).toBeGreaterThan(15_000);
  expect(Math.abs(joined.filter(Boolean).length / all - 0.15)).toBeLessThan(0.007);
});
