import { checkCount, type Advisor } from './advisor.js';
import { checkUser, type Graph } from './graph.js';
import { JOINED, UNKNOWN } from './knowledge.js';
import { keyOf, Stream, uniformAt, uniformAtEdge } from './random.js';
import { knowledgeOf, type Observation, type Realization } from './realization.js';

/** A full realization: what everyone would do. It must answer the same whenever, and from whichever end, it is asked. */
export interface World {
  accepts(user: number): boolean;
  joins(asker: number, friend: number, probability: number): boolean;
}

/** The world of a seed. It takes no memory, and does not depend on the order in which it is asked. */
export function createWorld({ acceptance }: Graph, seed: number): World {
  const answers = keyOf(seed, Stream.answers);
  const edges = keyOf(seed, Stream.edges);
  return {
    accepts: (user) => uniformAt(answers, user) < acceptance[user],
    joins: (asker, friend, probability) => uniformAtEdge(edges, asker, friend) < probability,
  };
}

/**
 * The edges that a user's game brings to light: everyone fewer than k joined edges away asks all their friends.
 * What ψ knows or assumes of an edge stands, and the world decides the rest.
 */
export function playGame(
  world: World,
  realization: Realization,
  initiator: number,
): { kind: 'edges'; sources: number[]; targets: number[]; joined: boolean[] } {
  const { graph, state, k } = knowledgeOf(realization);
  const { offsets, friends, slotProbability, slotMask } = graph;
  checkUser(graph, initiator);
  const [sources, targets, joined]: [number[], number[], boolean[]] = [[], [], []];
  const depths = new Map(k > 0 ? [[initiator, 0]] : []);
  const asked = new Set<number>();
  for (const [asker, depth] of depths) {
    asked.add(asker);
    for (let slot = offsets[asker]; slot < offsets[asker + 1]; slot++) {
      const friend = friends[slot];
      let joins = state[slot] === JOINED;
      if (state[slot] === UNKNOWN && !asked.has(friend)) {
        joins = world.joins(asker, friend, slotProbability[slot & slotMask]);
        sources.push(asker);
        targets.push(friend);
        joined.push(joins);
      }
      if (joins && depth + 1 < k && !depths.has(friend)) depths.set(friend, depth + 1);
    }
  }
  return { kind: 'edges', sources, targets, joined };
}

/** Has a user answer, unless they have, and plays their game to its end. */
export function land(world: World, realization: Realization, user: number): void {
  const accepted = realization.statusOf(user) === 'accepted' || world.accepts(user);
  const observations: Observation[] = [{ kind: 'answer', user, accepted }];
  if (accepted) observations.push(playGame(world, realization, user), { kind: 'complete', user });
  for (const observation of observations) realization.observe(observation);
}

/**
 * Plays on from an advisor's ψ: first what is in flight, then `budget` invitations, `wave` at a time. Returns the
 * revenue after each. Once nobody has anything to gain, the revenue stays as it is.
 */
export function playCampaign(
  advisor: Advisor,
  world: World,
  { budget, wave = 1 }: { budget: number; wave?: number },
): Float64Array {
  checkCount('budget', budget, 0);
  checkCount('wave', wave, 1);
  const { realization } = advisor;
  for (const user of [...realization.inFlight]) land(world, realization, user);
  const revenues = new Float64Array(budget);
  let sent = 0;
  for (let picks; sent < budget && (picks = advisor.pick(Math.min(wave, budget - sent))).length > 0;) {
    for (const { user } of picks) {
      land(world, realization, user);
      revenues[sent++] = realization.revenue;
    }
  }
  return revenues.fill(realization.revenue, sent);
}
