import { describe, expect, test } from '@jest/globals';
import {
  Advisor,
  createGraph,
  createRandom,
  createWorld,
  generateClustered,
  land,
  STRATEGIES,
} from '../../src/engine/index.js';
import {
  below,
  graphOf,
  randomNetwork,
  randomObservation,
  randomRevenue,
  uniformNetwork,
} from '../support/networks.js';
import { nearly, Reference } from '../support/reference.js';

describe.each(['algorithm2', 'refined'])('%s', (strategy) => {
  test.each([0, 1, 2, 3, 4, 5, 6])(
    'cached gains and picks equal the plain ones after any partial reports, k = %i',
    (k) => {
      const random = createRandom(k);
      for (let round = 0; round < (k > 4 ? 5 : 25); round++) {
        const network = randomNetwork(random, 4 + below(random, 14), 5 + below(random, 28));
        const revenuePerHop = randomRevenue(random, k);
        const advisor = new Advisor(graphOf(network), { revenuePerHop, strategy });
        const reference = new Reference(network, revenuePerHop);
        for (let step = 0; step < 14; step++) {
          // Short questions at odd times leave the most in the caches to go stale.
          const limit = 1 + below(random, 3);
          if (random() < 0.6)
            expect(advisor.recommend(limit)).toMatchObject(nearly(expect, reference.recommend(strategy, limit)));
          if (random() < 0.5)
            expect(advisor.topGains(limit)).toEqual(nearly(expect, reference.gains(strategy).slice(0, limit)));
          const observation = randomObservation(random, reference);
          advisor.observe(observation);
          reference.observe(observation);
          expect(advisor.realization.revenue).toBe(reference.revenue());
        }
      }
    },
  );
});

describe.each(['algorithm2', 'refined', 'monte-carlo'])('%s', (strategy) => {
  test.each([1, 2, 3, 4])('pruned selection equals exhaustive selection through a campaign, k = %i', (k) => {
    const graph = createGraph(generateClustered({ users: 250, seed: k, probability: 0.2 + 0.1 * k }));
    const everyone = Array.from({ length: graph.userCount }, (_, user) => user);
    const options = { revenuePerHop: [8, 6, 4, 2, 1].slice(0, k + 1), strategy, samples: 20 };
    const [pruned, exhaustive] = [new Advisor(graph, options), new Advisor(graph, options)];
    const world = createWorld(graph, k);
    for (let step = 0; step < 30; step++) {
      const [pick] = pruned.pick();
      expect(pick).toEqual(exhaustive.gainsOf(everyone)[0]);
      for (const { realization } of [pruned, exhaustive]) land(world, realization, pick.user);
    }
    if (strategy !== 'monte-carlo') expect(pruned.evaluations).toBeLessThan(exhaustive.evaluations / 5);
  });
});

test.each(STRATEGIES)('%s answers to the bit as an advisor without a past does', (strategy) => {
  const random = createRandom(7);
  for (let round = 0; round < 12; round++) {
    const network = randomNetwork(random, 40, 110);
    const options = { revenuePerHop: randomRevenue(random, 1 + (round % 4)), strategy, seed: round, samples: 40 };
    const graph = graphOf(network);
    const advisor = new Advisor(graph, options);
    const reference = new Reference(network, options.revenuePerHop);
    const history = [];
    for (let step = 0; step < 25; step++) {
      history.push(randomObservation(random, reference));
      advisor.observe(history[step]);
      reference.observe(history[step]);
      const fresh = new Advisor(graph, options);
      for (const observation of history) fresh.observe(observation);
      expect(advisor.recommend(3)).toEqual(fresh.recommend(3));
    }
  }
});

