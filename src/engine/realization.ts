import { checkUser, edgeFrom, findEdge, findSlot, lowerEndOf, slotShift, type Graph } from './graph.js';
import { ASSUMED, DECLINED, JOINED, Knowledge, UNKNOWN } from './knowledge.js';

export const MAX_K = 6;

export type InvitationStatus = 'pending' | 'accepted' | 'rejected' | 'expired';

/** `assumed` is not joined for want of a report; a later report overrides it. */
export type EdgeState = 'unknown' | 'joined' | 'declined' | 'assumed';

/** Something learned. It is plain data, so it can be stored or sent to a thread. */
export type Observation =
  | { kind: 'invite'; user: number }
  /** From an uninvited user, it counts as the invitation too. */
  | { kind: 'answer'; user: number; accepted: boolean }
  | { kind: 'expire'; user: number }
  | { kind: 'edges'; sources: ArrayLike<number>; targets: ArrayLike<number>; joined: ArrayLike<number | boolean> }
  /** The user's game has played out: its unreported edges are assumed not joined. */
  | { kind: 'complete'; user: number }
  /** With `close`, it carries ψ over to another graph: those of these edges that are unknown are assumed not joined. */
  | { kind: 'assume'; sources: ArrayLike<number>; targets: ArrayLike<number> }
  /** The user's game is complete, and nothing is assumed of its edges. */
  | { kind: 'close'; user: number }
  | { kind: 'exclude'; user: number; excluded: boolean };

export interface Effects {
  /** The users whose hop, initiator or via changed, possibly with repeats. */
  participants: number[];
  /** The numbers of the edges that are now assumed. */
  assumed: number[];
}

const STATES: Record<number, EdgeState> = {
  [UNKNOWN]: 'unknown',
  [JOINED]: 'joined',
  [DECLINED]: 'declined',
  [ASSUMED]: 'assumed',
};

/** While a report is checked, an edge's slot holds what the report says of it above what is known. */
const REPORT_SHIFT = 4;
const KNOWN_BITS = (1 << REPORT_SHIFT) - 1;

/** For the rest of the engine; no part of its interface. */
export let knowledgeOf: (realization: Realization) => Knowledge;

/** ψ: what is known of a campaign, with the hops and the revenue that follow. Reports may come in any order. */
export class Realization {
  static {
    knowledgeOf = (realization) => realization.#known;
  }

  readonly revenuePerHop: readonly number[];
  readonly #known: Knowledge;
  readonly #statuses = new Map<number, InvitationStatus>();
  readonly #inFlight = new Set<number>();
  readonly #excluded = new Set<number>();

  constructor(
    readonly graph: Graph,
    revenuePerHop: readonly number[],
  ) {
    checkRevenue(revenuePerHop);
    this.revenuePerHop = [...revenuePerHop];
    this.#known = new Knowledge(graph, revenuePerHop.length - 1);
  }

  get revenue(): number {
    return this.#known.participantsByHop.reduce((sum, count, hop) => sum + count * this.revenuePerHop[hop], 0);
  }

