import { bytesOf, type Graph } from './graph.js';

/** What is known of an edge. Only JOINED is odd, so q of a known edge is `state & 1`. */
export const UNKNOWN = 0;
export const JOINED = 1;
export const DECLINED = 2;
export const ASSUMED = 4;

/** q of the edge at a slot. A caller who knows that its state does not matter saves reading it, often a cache miss. */
export function qAt({ graph, state }: Knowledge, slot: number, hasStates: boolean): number {
  return hasStates && state[slot] !== UNKNOWN ? state[slot] & 1 : graph.slotProbability[slot & graph.slotMask];
}

/** ψ's edges and the hops that follow from them, as the flat arrays that the kernels read. */
export class Knowledge {
  /** By slot; an edge's two slots always agree. */
  readonly state: Uint8Array;
  /** k + 1 for a user who takes no part. */
  hop: Uint8Array;
  /** A participant's game, as a position in `initiators`: of those that give their hop, the earliest. */
  game: Int32Array;
  /** The lowest of the friends through whom that game reaches them. */
  via: Int32Array;
  readonly initiators: number[] = [];
  /** The participants below hop k, who ask their friends, in the order in which they came to. */
  readonly askers: number[] = [];
  readonly participantsByHop: number[];

  /** Goes up whenever an edge or a hop changes, and so whenever a gain may. */
  moment = 0;
  /** The moment at which one of the user's edges last changed; 0 while all are unknown. */
  touchedAt: Int32Array;
  /** Both ends of each joined edge, in the order learned. Only these can make a gain rise. */
  joinedEnds = new Int32Array(64);
  joinedEndCount = 0;
  /**
   * 0 if every edge from the user to someone who takes no part is unknown, as it is for nearly all but the askers.
   * The last hop then needs none of their states, and on a large network each array that it reads is a cache miss.
   */
  knowsOutsider: Uint8Array;
  /** 1 if the user is known to have no way to anyone who takes no part. It only saves work, and 0 is always safe. */
  deadEnd: Uint8Array;

  /** Only an `OpenRealization` goes beyond the graph's users, or has joined edges outside it. No kernel meets one. */
  userCount: number;
  readonly addedFriends = new Map<number, number[]>();

  /** Users whose hop or game has improved and whose friends are yet to hear of it, by hop. */
  readonly #waiting: number[][];
  #changed: number[] = [];

  constructor(
    readonly graph: Graph,
    readonly k: number,
  ) {
    const userCount = (this.userCount = graph.userCount);
    this.state = new Uint8Array(graph.friends.length);
    this.hop = new Uint8Array(userCount).fill(k + 1);
    this.game = new Int32Array(userCount);
    this.via = new Int32Array(userCount);
    this.touchedAt = new Int32Array(userCount);
    this.knowsOutsider = new Uint8Array(userCount);
    this.deadEnd = new Uint8Array(userCount);
    this.participantsByHop = Array<number>(k + 1).fill(0);
    this.#waiting = Array.from({ length: k }, () => []);
  }

  get byteLength(): number {
    const { state, hop, game, via, touchedAt, knowsOutsider, deadEnd, joinedEnds } = this;
    return bytesOf(state, hop, game, via, touchedAt, knowsOutsider, deadEnd, joinedEnds) + 8 * this.askers.length;
  }

  /** Adds users until there are this many. The arrays grow with room to spare, so that few additions copy them. */
  growTo(userCount: number): void {
    this.userCount = Math.max(this.userCount, userCount);
    if (userCount <= this.hop.length) return;
    const length = userCount + (userCount >> 4) + 16;
    const copy = <Values extends Uint8Array | Int32Array>(from: Values, to: Values) => (to.set(from), to);
    this.hop = copy(this.hop, new Uint8Array(length).fill(this.k + 1));
    this.game = copy(this.game, new Int32Array(length));
    this.via = copy(this.via, new Int32Array(length));
    this.touchedAt = copy(this.touchedAt, new Int32Array(length));
    this.knowsOutsider = copy(this.knowsOutsider, new Uint8Array(length));
    this.deadEnd = copy(this.deadEnd, new Uint8Array(length));
  }

