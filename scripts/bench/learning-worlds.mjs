// Made-up laws on networks with attributes, and campaigns that are played in them as a game's log would report them.
import { Advisor, createGraph, createRandom, deriveSeed, endsOf } from '../../dist/engine/index.js';
import { keyOf, uniformAt, uniformAtEdge } from '../../dist/engine/random.js';
import { commonFriendsBySlot, commonFriendsOf } from '../../dist/learning/common-friends.js';
import { hasGrown } from '../../dist/learning/fit.js';
import { normalFrom, sigmoid } from '../../dist/learning/logistic.js';
import { Chances, evidenceOf, fitEstimates } from '../../dist/library/engine.js';

const revenuePerHop = [8, 6, 4];
const WAVE = 10;
const logit = (chance) => Math.log(chance / (1 - chance));

function standardised(values) {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const sd = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
  return Float64Array.from(values, (value) => (value - mean) / sd);
}

/**
 * A network to play on, with every chance at the default of 0.5.
 * @param rate The typical probability of an edge.
 * @param x The two numbers that `segments` goes by.
 */
export function createStage({ name, graph, attributes, x, budget, rate }) {
  const ends = Array.from({ length: graph.edgeCount }, (_, edge) => endsOf(graph, edge));
  const friends = Array.from(graph.acceptance, (_, user) => graph.offsets[user + 1] - graph.offsets[user]);
  const [sources, targets] = [0, 1].map((end) => Int32Array.from(ends, (pair) => pair[end]));
  const half = (length) => new Float64Array(length).fill(0.5);
  const plain = createGraph({ acceptance: half(friends.length), sources, targets, probability: half(ends.length) });
  // All at once is far quicker, and the look-ups then find them counted.
  commonFriendsBySlot(plain);
  const common = ends.map(([a, b]) => commonFriendsOf(plain, a, b));
  const closeness = ends.map(([a, b], edge) =>
    Math.log((common[edge] + 0.5) / (friends[a] + friends[b] - common[edge])),
  );
  return {
    ...{ name, budget, rate, sources, targets, friends },
    population: { graph: plain, attributes, given: { acceptance: 'none', probability: 'none' } },
    d: standardised(friends.map(Math.log1p)),
    c: standardised(closeness),
    x1: standardised(x[0]),
    x2: standardised(x[1]),
  };
}

/** `own` is a hidden standard normal for each user, and `luck` one for each edge. */
export const LAWS = {
  flat: { acceptance: (s, u, own) => sigmoid(-1.2 + 0.6 * own[u]), probability: (s) => s.rate },
  stars: {
    acceptance: (s, u, own) => sigmoid(-0.5 - 0.8 * s.d[u] + 0.5 * own[u]),
    probability: (s, a, b) => Math.min(0.9, 1.5 / Math.sqrt(s.friends[a] * s.friends[b])),
  },
  segments: {
    acceptance: (s, u, own) => sigmoid(-1.5 - 0.9 * s.x1[u] + 0.8 * s.x2[u] + 0.5 * own[u]),
    probability: (s, a, b, edge, own, luck) =>
      sigmoid(logit(s.rate) - 0.5 + 0.45 * (s.x2[a] + s.x2[b]) - 0.3 * (s.x1[a] + s.x1[b]) + 0.4 * luck),
  },
  close: {
    acceptance: (s, u, own) => sigmoid(-1 + 0.6 * own[u]),
    probability: (s, a, b, edge, own) => sigmoid(logit(s.rate) - 0.5 + s.c[edge] + 0.6 * (own[a] + own[b])),
  },
};

/** The graph of a law. With a seed it has hidden traits; without, they are 0, which is what the yardstick is told. */
export function graphOf(stage, law, seed) {
  const random = seed === undefined ? undefined : createRandom(seed);
  const hidden = () => (random ? normalFrom(random) : 0);
  const { sources, targets, d } = stage;
  const own = d.map(hidden);
  return createGraph({
    acceptance: d.map((_, user) => law.acceptance(stage, user, own)),
    sources,
    targets,
    probability: Float64Array.from(sources, (a, edge) => law.probability(stage, a, targets[edge], edge, own, hidden())),
  });
}

/** Each campaign in a world tosses its coins anew, for the same people. */
export function worldOf(truth, seed, campaign) {
  const [answers, edges] = [1, 2].map((stream) => keyOf(deriveSeed(seed, campaign), stream));
  return {
    accepts: (user) => uniformAt(answers, user) < truth.acceptance[user],
    joins: (asker, friend, slot) => uniformAtEdge(edges, asker, friend) < truth.slotProbability[slot & truth.slotMask],
  };
}

/** A game as its log has it: one friend for each player who joined. */
export function joinLog(world, { offsets, friends }, initiator, k = revenuePerHop.length - 1) {
  const log = { kind: 'edges', sources: [], targets: [], joined: [] };
  const depths = new Map([[initiator, 0]]);
  for (const [asker, depth] of depths) {
    if (depth === k) break;
    for (let slot = offsets[asker]; slot < offsets[asker + 1]; slot++) {
      if (depths.has(friends[slot]) || !world.joins(asker, friends[slot], slot)) continue;
      depths.set(friends[slot], depth + 1);
      log.sources.push(asker);
      log.targets.push(friends[slot]);
      log.joined.push(true);
    }
  }
  return log;
}

/**
 * Plays a campaign in waves. Returns its revenue, its evidence, and the forecast and revenue of its second half.
 * @param sources With these, even none, it learns.
 */
export function play(population, world, budget, sources, onWave) {
  const [observations, invited] = [[], []];
  const late = { forecast: 0, revenue: 0 };
  let advisor = new Advisor(population.graph, { revenuePerHop });
  let [chances, fittedAt] = [undefined, 0];
  while (invited.length < budget) {
    if (sources && (hasGrown(fittedAt, invited.length) || (!chances && sources.length > 0))) {
      const evidence = evidenceOf(advisor.realization, invited);
      const estimates = fitEstimates(population, evidence, {
        sources,
        plan: { invitationsLeft: budget - invited.length, revenuePerHop, wave: WAVE },
      });
      chances = new Chances(population, estimates);
      advisor = new Advisor(chances.graph({ exploring: true }), { revenuePerHop });
      for (const observation of observations) advisor.observe(observation);
      fittedAt = invited.length;
    }
    const [isLate, before] = [invited.length >= budget / 2, advisor.realization.revenue];
    const wave = advisor.recommend(Math.min(WAVE, budget - invited.length));
    if (wave.length === 0) break;
    for (const { user, expectedRevenue, acceptance } of wave) {
      if (isLate) late.forecast += expectedRevenue * (chances ? chances.acceptanceOf(user) / acceptance : 1);
      const accepted = world.accepts(user);
      const game = accepted ? [joinLog(world, population.graph, user), { kind: 'complete', user }] : [];
      for (const observation of [{ kind: 'answer', user, accepted }, ...game]) {
        advisor.observe(observation);
        observations.push(observation);
      }
      invited.push(user);
    }
    if (isLate) late.revenue += advisor.realization.revenue - before;
    onWave?.(wave, chances, advisor.realization.revenue);
  }
  return { revenue: advisor.realization.revenue, late, evidence: evidenceOf(advisor.realization, invited) };
}