  get participantsByHop(): number[] {
    return [...this.#known.participantsByHop];
  }

  get invitationsSent(): number {
    return this.#statuses.size;
  }

  /** The users whose invitation is pending or whose game is open. */
  get inFlight(): ReadonlySet<number> {
    return this.#inFlight;
  }

  get byteLength(): number {
    return this.#known.byteLength + 40 * (this.#statuses.size + this.#excluded.size);
  }

  statusOf(user: number): InvitationStatus | undefined {
    return this.#statuses.get(user);
  }

  isComplete(user: number): boolean {
    return this.#statuses.get(user) === 'accepted' && !this.#inFlight.has(user);
  }

  isExcluded(user: number): boolean {
    return this.#excluded.has(user);
  }

  hopOf(user: number): number | undefined {
    const { hop, k } = this.#known;
    return hop[user] <= k ? hop[user] : undefined;
  }

  /** Of the games that give a participant their hop, the one that was accepted first. */
  initiatorOf(user: number): number | undefined {
    return this.hopOf(user) === undefined ? undefined : this.#known.initiators[this.#known.game[user]];
  }

  /** The friend who drew a participant into that game; the lowest, if several did. */
  viaOf(user: number): number | undefined {
    return this.hopOf(user) ? this.#known.via[user] : undefined;
  }

  outcomeOf(edge: number): EdgeState {
    return STATES[this.#known.state[edge + slotShift(this.graph, lowerEndOf(this.graph, edge))]];
  }

  /** The edges that are reported or assumed, in ascending order, starting at `from`. */
  *knownEdges(from = 0): Generator<number> {
    const { graph } = this;
    const { state, touchedAt } = this.#known;
    for (let user = from < graph.edgeCount ? lowerEndOf(graph, from) : Infinity; user < graph.userCount; user++) {
      if (touchedAt[user] === 0) continue;
      for (let edge = Math.max(from, graph.firstEdge[user]); edge < graph.firstEdge[user + 1]; edge++) {
        if (state[edge + slotShift(graph, user)] !== UNKNOWN) yield edge;
      }
    }
  }

  /** Whether completing the user's game would assume anything. */
  hasUnreportedEdges(user: number): boolean {
    const { offsets } = this.graph;
    const { state } = this.#known;
    return this.#askersOf(user).some((asker) => state.subarray(offsets[asker], offsets[asker + 1]).includes(UNKNOWN));
  }

  /** A repeat changes nothing. Throws a RangeError, and changes nothing, on a contradiction or an unknown name. */
  observe(observation: Observation): Effects {
    const effects: Effects = { participants: [], assumed: [] };
    if (observation.kind === 'edges') return { ...effects, participants: this.#report(observation) };
    if (observation.kind === 'assume') return { ...effects, assumed: this.#assume(this.#pairsOf(observation)) };
    const { user } = observation;
    checkUser(this.#known, user);
    const status = this.#statuses.get(user);
    switch (observation.kind) {
      case 'invite':
        if (!status) this.#setStatus(user, 'pending');
        return effects;
      case 'answer': {
        const answer = observation.accepted ? 'accepted' : 'rejected';
        if (status === answer) return effects;
        if (status === 'accepted' || status === 'rejected') throw new RangeError(`User ${user} has ${status} already.`);
        this.#setStatus(user, answer);
        return observation.accepted ? { ...effects, participants: this.#known.start(user) } : effects;
      }
      case 'expire':
        if (status === 'pending') this.#setStatus(user, 'expired');
        return effects;
      case 'complete':
      case 'close':
        if (status !== 'accepted') throw new RangeError(`User ${user} has not accepted, so has no game to complete.`);
        this.#inFlight.delete(user);
        return observation.kind === 'close' ? effects : { ...effects, assumed: this.#assume(this.#askedBy(user)) };
      case 'exclude':
        this.#excluded[observation.excluded ? 'add' : 'delete'](user);
        return effects;
      default:
        throw new RangeError(`There is no kind of observation called ${(observation as Observation).kind}.`);
    }
  }

  #setStatus(user: number, status: InvitationStatus): void {
    this.#statuses.set(user, status);
    this.#inFlight[status === 'pending' || status === 'accepted' ? 'add' : 'delete'](user);
  }

  #report({ sources, targets, joined }: Observation & { kind: 'edges' }): number[] {
    const known = this.#known;
    const slots = this.#checkReport(sources, targets, joined);
    let changed = false;
    for (let index = 0; index < slots.length; index++) {
      const state = joined[index] ? JOINED : DECLINED;
      if (known.state[slots[index]] === state) continue;
      if (!changed) known.moment++;
      changed = true;
      const lower = Math.min(sources[index], targets[index]);
      const upper = Math.max(sources[index], targets[index]);
      known.setEdge(lower, slots[index], upper, findSlot(this.graph, upper, lower), state);
    }
    return known.settle();
  }

  /** Each edge's slot at its lower end. */
  #checkReport(sources: ArrayLike<number>, targets: ArrayLike<number>, joined: ArrayLike<unknown>): Int32Array {
    if (targets.length !== sources.length || joined.length !== sources.length) {
      throw new RangeError('A report needs as many targets and outcomes as it has sources.');
    }
    const { state } = this.#known;
    const slots = new Int32Array(sources.length);
    let checked = 0;
    try {
      for (; checked < slots.length; checked++) {
        const a = sources[checked];
        const b = targets[checked];
        checkUser(this.graph, a);
        checkUser(this.graph, b);
        const slot = findSlot(this.graph, Math.min(a, b), Math.max(a, b));
        if (slot < 0) throw new RangeError(`Users ${a} and ${b} are not friends.`);
        const opposite = joined[checked] ? DECLINED : JOINED;
        if (state[slot] & (opposite | (opposite << REPORT_SHIFT))) {
          throw new RangeError(`The edge between users ${a} and ${b} is reported both as joined and as not joined.`);
        }
        state[slot] |= (JOINED + DECLINED - opposite) << REPORT_SHIFT;
        slots[checked] = slot;
      }
    } finally {
      while (checked > 0) state[slots[--checked]] &= KNOWN_BITS;
    }
    return slots;
  }

  /** The graph's users whose hop this game sets, alone or along with another, below k. */
  #askersOf(initiator: number): number[] {
    const { offsets, friends, userCount } = this.graph;
    const { state, hop, k, addedFriends } = this.#known;
    const askers = new Set(k > 0 && hop[initiator] === 0 ? [initiator] : []);
    for (const asker of askers) {
      if (hop[asker] + 1 >= k) break;
      for (const friend of addedFriends.get(asker) ?? []) if (hop[friend] === hop[asker] + 1) askers.add(friend);
      if (asker >= userCount) continue;
      for (let slot = offsets[asker]; slot < offsets[asker + 1]; slot++) {
        if (state[slot] === JOINED && hop[friends[slot]] === hop[asker] + 1) askers.add(friends[slot]);
      }
    }
    return [...askers].filter((asker) => asker < userCount);
  }

  /** The unknown edges of a game's askers: each asker, followed by the edge's slot in their list. */
  #askedBy(initiator: number): number[] {
    const { offsets } = this.graph;
    const { state } = this.#known;
    const pairs: number[] = [];
    for (const asker of this.#askersOf(initiator))
      for (let slot = offsets[asker]; slot < offsets[asker + 1]; slot++)
        if (state[slot] === UNKNOWN) pairs.push(asker, slot);
    return pairs;
  }

  /** Edges in the form of `#askedBy`. */
  #pairsOf({ sources, targets }: Observation & { kind: 'assume' }): number[] {
    const pairs: number[] = [];
    for (let index = 0; index < Math.max(sources.length, targets.length); index++) {
      const [a, b] = [sources[index], targets[index]];
      if (findEdge(this.graph, a, b) < 0) throw new RangeError(`Users ${a} and ${b} are not friends.`);
      pairs.push(a, findSlot(this.graph, a, b));
    }
    return pairs;
  }

  #assume(pairs: number[]): number[] {
    const { graph } = this;
    const known = this.#known;
    const assumed: number[] = [];
    for (let index = 0; index < pairs.length; index += 2) {
      const user = pairs[index];
      const slot = pairs[index + 1];
      if (known.state[slot] !== UNKNOWN) continue;
      if (assumed.push(edgeFrom(graph, user, slot)) === 1) known.moment++;
      const friend = graph.friends[slot];
      known.setEdge(user, slot, friend, findSlot(graph, friend, user), ASSUMED);
    }
    return assumed;
  }
}

function checkRevenue(revenuePerHop: readonly number[]): void {
  if (revenuePerHop.length < 1 || revenuePerHop.length > MAX_K + 1) {
    throw new RangeError(`revenuePerHop has ${revenuePerHop.length} values; it takes 1 to ${MAX_K + 1}.`);
  }
  for (const [hop, revenue] of revenuePerHop.entries()) {
    if (!Number.isFinite(revenue) || revenue < 0 || revenue > revenuePerHop[hop - 1]) {
      throw new RangeError(
        `revenuePerHop[${hop}] is ${revenue}; it must be 0 or more, and no more than the hop before.`,
      );
    }
  }
}