  /** Joins two users who have no edge in the graph. `settle` after a batch of these. */
  addJoinedEdge(a: number, b: number): void {
    for (const [user, friend] of [
      [a, b],
      [b, a],
    ]) {
      if (!this.addedFriends.get(user)?.push(friend)) this.addedFriends.set(user, [friend]);
      this.#offer(user, friend);
    }
  }

  /** Starts a game. Returns the users whose hop, game or via changed, some of them more than once. */
  start(user: number): number[] {
    this.moment++;
    this.#place(user, 0, this.initiators.push(user) - 1, -1);
    return this.settle();
  }

  /** Sets an edge that has not joined before. Raise `moment` before a batch of these, and `settle` after it. */
  setEdge(a: number, slotAtA: number, b: number, slotAtB: number, state: number): void {
    this.state[slotAtA] = this.state[slotAtB] = state;
    this.touchedAt[a] = this.touchedAt[b] = this.moment;
    if (state === JOINED) this.#join(a, b);
    if (this.hop[b] > this.k) this.knowsOutsider[a] = 1;
    if (this.hop[a] > this.k) this.knowsOutsider[b] = 1;
  }

  /** Records that every edge from the user to someone who takes no part has q = 0, until another of theirs joins. */
  noteDeadEnd(user: number): void {
    this.deadEnd[user] = 1;
  }

  #join(a: number, b: number): void {
    this.deadEnd[a] = this.deadEnd[b] = 0;
    if (this.joinedEndCount === this.joinedEnds.length) {
      const larger = new Int32Array(2 * this.joinedEndCount);
      larger.set(this.joinedEnds);
      this.joinedEnds = larger;
    }
    this.joinedEnds[this.joinedEndCount++] = a;
    this.joinedEnds[this.joinedEndCount++] = b;
    this.#offer(a, b);
    this.#offer(b, a);
  }

  /** Carries improved hops along joined edges. Hops never worsen, so nothing else needs a second look. */
  settle(): number[] {
    const { offsets, friends } = this.graph;
    for (const [hop, users] of this.#waiting.entries()) {
      for (const user of users) {
        if (this.hop[user] !== hop) continue;
        for (const friend of this.addedFriends.get(user) ?? []) this.#offer(user, friend);
        if (this.touchedAt[user] === 0) continue;
        let isDeadEnd = 1;
        for (let slot = offsets[user]; slot < offsets[user + 1]; slot++) {
          if (this.state[slot] === JOINED) this.#offer(user, friends[slot]);
          else if (this.state[slot] === UNKNOWN) isDeadEnd = 0;
        }
        this.deadEnd[user] |= isDeadEnd;
      }
      users.length = 0;
    }
    const changed = this.#changed;
    this.#changed = [];
    return changed;
  }

  #offer(asker: number, friend: number): void {
    const hop = this.hop[asker] + 1;
    if (hop > this.k) return;
    const game = this.game[asker];
    const worseBy = hop - this.hop[friend] || game - this.game[friend];
    if (worseBy < 0) this.#place(friend, hop, game, asker);
    else if (worseBy === 0 && asker < this.via[friend]) {
      this.via[friend] = asker;
      this.#changed.push(friend);
    }
  }

  #place(user: number, hop: number, game: number, via: number): void {
    if (this.hop[user] <= this.k) this.participantsByHop[this.hop[user]]--;
    this.participantsByHop[hop]++;
    if (hop < this.k && this.hop[user] >= this.k) this.askers.push(user);
    this.hop[user] = hop;
    this.game[user] = game;
    this.via[user] = via;
    this.#changed.push(user);
    if (hop < this.k) this.#waiting[hop].push(user);
  }
}
