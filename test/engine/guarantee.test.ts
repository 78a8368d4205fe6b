import { expect, test } from '@jest/globals';
import { Advisor, createRandom, land } from '../../src/engine/index.js';
import { graphOf, randomNetwork } from '../support/networks.js';

/** Every world of a tiny network, with its chance. */
function worldsOf({ acceptance, edges }) {
  const chances = [...acceptance, ...edges.map(([, , probability]) => probability)];
  const position = (a, b) =>
    acceptance.length + edges.findIndex(([s, t]) => (s === a && t === b) || (s === b && t === a));
  return Array.from({ length: 2 ** chances.length }, (_, bits) => {
    const isSet = (index) => Boolean((bits >> index) & 1);
    const chance = chances.reduce((product, p, index) => product * (isSet(index) ? p : 1 - p), 1);
    return { chance, accepts: isSet, joins: (a, b) => isSet(position(a, b)) };
  }).filter(({ chance }) => chance > 0);
}

/** The expected revenue of the best adaptive policy among those that invite from `choices`. */
function bestRevenue(graph, options, worlds, invited, budget, choices) {
  const replay = (world, users) => {
    const advisor = new Advisor(graph, options);
    for (const user of users) land(world, advisor.realization, user);
    return advisor;
  };
  const advisor = replay(worlds[0], invited);
  let best = advisor.realization.revenue * worlds.reduce((sum, { chance }) => sum + chance, 0);
  for (const user of budget > 0 ? choices(advisor).filter((other) => !invited.includes(other)) : []) {
    const alike = new Map();
    for (const world of worlds) {
      const { realization } = replay(world, [...invited, user]);
      const seen =
        realization.statusOf(user) + Array.from({ length: graph.edgeCount }, (_, edge) => realization.outcomeOf(edge));
      alike.set(seen, [...(alike.get(seen) ?? []), world]);
    }
    const next = (group) => bestRevenue(graph, options, group, [...invited, user], budget - 1, choices);
    best = Math.max(
      best,
      [...alike.values()].reduce((sum, group) => sum + next(group), 0),
    );
  }
  return best;
}

test.each([
  ['k = 1', [8, 6], undefined],
  ['p = 1 and k = 2', [8, 6, 4], 1],
  ['p = 1 and k = 3', [8, 6, 4, 2], 1],
])(
  'with %s, greedy earns at least 1 − 1/e of the optimal adaptive policy, and the worst pick does not',
  (_name, revenuePerHop, probability) => {
    const random = createRandom(3);
    const [ratios, ratiosOfWorst] = [[], []];
    for (let round = 0; round < 8; round++) {
      const network = randomNetwork(random, probability ? 6 : 4, probability ? 9 : 6);
      for (const edge of network.edges) edge[2] = probability ?? edge[2];
      const [graph, worlds] = [graphOf(network), worldsOf(network)];
      const optimal = bestRevenue(graph, { revenuePerHop }, worlds, [], 2, () => [...network.acceptance.keys()]);
      for (const strategy of ['algorithm2', 'refined']) {
        const greedy = (advisor) => advisor.pick().map(({ user }) => user);
        ratios.push(bestRevenue(graph, { revenuePerHop, strategy }, worlds, [], 2, greedy) / optimal);
      }
      const worst = (advisor) =>
        advisor
          .topGains(graph.userCount, 'refined')
          .slice(-1)
          .map(({ user }) => user);
      ratiosOfWorst.push(bestRevenue(graph, { revenuePerHop }, worlds, [], 2, worst) / optimal);
    }
    expect(Math.min(...ratios)).toBeGreaterThanOrEqual(1 - 1 / Math.E);
    expect(Math.min(...ratiosOfWorst)).toBeLessThan(1 - 1 / Math.E);
  },
);
