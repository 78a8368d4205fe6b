// What a campaign's outcomes say about the chances. ψ assumes that unreported edges did not join, which is right for
// hops and wrong for rates: a log names one friend for each player who joined, and is silent on the others.
import { edgeFrom, type Graph } from '../engine/graph.js';
import { ASSUMED, DECLINED, JOINED, UNKNOWN } from '../engine/knowledge.js';
import { knowledgeOf, type Realization } from '../engine/realization.js';

/** Times that a user asked a friend, as parallel lists. */
export interface Asks {
  askers: number[];
  friends: number[];
  joined: boolean[];
  /** 1, or 0.5 where the log leaves it unclear. */
  weights: number[];
  /** The position in `answers` of the game's initiator, or the number of answers if it was in no game. */
  games: number[];
}

export interface Evidence {
  /** In the order invited. An expired invitation is a no. A user whom the network lacks is listed, and not learned from. */
  answers: { user: number; accepted: boolean }[];
  asks: Asks;
}

/** The part of ψ that evidence is drawn from. It is plain data, so it can be sent to a thread. */
export interface Outcomes {
  graph: Graph;
  k: number;
  answers: { user: number; accepted: boolean; complete: boolean }[];
  /** By slot. */
  state: Uint8Array;
  /** 0 for a user none of whose edges is known. */
  touchedAt: Int32Array;
  /** Joined edges that the graph lacks. They set depths, and are no evidence. */
  addedFriends: ReadonlyMap<number, readonly number[]>;
}

/** A view of ψ as it is now, not a copy. @param invited In the order sent. */
export function outcomesOf(realization: Realization, invited: Iterable<number>): Outcomes {
  const { graph, k, state, touchedAt, addedFriends } = knowledgeOf(realization);
  const answers = [...invited].flatMap((user) => {
    const status = realization.statusOf(user) ?? 'pending';
    return status === 'pending'
      ? []
      : { user, accepted: status === 'accepted', complete: realization.isComplete(user) };
  });
  return { graph, k, answers, state, touchedAt, addedFriends };
}

/** The evidence in ψ. @param invited The invited users, in the order sent. */
export function evidenceOf(realization: Realization, invited: Iterable<number>): Evidence {
  return evidenceIn(outcomesOf(realization, invited));
}

export function evidenceIn(outcomes: Outcomes): Evidence {
  const reader = new GameReader(outcomes);
  for (const [game, { user, accepted, complete }] of outcomes.answers.entries()) {
    if (accepted) reader.readGame(game, user, complete);
  }
  reader.readLooseReports();
  return { answers: outcomes.answers.map(({ user, accepted }) => ({ user, accepted })), asks: reader.asks };
}

/** In halves: how much of an edge has been counted. An edge has one outcome, so it never counts for more. */
const WHOLE = 2;

class GameReader {
  readonly asks: Asks = { askers: [], friends: [], joined: [], weights: [], games: [] };
  readonly #counted: Uint8Array;
  /** 1 for those who asked in any game, open or not. */
  readonly #isAsker: Uint8Array;

  constructor(private readonly outcomes: Outcomes) {
    this.#counted = new Uint8Array(outcomes.graph.edgeCount);
    this.#isAsker = new Uint8Array(outcomes.graph.userCount);
  }

  readGame(game: number, initiator: number, complete: boolean): void {
    const { graph, k, state } = this.outcomes;
    const depths = this.#depthsFrom(initiator);
    const askers = [...depths]
      .filter(([user, depth]) => depth < k && user < graph.userCount)
      .map(([user, depth]) => ({ user, depth, ...this.#tally(user) }));
    const isAllReported = askers.every(({ unknown }) => unknown === 0);
    for (const { user, depth, unknown, declined, all } of askers) {
      this.#isAsker[user] = 1;
      // Early reports name those who joined, and would flatter the rate. So would those of an asker who came to light
      // after the game was completed, most of whose edges are unknown.
      if (complete ? 2 * unknown >= all : unknown > 0 || !(isAllReported || declined > 0)) continue;
      for (let slot = graph.offsets[user]; slot < graph.offsets[user + 1]; slot++) {
        if (state[slot] === UNKNOWN) continue;
        // A friend no deeper than the asker was in already. One just below was drawn in by another, who may have been first.
        const below = state[slot] === ASSUMED ? (depths.get(graph.friends[slot]) ?? Infinity) - depth : WHOLE;
        this.#count(user, slot, Math.min(below, WHOLE), game);
      }
    }
  }

  /** Edges that were reported outside any game. If all of them joined, they are early reports, and wait for theirs. */
  readLooseReports(): void {
    const { graph, state, touchedAt, answers } = this.outcomes;
    const loose: number[] = [];
    let anyDeclined = false;
    for (let user = 0; user < graph.userCount; user++) {
      if (touchedAt[user] === 0 || this.#isAsker[user]) continue;
      for (let slot = graph.offsets[user]; slot < graph.offsets[user + 1]; slot++) {
        const friend = graph.friends[slot];
        if (friend < user || this.#isAsker[friend] || (state[slot] !== JOINED && state[slot] !== DECLINED)) continue;
        anyDeclined ||= state[slot] === DECLINED;
        loose.push(user, slot);
      }
    }
    for (let at = 0; anyDeclined && at < loose.length; at += 2)
      this.#count(loose[at], loose[at + 1], WHOLE, answers.length);
  }

  #count(asker: number, slot: number, halves: number, game: number): void {
    if (halves <= 0) return;
    const { graph, state } = this.outcomes;
    const edge = edgeFrom(graph, asker, slot);
    if (halves <= this.#counted[edge]) return;
    const { askers, friends, joined, weights, games } = this.asks;
    askers.push(asker);
    friends.push(graph.friends[slot]);
    joined.push(state[slot] === JOINED);
    weights.push((halves - this.#counted[edge]) / WHOLE);
    games.push(game);
    this.#counted[edge] = halves;
  }

  #tally(user: number) {
    const { graph, state } = this.outcomes;
    let [unknown, declined] = [0, 0];
    for (let slot = graph.offsets[user]; slot < graph.offsets[user + 1]; slot++) {
      unknown += Number(state[slot] === UNKNOWN);
      declined += Number(state[slot] === DECLINED);
    }
    return { unknown, declined, all: graph.offsets[user + 1] - graph.offsets[user] };
  }

  /** Everyone within k joined edges of the initiator, nearest first. */
  #depthsFrom(initiator: number): Map<number, number> {
    const { graph, k, state, addedFriends } = this.outcomes;
    const depths = new Map([[initiator, 0]]);
    for (const [user, depth] of depths) {
      if (depth >= k) break;
      const reach = (friend: number) => depths.has(friend) || depths.set(friend, depth + 1);
      addedFriends.get(user)?.forEach(reach);
      if (user >= graph.userCount) continue;
      for (let slot = graph.offsets[user]; slot < graph.offsets[user + 1]; slot++) {
        if (state[slot] === JOINED) reach(graph.friends[slot]);
      }
    }
    return depths;
  }
}
