import type { Neighbourhood } from '../api/realization.js';
import { standingOf } from './lists.js';
import type { CampaignGraph } from './model/graph.js';
import { participantRow } from './model/rows.js';
import type { CampaignState } from './model/state.js';

/** Past this many edges for each user, a drawing shows nothing more. Joined edges are always included. */
const EDGES_PER_USER = 12;

function* where(users: Iterable<number>, keep: (user: number) => boolean) {
  for (const user of users) if (keep(user)) yield user;
}

/** Takes one user from each source in turn, so that one hub does not use up the room. */
function takeInTurn(chosen: Set<number>, sources: Iterator<number>[], room: number): void {
  while (sources.length > 0 && chosen.size < room) {
    sources = sources.filter((source) => {
      const next = chosen.size < room ? source.next() : undefined;
      return next?.done === false && chosen.add(next.value);
    });
  }
}

function chooseUsers(state: CampaignState, focus: number[], limit: number): Set<number> {
  const { graph, realization } = state;
  if (graph.userCount <= limit) return new Set(Array(graph.userCount).keys());

  const chosen = new Set([...focus, ...[...state.invitations.keys()].reverse()].slice(0, limit));
  const share = (part: number) => chosen.size + Math.floor((limit - chosen.size) * part);
  takeInTurn(
    chosen,
    focus.map((user) => graph.friendsOf(user)),
    share(0.25),
  );

  // Each game outwards, hop by hop, keeping room for the hops beyond.
  const k = state.terms.revenuePerHop.length - 1;
  for (let hop = 0; hop < k; hop++) {
    const askers = [...chosen].filter((user) => realization.hopOf(user) === hop);
    const drawnIn = askers.map((user) => where(graph.friendsOf(user), (friend) => realization.viaOf(friend) === user));
    takeInTurn(chosen, drawnIn, share(hop === k - 1 ? 0.85 : 0.5));
  }

  for (let before = -1; chosen.size > before && chosen.size < limit;) {
    before = chosen.size;
    if (chosen.size === 0) chosen.add(bestConnected(graph));
    takeInTurn(
      chosen,
      [...chosen].map((user) => graph.friendsOf(user)),
      limit,
    );
  }
  return chosen;
}

function bestConnected(graph: CampaignGraph): number {
  let best = 0;
  for (let user = 1; user < graph.userCount; user++) if (graph.degreeOf(user) > graph.degreeOf(best)) best = user;
  return best;
}

export function neighbourhood(state: CampaignState, focus: string[], limit: number): Neighbourhood {
  const { graph, users, realization } = state;
  const chosen = chooseUsers(
    state,
    focus.map((id) => users.require(id)),
    limit,
  );

  const joined: [number, number, boolean | null][] = [];
  const others: typeof joined = [];
  for (const user of chosen) {
    for (const friend of graph.friendsOf(user)) {
      if (friend < user || !chosen.has(friend)) continue;
      const outcome = realization.outcomeOf(graph.findEdge(user, friend));
      if (outcome === 'joined') joined.push([user, friend, true]);
      else others.push([user, friend, outcome === 'unknown' ? null : false]);
    }
  }
  const stride = Math.ceil(others.length / (limit * EDGES_PER_USER));
  return {
    version: state.version,
    whole: chosen.size === graph.userCount,
    users: [...chosen].map((user) => ({ ...standingOf(state, user), via: participantRow(state, user)?.via ?? null })),
    edges: [...joined, ...others.filter((_, index) => index % stride === 0)].map(([a, b, joined]) => {
      return { source: users.idOf(a), target: users.idOf(b), joined };
    }),
  };
}