test('a gain that rises after a game is seen on top', () => {
  // prettier-ignore
  const network = { acceptance: [0.5, 0.5, 0.5, 0.5, 0.595], edges: [[1, 0, 0.1], [1, 2, 0.1], [1, 3, 0.1]] };
  const advisor = new Advisor(graphOf(network), { revenuePerHop: [5, 3, 1] });
  expect(advisor.topGains(2)).toEqual([
    { user: 4, gain: 2.975 },
    { user: 1, gain: 2.95 },
  ]);
  advisor.observe({ kind: 'answer', user: 0, accepted: true });
  advisor.observe({ kind: 'edges', sources: [0, 1, 1], targets: [1, 2, 3], joined: [true, true, true] });
  expect(advisor.pick()).toEqual([{ user: 1, gain: 3 }]);
});

describe('on a path of 100 users at k = 2, with every gain cached', () => {
  function recomputedAfter(play) {
    const pairs = Array.from({ length: 99 }, (_, user) => [user, user + 1]);
    const advisor = new Advisor(graphOf(uniformNetwork(100, pairs, 0.5, 0.5)), { revenuePerHop: [8, 6, 4] });
    advisor.topGains(100);
    expect(advisor.evaluations).toBe(100);
    play(advisor.realization);
    advisor.topGains(100);
    return advisor.evaluations - 100;
  }

  test('a game has only the gains within 2k hops computed again', () => {
    expect(recomputedAfter((realization) => land({ accepts: () => true, joins: () => true }, realization, 50))).toBe(8);
  });

  test('a rejection has none computed again', () => {
    expect(recomputedAfter((realization) => realization.observe({ kind: 'answer', user: 50, accepted: false }))).toBe(
      0,
    );
  });
});

test('the baselines keep their orders, and pass over the invited, the excluded and those who never accept', () => {
  // prettier-ignore
  const network = { acceptance: [0.1, 0.9, 0.6, 1, 0], edges: [[0, 1, 0.5], [0, 2, 0.5], [0, 3, 0.5], [2, 4, 0.5], [0, 4, 0.5]] };
  const order = (strategy, seed, ...observations) => {
    const advisor = new Advisor(graphOf(network), { revenuePerHop: [8, 6], strategy, seed });
    for (const observation of observations) advisor.observe(observation);
    return advisor.pick(5).map(({ user }) => user);
  };
  expect(order('max-degree')).toEqual([0, 2, 1, 3]);
  expect(order('max-prob')).toEqual([3, 1, 2, 0]);
  expect(order('max-degree-prob')).toEqual([2, 3, 1, 0]);
  expect(order('max-degree', 1, { kind: 'invite', user: 0 }, { kind: 'exclude', user: 1, excluded: true })).toEqual([
    2, 3,
  ]);
  expect(order('random', 1)).toEqual(order('random', 1));
  expect(new Set([1, 2, 3, 4, 5].map((seed) => order('random', seed).join())).size).toBeGreaterThan(2);
});

test.each(STRATEGIES)('%s passes over barred users as over excluded ones, until the mask is replaced', (strategy) => {
  const random = createRandom(4);
  const graph = createGraph(generateClustered({ users: 80, probability: 0.3 }));
  const options = { revenuePerHop: [8, 6, 4], strategy, samples: 20 };
  const [barring, excluding] = [new Advisor(graph, options), new Advisor(graph, options)];
  const world = createWorld(graph, 4);
  for (const share of [0.9, 0.3, 0, 1, 0.5]) {
    const mask = Uint8Array.from({ length: 80 }, () => +(random() < share));
    barring.bar(share > 0 ? mask : undefined);
    mask.forEach((barred, user) => excluding.observe({ kind: 'exclude', user, excluded: barred === 1 }));
    const list = barring.recommend(3);
    expect(list).toEqual(excluding.recommend(3));
    expect(list).toHaveLength(share < 1 ? 3 : 0);
    expect(barring.topGains(5)).toEqual(excluding.topGains(5));
    for (const { realization } of [barring, excluding]) if (list.length > 0) land(world, realization, list[0].user);
  }
  expect(() => barring.bar(new Uint8Array(81))).toThrow(/81 entries/);
});
