import { describe, expect, test } from '@jest/globals';
import {
  Advisor,
  createGraph,
  createRandom,
  createWorld,
  ESTIMATORS,
  generateClustered,
  generatePreferential,
  land,
  playGame,
} from '../../src/engine/index.js';
import { Flights } from '../../src/engine/flights.js';
import { knowledgeOf } from '../../src/engine/realization.js';
import { Walks } from '../../src/engine/walks.js';
import { Worth } from '../../src/engine/worth.js';
import {
  below,
  graphOf,
  oneOf,
  randomNetwork,
  randomObservation,
  randomRevenue,
  uniformNetwork,
} from '../support/networks.js';
import { Reference } from '../support/reference.js';

const spokes = (hub, count) => Array.from({ length: count }, (_, index) => [hub, hub + 1 + index]);

describe('a hub of 100 friends has accepted, one has joined, and the game is open', () => {
  const [hub, friend, stranger] = [0, 1, 101];
  function played(strategy, pairs = []) {
    const network = uniformNetwork(142, [...spokes(hub, 100), ...spokes(stranger, 20), ...pairs], 1, 0.05);
    const advisor = new Advisor(graphOf(network), { revenuePerHop: [8, 6, 4], strategy });
    advisor.observe({ kind: 'answer', user: hub, accepted: true });
    advisor.observe({ kind: 'edges', sources: [hub], targets: [friend], joined: [true] });
    return advisor;
  }

  test.each(ESTIMATORS)('%s: inviting that friend brings only their own promotion', (strategy) => {
    const advisor = played(strategy);
    expect(advisor.assess([friend])).toEqual([
      {
        user: friend,
        gain: 2,
        expectedRevenue: 2,
        acceptance: 1,
        expectedByHop: [1, 0, 0],
        overlapCost: 19.8,
        currentHop: 1,
        restsOnOpenGames: true,
      },
    ]);
    expect(advisor.recommend()).toMatchObject([
      { user: stranger, expectedRevenue: 14, overlapCost: 0, currentHop: null, restsOnOpenGames: false },
    ]);
    advisor.observe({ kind: 'complete', user: hub });
    expect(advisor.assess([friend])).toMatchObject([{ expectedRevenue: 2, overlapCost: 0, restsOnOpenGames: false }]);
  });

  test.each(['algorithm2', 'refined'])("%s: the friend's own 20 friends can only move up from hop 2", (strategy) => {
    const own = Array.from({ length: 20 }, (_, index) => [friend, 122 + index]);
    expect(played(strategy, own).assess([friend])).toMatchObject([{ gain: 4, expectedByHop: [1, 1, 0] }]);
  });

  test('an overlap with a pending invitation alone does not rest on the open game', () => {
    const advisor = played('refined');
    advisor.observe({ kind: 'invite', user: stranger });
    const [{ overlapCost, restsOnOpenGames }] = advisor.assess([stranger + 1]);
    expect([overlapCost > 0, restsOnOpenGames]).toEqual([true, false]);
  });
});

/** An advisor that has answered after each of a few observations, and a reference that has seen them too. */
function partlyPlayed(random, network, k, { withPending, ...options }) {
  const revenuePerHop = randomRevenue(random, k);
  const advisor = new Advisor(graphOf(network), { revenuePerHop, ...options });
  const reference = new Reference(network, revenuePerHop);
  const observe = (observation) => [advisor, reference].forEach((each) => each.observe(observation));
  observe({ kind: 'answer', user: oneOf(random, reference.users), accepted: true });
  for (let count = below(random, 6); count > 0; count--) {
    const observation = randomObservation(random, reference);
    if (withPending || observation.kind !== 'invite') observe(observation);
    if (!options.samples) advisor.pick(2);
  }
  if (withPending) observe({ kind: 'invite', user: oneOf(random, reference.users) });
  return { advisor, reference, uninvited: reference.users.filter((user) => !reference.statuses.has(user)) };
}

