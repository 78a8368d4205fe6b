import { describe, expect, test } from '@jest/globals';
import { Ceiling } from '../../src/engine/ceiling.js';
import { Flights } from '../../src/engine/flights.js';
import {
  Advisor,
  createGraph,
  createRandom,
  ESTIMATORS,
  generateClustered,
  Realization,
} from '../../src/engine/index.js';
import { knowledgeOf } from '../../src/engine/realization.js';
import { createEstimator } from '../../src/engine/strategies.js';
import { Worth } from '../../src/engine/worth.js';
import { below, graphOf, randomNetwork, randomObservation, randomRevenue } from '../support/networks.js';
import { Reference } from '../support/reference.js';

describe.each(ESTIMATORS)('%s', (name) => {
  test.each([2, 3, 4, 6])('no bound at any depth is below its gain, whatever is known or in flight, k = %i', (k) => {
    const random = createRandom(k);
    const tooLow = [];
    for (let round = 0; round < 100 / k; round++) {
      const network = randomNetwork(random, 3 + below(random, 25), 2 + below(random, 120));
      const revenuePerHop = randomRevenue(random, k);
      const realization = new Realization(graphOf(network), revenuePerHop);
      const reference = new Reference(network, revenuePerHop);
      const flights = new Flights(realization, new Worth(knowledgeOf(realization), revenuePerHop));
      const estimator = createEstimator(name, k, 8);
      for (let step = 0; step < 6; step++) {
        const given = flights.currentWorth();
        const worth = estimator.ownWorth?.(given) ?? given;
        const ceiling = new Ceiling(worth, estimator);
        for (const user of reference.users.filter((user) => !realization.statusOf(user))) {
          const gain = estimator.gainOf(worth, user);
          for (let depth = 1; depth < k; depth++) {
            const bound = estimator.boundOf(worth, user, depth, ceiling);
            if (!(bound >= gain * (1 - 1e-12))) tooLow.push({ round, step, user, depth, gain, bound });
          }
        }
        const observation = randomObservation(random, reference);
        realization.observe(observation);
        reference.observe(observation);
      }
    }
    expect(tooLow).toEqual([]);
  });
});

test.each([
  ['algorithm2', 2],
  ['algorithm2', 3],
  ['refined', 2],
  ['refined', 3],
])('where one game reaches nearly everyone, %s lists two from few gains, k = %i', (strategy, k) => {
  const graph = createGraph(generateClustered({ users: 200, edgesPerUser: 10, probability: 0.5 }));
  const options = { revenuePerHop: [8, 6, 4, 2].slice(0, k + 1), strategy };
  const [pruned, exhaustive] = [new Advisor(graph, options), new Advisor(graph, options)];
  const picks = pruned.pick(2);
  expect(pruned.evaluations).toBeLessThan(30);

  const everyone = Array.from({ length: graph.userCount }, (_, user) => user);
  for (const pick of picks) {
    const gains = everyone.flatMap((user) => (exhaustive.realization.statusOf(user) ? [] : exhaustive.assess([user])));
    expect(gains.sort((a, b) => b.gain - a.gain)[0]).toMatchObject(pick);
    exhaustive.observe({ kind: 'invite', user: pick.user });
  }
});
