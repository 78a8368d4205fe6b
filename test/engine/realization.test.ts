import { expect, test } from '@jest/globals';
import {
  Advisor,
  createGraph,
  createRandom,
  createWorld,
  endsOf,
  findEdge,
  generatePreferential,
  playCampaign,
  playGame,
  probabilityOf,
  Realization,
} from '../../src/engine/index.js';
import {
  below,
  graphOf,
  randomNetwork,
  randomObservation,
  randomRevenue,
  uniformNetwork,
} from '../support/networks.js';
import { Reference } from '../support/reference.js';

// prettier-ignore
const path = graphOf(uniformNetwork(5, [[0, 1], [1, 2], [2, 3], [3, 4]], 0.5, 0.5));
const report = (source, target, joined) => ({ kind: 'edges', sources: [source], targets: [target], joined: [joined] });

test('a graph finds each edge from either end, with its probability', () => {
  const network = randomNetwork(createRandom(5), 30, 120);
  network.edges.forEach((edge, index) => (edge[2] = index / 200));
  const graph = graphOf(network);
  for (const [a, b, probability] of network.edges) {
    const edge = findEdge(graph, b, a);
    expect([endsOf(graph, edge), probabilityOf(graph, edge)]).toEqual([[Math.min(a, b), Math.max(a, b)], probability]);
  }
  expect(findEdge(path, 0, 2)).toBe(-1);
});

test('hops, games and assumptions follow their definitions, whatever the order of the reports', () => {
  const random = createRandom(11);
  for (let round = 0; round < 80; round++) {
    const network = randomNetwork(random, 16, 30);
    const reference = new Reference(network, randomRevenue(random, below(random, 5)));
    const graph = graphOf(network);
    const realization = new Realization(graph, reference.R);
    const standing = () =>
      reference.users.map((user) =>
        [realization.hopOf(user), realization.initiatorOf(user), realization.viaOf(user)].join(),
      );
    const initiators = new Set();
    for (let step = 0; step < 20; step++) {
      const observation = randomObservation(random, reference);
      const before = standing();
      const { participants } = realization.observe(observation);
      reference.observe(observation);
      if (observation.accepted) initiators.add(observation.user);

      const isJoined = (edge) => reference.outcomes.get(edge) === 'joined';
      const hops = reference.hops();
      const games = hops.map((hop, user) =>
        [...initiators].find((first) => hop < Infinity && reference.distances([first], isJoined)[user] === hop),
      );
      const expected = hops.map((hop, user) => {
        if (hop === Infinity) return ',,';
        const drewIn = reference.links[user].filter(
          ([friend, edge]) => isJoined(edge) && hops[friend] === hop - 1 && games[friend] === games[user],
        );
        return [hop, games[user], hop > 0 ? Math.min(...drewIn.map(([friend]) => friend)) : undefined].join();
      });
      expect(standing()).toEqual(expected);
      expect(new Set(participants)).toEqual(new Set(reference.users.filter((user) => before[user] !== expected[user])));
    }
    expect(network.edges.map(([a, b]) => realization.outcomeOf(findEdge(graph, a, b)))).toEqual(
      network.edges.map((_, edge) => reference.outcomes.get(edge) ?? 'unknown'),
    );
  }
});

test.each([
  ['a contradiction', { kind: 'edges', sources: [2, 1], targets: [1, 0], joined: [true, false] }, /both as joined and/],
  [
    'a report that contradicts itself',
    { kind: 'edges', sources: [1, 2], targets: [2, 1], joined: [1, 0] },
    /both as joined and/,
  ],
  [
    'an edge that does not exist',
    { kind: 'edges', sources: [1, 0], targets: [2, 4], joined: [true, true] },
    /not friends/,
  ],
  ['a user who does not exist', { kind: 'invite', user: 5 }, /no user 5/],
  ['a second answer', { kind: 'answer', user: 0, accepted: false }, /accepted already/],
  ['completing a game that never started', { kind: 'complete', user: 3 }, /has not accepted/],
])('%s is refused and changes nothing', (_name, observation, message) => {
  const realization = new Realization(path, [8, 6, 4]);
  realization.observe({ kind: 'answer', user: 0, accepted: true });
  realization.observe(report(0, 1, true));
  expect(() => realization.observe(observation)).toThrow(message);
  expect([realization.revenue, realization.invitationsSent, realization.outcomeOf(findEdge(path, 1, 2))]).toEqual([
    14,
    1,
    'unknown',
  ]);
});

test.each([[[]], [[1, 2]], [[3, -1]], [[NaN]], [Array(8).fill(1)]])('the revenue %j is refused', (revenuePerHop) => {
  expect(() => new Realization(path, revenuePerHop)).toThrow(RangeError);
});

test('a game reveals the edges of those fewer than k joined edges away, and no others', () => {
  const everyone = { accepts: () => true, joins: () => true };
  expect(playGame(everyone, new Realization(path, [8, 6, 4]), 1)).toMatchObject({
    sources: [1, 1, 2],
    targets: [0, 2, 3],
  });
  expect(playGame(everyone, new Realization(path, [8]), 1).sources).toEqual([]);
});

test('a world keeps to the probabilities, and a seed repeats a campaign', () => {
  const graph = createGraph(generatePreferential({ users: 3000, probability: 0.3 }));
  const world = createWorld(graph, 9);
  const joined = Array.from({ length: graph.edgeCount }, (_, edge) => world.joins(...endsOf(graph, edge), 0.3));
  expect(joined.filter(Boolean).length / graph.edgeCount).toBeCloseTo(0.3, 1.5);
  const play = (seed) =>
    playCampaign(new Advisor(graph, { revenuePerHop: [8, 6, 4] }), createWorld(graph, seed), { budget: 7, wave: 3 });
  expect(play(1)).toEqual(play(1));
  expect(play(1)).not.toEqual(play(2));
});