test.each([
  [
    'for k up to 2, with any open games and partial reports',
    false,
    (random) => [randomNetwork(random, 7, 12), below(random, 3)],
  ],
  ['for k up to 1, with pending invitations too', true, (random) => [randomNetwork(random, 7, 10), below(random, 2)]],
  [
    'on trees for k up to 6, with anything in flight',
    true,
    (random) => [randomNetwork(random, 8, 0, { tree: true }), below(random, 7)],
  ],
])('expectedRevenue and expectedByHop equal enumeration %s', (_name, withPending, draw) => {
  const random = createRandom(5);
  let overlaps = 0;
  for (let round = 0; round < 80; round++) {
    const { advisor, reference, uninvited } = partlyPlayed(random, ...draw(random), { withPending });
    const lists = withPending ? [uninvited.slice(0, 2)] : uninvited.map((user) => [user]);
    for (const list of lists) {
      for (const [index, item] of advisor.assess(list).entries()) {
        const truth = reference.enumeratedInFlight(item.user, list.slice(0, index));
        expect(item.expectedRevenue).toBeCloseTo(truth.expectedRevenue, 9);
        expect(item.expectedByHop).toEqual(truth.expectedByHop.map((count) => expect.closeTo(count, 9)));
        expect(item.expectedRevenue + item.overlapCost).toBeCloseTo(reference.enumerated(item.user), 9);
        overlaps += item.overlapCost > 0.01;
      }
    }
  }
  expect(overlaps).toBeGreaterThan(30);
});

test('monte-carlo converges to the true gain with anything in flight, at any k', () => {
  const random = createRandom(6);
  for (let round = 0; round < 12; round++) {
    const options = { withPending: true, strategy: 'monte-carlo', samples: 50_000 };
    const { advisor, reference, uninvited } = partlyPlayed(
      random,
      randomNetwork(random, 7, 10),
      1 + (round % 4),
      options,
    );
    const list = uninvited.slice(0, 2);
    for (const [index, { user, gain }] of advisor.assess(list).entries()) {
      const truth = reference.enumeratedInFlight(user, list.slice(0, index)).expectedRevenue;
      expect(Math.abs(gain - truth) / Math.max(1, truth)).toBeLessThan(0.03);
    }
  }
});

describe.each(ESTIMATORS)('%s', (strategy) => {
  test.each([1, 2, 3, 4])('pruned selection equals exhaustive selection with anything in flight, k = %i', (k) => {
    const random = createRandom(k);
    const network = generateClustered({ users: 120, seed: k });
    const graph = createGraph({
      ...network,
      probability: network.probability.map(() => random() * (k % 2 ? 0.8 : 0.3)),
    });
    const options = { revenuePerHop: [8, 6, 4, 2, 1].slice(0, k + 1), strategy, samples: 20 };
    const pruned = new Advisor(graph, options);
    const { realization } = pruned;
    const world = createWorld(graph, k);
    const history = [];
    const observe = (observation) => pruned.observe(history[history.push(observation) - 1]);
    for (let step = 0; step < 24; step++) {
      const list = pruned.pick(3);
      const exhaustive = new Advisor(graph, options);
      for (const observation of history) exhaustive.observe(observation);
      for (const { user, gain } of list.slice(0, step % 4 === 0 ? 3 : 1)) {
        const uninvited = [...graph.acceptance.keys()].filter((other) => !exhaustive.realization.statusOf(other));
        const [best] = uninvited.flatMap((other) => exhaustive.assess([other])).sort((a, b) => b.gain - a.gain);
        expect([user, gain]).toEqual([best.user, expect.closeTo(best.gain, 9)]);
        for (const each of [observe, (observation) => exhaustive.observe(observation)]) each({ kind: 'invite', user });
      }

      const user = oneOf(random, [...realization.inFlight]);
      if (realization.statusOf(user) === 'pending' && random() < 0.4)
        observe({ kind: 'answer', user, accepted: false });
      else {
        observe({ kind: 'answer', user, accepted: true });
        const { sources, targets, joined } = playGame(world, realization, user);
        const isWhole = random() < 0.4;
        const isReported = joined.map((joins) => isWhole || random() < (joins ? 0.7 : 0.1));
        const part = (values) => values.filter((_, index) => isReported[index]);
        observe({ kind: 'edges', sources: part(sources), targets: part(targets), joined: part(joined) });
        if (random() < 0.3) observe({ kind: 'complete', user });
      }
    }
  });
});

