import { expect, test } from '@jest/globals';
import { extendGraph } from '../../src/engine/extend.js';
import { createGraph, createRandom, endsOf, findEdge, Realization } from '../../src/engine/index.js';
import { OpenRealization } from '../../src/engine/open-realization.js';

const USERS = 9;

/** A graph on the first few users, and observations that also name the others and pairs that it lacks. */
function draw(seed) {
  const random = createRandom(seed);
  const below = (count) => Math.floor(random() * count);
  const userCount = 1 + below(USERS);
  const pairs = [];
  for (let a = 0; a < USERS; a++)
    for (let b = a + 1; b < USERS; b++) {
      const isInGraph = b < userCount && random() < 0.4;
      pairs.push({ a, b, isInGraph, joins: !isInGraph || random() < 0.5, p: seed % 2 ? 0.3 : random() });
    }
  const edges = pairs.filter(({ isInGraph }) => isInGraph);
  const input = {
    acceptance: Array.from({ length: userCount }, random),
    sources: edges.map(({ a }) => a),
    targets: edges.map(({ b }) => b),
    probability: edges.map(({ p }) => p),
  };
  const observations = Array.from({ length: 10 }, () => {
    const user = below(USERS);
    const some = Array.from({ length: 3 }, () => pairs[below(pairs.length)]);
    const report = { sources: some.map(({ b }) => b), targets: some.map(({ a }) => a) };
    const answer = { kind: 'answer', user, accepted: true };
    const choices = [
      [answer],
      [answer, { kind: 'complete', user }],
      [{ kind: 'edges', ...report, joined: some.map(({ joins }) => joins) }],
    ];
    return choices[below(3)];
  }).flat();
  return { input, observations, revenuePerHop: [8, 6, 4, 2].slice(0, 1 + below(4)) };
}

function describePsi(realization, userCount, ends) {
  return {
    revenue: realization.revenue,
    users: Array.from({ length: userCount }, (_, user) =>
      ['hopOf', 'initiatorOf', 'viaOf', 'isComplete'].map((name) => realization[name](user)),
    ),
    edges: [...realization.knownEdges()].map((edge) => `${ends(edge)} ${realization.outcomeOf(edge)}`).sort(),
  };
}

test('ψ with additions equals ψ on a graph that had them from the start', () => {
  for (let seed = 1; seed <= 300; seed++) {
    const { input, observations, revenuePerHop } = draw(seed);
    const graph = createGraph(input);
    const open = new OpenRealization(graph, revenuePerHop);
    for (const observation of observations) open.observe(observation);

    const { sources, targets } = open.added;
    const acceptance = Array(open.userCount - graph.userCount).fill(0.25);
    const whole = createGraph({
      acceptance: [...input.acceptance, ...acceptance],
      sources: [...input.sources, ...sources],
      targets: [...input.targets, ...targets],
      probability: [...input.probability, ...sources.map(() => (graph.slotMask ? 1 : graph.slotProbability[0]))],
    });
    expect(extendGraph(graph, { acceptance, sources, targets })).toEqual(whole);

    const plain = new Realization(whole, revenuePerHop);
    for (const observation of observations) plain.observe(observation);
    expect(describePsi(open, whole.userCount, (edge) => open.endsOf(edge))).toEqual(
      describePsi(plain, whole.userCount, (edge) => endsOf(whole, edge)),
    );
  }
});

test('close ends a game without assuming, and assume leaves what is known', () => {
  const graph = createGraph({
    acceptance: [1, 1, 1, 1],
    sources: [0, 0, 0],
    targets: [1, 2, 3],
    probability: [1, 1, 1],
  });
  const psi = new Realization(graph, [8, 6]);
  psi.observe({ kind: 'answer', user: 0, accepted: true });
  psi.observe({ kind: 'edges', sources: [0], targets: [1], joined: [true] });
  psi.observe({ kind: 'assume', sources: [1, 2], targets: [0, 0] });
  psi.observe({ kind: 'close', user: 0 });
  expect(psi.isComplete(0)).toBe(true);
  expect([1, 2, 3].map((user) => psi.outcomeOf(findEdge(graph, 0, user)))).toEqual(['joined', 'assumed', 'unknown']);
  expect(() => psi.observe({ kind: 'assume', sources: [1], targets: [2] })).toThrow('not friends');
});
