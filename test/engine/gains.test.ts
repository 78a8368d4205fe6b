import { describe, expect, test } from '@jest/globals';
import { Advisor, createRandom } from '../../src/engine/index.js';
import {
  below,
  graphOf,
  randomNetwork,
  randomObservation,
  randomRevenue,
  uniformNetwork,
} from '../support/networks.js';
import { Reference } from '../support/reference.js';

const gainOf = (advisor, user, estimator) => advisor.gainsOf([user], estimator)[0].gain;
const advisorOn = (network, revenuePerHop, options) => new Advisor(graphOf(network), { revenuePerHop, ...options });

describe('worked values', () => {
  // prettier-ignore
  const star = uniformNetwork(4, [[1, 0], [1, 2], [1, 3]], 0.5, 0.1);

  test.each(['algorithm2', 'refined'])(
    '%s: the centre of a star, before and after a game passes through it',
    (estimator) => {
      const advisor = advisorOn(star, [5, 3, 1]);
      expect(gainOf(advisor, 1, estimator)).toBe(2.95);
      advisor.observe({ kind: 'answer', user: 0, accepted: true });
      advisor.observe({ kind: 'edges', sources: [0, 1, 1], targets: [1, 2, 3], joined: [true, true, true] });
      expect(gainOf(advisor, 1, estimator)).toBe(3);
    },
  );

  // prettier-ignore
  test.each([
    ['triangle', uniformNetwork(3, [[0, 1], [1, 2], [2, 0]], 1, 0.5), 14, 15],
    ['four-cycle', uniformNetwork(4, [[0, 1], [1, 2], [2, 3], [3, 0]], 0.5, 1), 13, 12],
  ])('every user of a %s', (_name, network, algorithm2, refined) => {
    const advisor = advisorOn(network, [8, 6, 4]);
    const all = (gain) => network.acceptance.map((_, user) => ({ user, gain }));
    expect(advisor.topGains(10, 'algorithm2')).toEqual(all(algorithm2));
    expect(advisor.topGains(10, 'refined')).toEqual(all(refined));
  });
});

/** An advisor and a reference that have seen the same few observations. */
function partlyPlayed(random, network, k, options) {
  const revenuePerHop = randomRevenue(random, k);
  const advisor = advisorOn(network, revenuePerHop, options);
  const reference = new Reference(network, revenuePerHop);
  for (let count = below(random, 5); count > 0; count--) {
    const observation = randomObservation(random, reference);
    advisor.observe(observation);
    reference.observe(observation);
  }
  return { advisor, reference };
}

test.each([
  ['for k up to 2', (random) => [randomNetwork(random, 7, 11), below(random, 3)]],
  ['on trees for k up to 6', (random) => [randomNetwork(random, 9, 0, { tree: true }), below(random, 7)]],
])('refined equals enumeration %s', (_name, draw) => {
  const random = createRandom(1);
  for (let round = 0; round < 60; round++) {
    const { advisor, reference } = partlyPlayed(random, ...draw(random));
    for (const { user, gain } of advisor.topGains(4, 'refined'))
      expect(gain).toBeCloseTo(reference.enumerated(user), 9);
  }
});

test('monte-carlo converges to the true gain', () => {
  const errors = [10, 1000, 100_000].map((samples) => {
    const random = createRandom(2);
    let worst = 0;
    for (let round = 0; round < 12; round++) {
      const { advisor, reference } = partlyPlayed(random, randomNetwork(random, 7, 11), 1 + (round % 4), { samples });
      for (const { user, gain } of advisor.gainsOf([0, 1, 2], 'monte-carlo')) {
        const truth = reference.enumerated(user);
        worst = Math.max(worst, Math.abs(gain - truth) / Math.max(1, truth));
      }
    }
    return worst;
  });
  expect(errors[1]).toBeLessThan(errors[0] / 3);
  expect(errors[2]).toBeLessThan(errors[1] / 3);
  expect(errors[2]).toBeLessThan(0.01);
});

test('the reasons of a recommendation add up', () => {
  // prettier-ignore
  const advisor = advisorOn(uniformNetwork(3, [[0, 1], [1, 2], [2, 0]], 0.5, 0.5), [8, 6, 4]);
  const [first, second] = advisor.recommend(2);
  expect(first).toEqual({
    user: 0,
    gain: 7,
    expectedRevenue: 7.5,
    acceptance: 0.5,
    expectedByHop: [0.5, 0.5, 0.125],
    overlapCost: 0,
    currentHop: null,
    restsOnOpenGames: false,
  });
  expect(second.overlapCost).toBeGreaterThan(0);
  expect(second.expectedRevenue + second.overlapCost).toBeCloseTo(7.5, 9);
  expect(advisor.assess([0, 1])).toEqual([first, second]);
});