test('a game whose edges are all reported weighs on nothing, though it stays open until completed', () => {
  const graph = createGraph(generateClustered({ users: 60, probability: 0.3 }));
  const [open, completed] = [1, 2].map(() => new Advisor(graph, { revenuePerHop: [8, 6, 4] }));
  const world = { ...createWorld(graph, 1), accepts: () => true };
  open.observe({ kind: 'answer', user: 0, accepted: true });
  open.observe(playGame(world, open.realization, 0));
  land(world, completed.realization, 0);
  expect([...open.realization.inFlight]).toEqual([0]);
  expect(open.recommend(3)).toEqual(completed.recommend(3));
  expect(open.recommend()).toMatchObject([{ overlapCost: 0, restsOnOpenGames: false }]);
});

test('on a network that each game hardly touches, a long list equals inviting its items one by one', () => {
  const random = createRandom(8);
  const network = generatePreferential({ users: 4000, edgesPerUser: 4 });
  const graph = createGraph({ ...network, probability: network.probability.map(() => 0.06 * random()) });
  const [atOnce, oneByOne] = [1, 2].map(() => new Advisor(graph, { revenuePerHop: [8, 6, 4] }));
  for (const { user, gain } of atOnce.pick(60)) {
    expect(oneByOne.pick()).toEqual([{ user, gain: expect.closeTo(gain, 9) }]);
    oneByOne.observe({ kind: 'invite', user });
  }
  expect(atOnce.evaluations).toBeLessThan(3 * 60);
});

test('at k = 2, a walk count that is scaled down for each item of a list stays at least the true count', () => {
  const random = createRandom(9);
  let scaled = 0;
  for (let round = 0; round < 200; round++) {
    const { advisor, reference, uninvited } = partlyPlayed(random, randomNetwork(random, 10, 24), 2, {
      withPending: true,
    });
    const known = knowledgeOf(advisor.realization);
    const { offsets, friends } = known.graph;
    const flights = new Flights(advisor.realization, new Worth(known, [8, 6, 4]));
    const worth = flights.currentWorth();
    if (!worth.anyway) continue;
    const { anyway } = worth;
    const walks = new Walks(worth, false);
    function trueCount(user) {
      let count = 2 * anyway.unreached[1][user];
      for (let slot = offsets[user]; slot < offsets[user + 1]; slot++)
        count += 4 * anyway.carries(2, user, friends[slot], walks.sums.q(slot)) * anyway.unreached[2][friends[slot]];
      return count;
    }
    const [, counts] = walks.counts;
    counts.set(reference.users.map(trueCount));
    for (const item of uninvited) {
      const before = counts.slice();
      flights.suppose(item);
      walks.age(anyway.lowered);
      for (const user of reference.users) {
        expect(counts[user]).toBeGreaterThanOrEqual(trueCount(user) - 1e-12);
        scaled += counts[user] < before[user];
      }
    }
  }
  expect(scaled).toBeGreaterThan(500);
});

test.each([2, 3, 4])(
  'at k = %d, users without friends change no figure, though games are then no longer crowded',
  (k) => {
    const random = createRandom(k);
    const network = generateClustered({ users: 60, seed: k });
    const probability = network.probability.map(() => (random() < 0.1 ? 1 : 0.4 * random()));
    const [crowded, sparse] = [0, 5000].map((loners) => {
      const graph = createGraph({
        ...network,
        probability,
        acceptance: [...network.acceptance, ...Array(loners).fill(0)],
      });
      const advisor = new Advisor(graph, { revenuePerHop: [8, 6, 4, 2, 1].slice(0, k + 1) });
      advisor.observe({ kind: 'invite', user: 3 });
      advisor.observe({ kind: 'answer', user: 20, accepted: true });
      return advisor.recommend(8);
    });
    const near = (figure) => expect.closeTo(figure, 8);
    expect(crowded).toHaveLength(8);
    expect(sparse).toMatchObject(
      crowded.map(({ user, gain, expectedRevenue, overlapCost, expectedByHop }) => ({
        user,
        gain: near(gain),
        expectedRevenue: near(expectedRevenue),
        overlapCost: near(overlapCost),
        expectedByHop: expectedByHop.map(near),
      })),
    );
  },
);
