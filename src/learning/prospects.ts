// A small stand-in for the users who can still be invited, with a rough figure for what each one's game would earn.
import type { Graph } from '../engine/index.js';
import { spreadOver } from './candidates.js';
import { EdgeOdds } from './edge-odds.js';
import type { Estimates, Population } from './estimates.js';
import type { Evidence } from './evidence.js';

const USERS_PER_BAND = 64;
const FRIENDS_PER_USER = 8;

export interface Prospect {
  user: number;
  friends: number;
  /** How many users it stands for. */
  count: number;
  /** The revenue that their game is expected to add, if they accept. */
  worth: number;
}

/** Users with 0 friends are in band 0, with 1 in band 1, with 2 or 3 in band 2, and so on. */
export const bandOf = (friends: number) => 32 - Math.clz32(friends);

/** As many from each band, so that the few hubs are all there. */
export function prospectsOf(
  population: Population,
  estimates: Estimates,
  { answers, asks }: Evidence,
  revenuePerHop: readonly number[],
  barred?: Uint8Array,
): Prospect[] {
  const { graph } = population;
  const degreeOf = (user: number) => graph.offsets[user + 1] - graph.offsets[user];
  const invited = new Set(answers.map(({ user }) => user));
  const [hasAsked, takesPart] = [new Uint8Array(graph.userCount), new Uint8Array(graph.userCount)];
  for (const [at, asker] of asks.askers.entries()) {
    hasAsked[asker] = takesPart[asker] = 1;
    if (asks.joined[at]) takesPart[asks.friends[at]] = 1;
  }
  const bands = Array.from({ length: 32 }, (): number[] => []);
  for (let user = 0; user < graph.userCount; user++) {
    if (!hasAsked[user] && !invited.has(user) && !barred?.[user]) bands[bandOf(degreeOf(user))].push(user);
  }

  const sampled = bands.flatMap((band) =>
    Array.from(spreadOver(band.length, USERS_PER_BAND), (at) => {
      const [user, friends] = [band[at], degreeOf(band[at])];
      const slots = Array.from(spreadOver(friends, FRIENDS_PER_USER), (slot) => graph.offsets[user] + slot);
      return { user, friends, count: Math.max(1, band.length / USERS_PER_BAND), slots };
    }),
  );
  const chanceOf = chancesOfSlots(population, estimates, sampled);
  /** Σ p · value over all the user's friends whose edge is still open, from those in the sample. */
  const overFriends = ({ friends, slots }: (typeof sampled)[number], value: (friend: number) => number) =>
    slots.reduce((sum, slot) => {
      const friend = graph.friends[slot];
      return hasAsked[friend] ? sum : sum + ((chanceOf.get(slot) ?? 0) * value(friend) * friends) / slots.length;
    }, 0);

  // From the last hop back. What a friend brings in their turn is taken to be the mean of their band.
  let onward = sampled.map(() => 0);
  for (let hop = revenuePerHop.length - 1; hop > 0; hop--) {
    const perEdge = bands.map(() => 0);
    for (const [at, { friends }] of sampled.entries()) {
      const band = bandOf(friends);
      if (band > 0) perEdge[band] += onward[at] / friends / Math.min(USERS_PER_BAND, bands[band].length);
    }
    const value = (friend: number) =>
      (takesPart[friend] ? 0 : revenuePerHop[hop]) + perEdge[bandOf(degreeOf(friend))] * (degreeOf(friend) - 1);
    onward = sampled.map((one) => Math.min(overFriends(one, value), graph.userCount * revenuePerHop[hop]));
  }
  return sampled.map(({ user, friends, count }, at) => {
    const own = revenuePerHop[0] - (takesPart[user] ? revenuePerHop[revenuePerHop.length - 1] : 0);
    return { user, friends, count, worth: own + onward[at] };
  });
}

function chancesOfSlots(population: Population, { joining }: Estimates, sampled: { user: number; slots: number[] }[]) {
  const { graph, given } = population;
  const slots = sampled.flatMap((one) => one.slots);
  const ends = sampled.flatMap(({ user, slots }) => slots.flatMap((slot) => [user, graph.friends[slot]]));
  const odds = new EdgeOdds(population, joining, Int32Array.from(ends));
  const guess = joining.outcomes === 0 && given?.probability === 'none' ? evenChance(graph) : undefined;
  return new Map(
    slots.map((slot, at) => {
      const chance = graph.slotProbability[slot & graph.slotMask];
      return [slot, guess ?? odds.chanceOf(2 * at, 2 * at + 1, chance)];
    }),
  );
}

/** The probability at which each player brings one more. Before any game it is a fairer guess than the default. */
function evenChance({ offsets, userCount }: Graph): number {
  let squares = 0;
  for (let user = 0; user < userCount; user++) squares += (offsets[user + 1] - offsets[user]) ** 2;
  return Math.min(0.5, offsets[userCount] / squares);
}
