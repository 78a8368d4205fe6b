import type { Campaign } from '../../api/campaigns.js';
import type { Advice, CampaignEvent, EventData } from '../../api/events.js';
import { PIECE } from '../../api/long-lists.js';
import type { Observation } from '../../engine/index.js';
import { OpenRealization } from '../../engine/open-realization.js';
import type { LoadedNetwork } from '../../networks/loaded.js';
import type { Changes } from './changes.js';
import { checkKnown, type Fact, type Stamp } from './facts.js';
import { CampaignGraph } from './graph.js';
import { pacer } from './pace.js';
import { CampaignUsers } from './users.js';

export interface InvitationRecord {
  invited: Stamp;
  actor: string;
  advice: Advice | undefined;
  answered?: Stamp;
  /** When the answer was given, if its report said so. */
  occurredAt?: string;
}

/** What a `campaign_updated` event can change. */
export type Settings = Required<EventData<'campaign_updated'>>;

/** Users whom something outside the campaign's log keeps from being recommended. */
export interface Bar {
  ids: ReadonlySet<string>;
  /** If they may not be invited either, why not: what follows their id in the refusal. */
  refusal?: string;
  /** Given if they are the stand-ins of erased people. */
  screen?: Screen;
}

/** Puts a stand-in in place of each erased id in some JSON. */
export type Screen = <Value>(value: Value) => Value;

/** A rough size of the bookkeeping for one observation, invitation or added user, for the memory budget. */
const RECORD_BYTES = 160;

/**
 * A campaign as of one event, on one network. It only moves forward, and refuses no fact that it knows: one that a
 * correction has left without meaning, such as the expiry of an invitation that was retracted, changes nothing, and a
 * user or a joined pair that the network lacks becomes an addition.
 */
export class CampaignState {
  readonly users: CampaignUsers;
  readonly graph: CampaignGraph;
  readonly realization: OpenRealization;
  /** ψ as the engine takes it. It is only appended to, so its length says how far a copy has got. */
  readonly observations: Observation[] = [];
  /** The event that each observation comes from. */
  readonly observedIn: number[] = [];
  /** In the order sent. */
  readonly invitations = new Map<number, InvitationRecord>();
  /** The events of each import that still count, by the version of its first. */
  readonly imports = new Map<number, number[]>();
  /** Each set of estimates that has been in force, with how many observations there were by then. */
  readonly estimatesHistory: (EventData<'estimates_updated'> & { version: number; observed: number })[] = [];
  settings: Settings;
  last: Stamp;
  /** The last event that is not one of khop's own refits. */
  commandedVersion = 1;
  /** The last event that changed the network or what is learned from. */
  termsChangedAt = 1;
  /** The hash of the last event; kept by whoever applies events, as it covers the revenue that results. */
  head = '';
  /** No part of the log: the store keeps them current in the latest state. */
  bars: { revision: string; lists: readonly Bar[] } | undefined;

  #reportedEdges = 0;
  /** 1 for each of the network's users who takes part. */
  readonly #takesPart: Uint8Array;

  /** @param retracted Each event that does not count, with the correction that says so. */
  constructor(
    readonly id: string,
    readonly network: LoadedNetwork,
    readonly terms: EventData<'campaign_created'>,
    readonly createdAt: string,
    readonly retracted: ReadonlyMap<number, number> = new Map(),
  ) {
    const { name, budget, learn = false, learnFrom = [], audience = [], skipInvitedIn = [] } = terms;
    this.users = new CampaignUsers(network.users);
    this.realization = new OpenRealization(network.graph, terms.revenuePerHop);
    this.graph = new CampaignGraph(network, this.realization);
    this.#takesPart = new Uint8Array(network.graph.userCount);
    this.settings = { name, budget, status: 'active', learn, learnFrom, audience, skipInvitedIn };
    this.last = { version: 1, at: createdAt };
  }

  get version(): number {
    return this.last.version;
  }

  get budgetLeft(): number {
    return this.settings.budget - this.invitations.size;
  }

  get byteLength(): number {
    const records = this.observations.length + this.invitations.size + this.users.addedCount;
    return this.realization.byteLength + this.#takesPart.length + records * RECORD_BYTES + this.#reportedEdges * 9;
  }

  /**
   * A correction or a move only takes its place here: the state must be the one that `stateFor` made for it. A large
   * outcome lets other requests through as it goes, so nobody else may read the state until this has resolved.
   */
  async apply(fact: Fact, { version, at, actor }: Stamp & { actor: string }, changes?: Changes): Promise<void> {
    checkKnown({ ...fact, version });
    this.last = { version, at };
    if (fact.type !== 'estimates_updated') this.commandedVersion = version;
    if (this.retracted.has(version)) return;
    const first = 'import' in fact.data ? fact.data.import?.first : undefined;
    if (first !== undefined && !this.imports.get(first)?.push(version)) this.imports.set(first, [version]);
    await this.#take(fact, actor, changes);
  }

  /** Applies an event from the log. */
  async replay(event: CampaignEvent, changes?: Changes): Promise<void> {
    await this.apply(event, event, changes);
    this.head = event.hash;
  }

  /** The user with this id, who is added if the campaign lacks them. */
  include(id: string, label?: string): number {
    const user = this.users.include(id, label);
    this.realization.growTo(user + 1);
    return user;
  }

  observe(observation: Observation, changes?: Changes, version = this.version): void {
    const { participants, assumed } = this.realization.observe(observation);
    this.observations.push(observation);
    this.observedIn.push(version);
    if ('sources' in observation) this.#reportedEdges += observation.sources.length;
    for (const user of participants) {
      changes?.participants.add(user);
      if (this.#takesPart[user] === 0) changes?.rowless.participants.add(user);
      this.#takesPart[user] = 1;
    }
    for (const edge of assumed) changes?.rowless.edges.add(edge);
    for (const edge of assumed) changes?.edges.add(edge);
  }

  /** Whether the user's invitation is unanswered, or their game still open. */
  isInFlight(user: number): boolean {
    return this.realization.inFlight.has(user);
  }

  /** When the user's invitation expires or their open game completes, if it ever will. */
  dueAt(user: number): Date | undefined {
    const record = this.invitations.get(user);
    const seconds = this.terms.answerWithinSeconds;
    if (!record || seconds === null || !this.isInFlight(user)) return undefined;
    return new Date(Date.parse((record.answered ?? record.invited).at) + seconds * 1000);
  }

  toCampaign(): Campaign {
    const { strategy, seed, revenuePerHop, answerWithinSeconds } = this.terms;
    const { name, status, budget, ...choices } = this.settings;
    return {
      id: this.id,
      networkId: this.network.id,
      name,
      status,
      version: this.version,
      strategy,
      seed,
      k: revenuePerHop.length - 1,
      revenuePerHop,
      budget,
      answerWithinSeconds,
      ...choices,
      invitationsSent: this.invitations.size,
      revenue: this.realization.revenue,
      participantsByHop: this.realization.participantsByHop,
      createdAt: this.createdAt,
    };
  }

  #take({ type, data, found }: Fact, actor: string, changes?: Changes): Promise<void> | void {
    switch (type) {
      case 'campaign_created':
      case 'event_retracted':
      case 'users_erased':
        return;
      case 'campaign_moved':
        this.termsChangedAt = this.version;
        return;
      case 'estimates_updated':
        return this.#estimate(data);
      case 'campaign_updated': {
        const changed = Object.entries(data).filter(([name, value]) => name in this.settings && value !== undefined);
        this.settings = { ...this.settings, ...Object.fromEntries(changed) };
        if (data.learn !== undefined || data.learnFrom) this.termsChangedAt = this.version;
        if (data.learn === false) this.#estimate({ estimates: null, basis: [] });
        return;
      }
      case 'users_invited':
        return data.users.forEach((id) => this.#invite(this.include(id), actor, data.advice, changes));
      case 'outcome_recorded':
        return this.#record(data, found, actor, changes);
      case 'exclusions_changed':
        return data.users.forEach((id) => this.#exclude(id, data.excluded, changes));
      case 'invitation_expired':
        return this.#expire(this.users.indexOf(data.user), changes);
      case 'game_completed':
        return this.#complete(this.users.indexOf(data.user), changes);
      case 'games_completed':
        return data.users.forEach((id) => this.#complete(this.users.indexOf(id), changes));
      default:
        return type satisfies never;
    }
  }

  #estimate(data: EventData<'estimates_updated'>): void {
    this.estimatesHistory.push({ ...data, version: this.version, observed: this.observations.length });
    this.graph.useEstimates(data.estimates);
  }

  async #record(
    outcome: EventData<'outcome_recorded'>,
    found: Fact['found'],
    actor: string,
    changes?: Changes,
  ): Promise<void> {
    const { user: id, accepted, edges = [], complete, advice, occurredAt } = outcome;
    if (id !== undefined && accepted !== undefined) {
      const user = this.include(id);
      const record = this.#invite(user, actor, advice, changes);
      if (!record.answered) {
        Object.assign(record, { answered: this.last, occurredAt });
        this.observe({ kind: 'answer', user, accepted }, changes);
        changes?.invitations.add(user);
      }
    }
    const pace = pacer();
    for (let at = 0; at < edges.length; at += PIECE) {
      this.#report(edges.slice(at, at + PIECE), found?.slice(3 * at, 3 * (at + PIECE)), changes);
      await pace();
    }
    if (id !== undefined && complete) this.#complete(this.users.indexOf(id), changes);
  }

  #report(edges: NonNullable<EventData<'outcome_recorded'>['edges']>, found: Fact['found'], changes?: Changes): void {
    const [sources, targets] = [new Int32Array(edges.length), new Int32Array(edges.length)];
    const joined = new Uint8Array(edges.length);
    let count = 0;
    for (let at = 0; at < edges.length; at++) {
      const edge = edges[at];
      const isFound = found !== undefined && found[3 * at] >= 0;
      sources[count] = isFound ? found[3 * at + 1] : this.include(edge.source);
      targets[count] = isFound ? found[3 * at + 2] : this.include(edge.target);
      joined[count] = Number(edge.joined);
      const number = isFound ? found[3 * at] : this.graph.findEdge(sources[count], targets[count]);
      if (changes && number >= 0) {
        changes.edges.add(number);
        if (this.realization.outcomeBetween(sources[count], targets[count], number) === 'unknown')
          changes.rowless.edges.add(number);
      }
      // Two who are not friends and did not join have no edge to add.
      if (edge.joined || number >= 0) count++;
    }
    const report = { sources: sources.subarray(0, count), targets: targets.subarray(0, count) };
    const firstAdded = this.network.graph.edgeCount + this.graph.added.edges;
    this.observe({ kind: 'edges', ...report, joined: joined.subarray(0, count) }, changes);
    for (let edge = firstAdded; edge < this.network.graph.edgeCount + this.graph.added.edges; edge++)
      changes?.edges.add(edge);
  }

  #invite(user: number, actor: string, advice: Advice | undefined, changes?: Changes): InvitationRecord {
    let record = this.invitations.get(user);
    if (!record) {
      this.observe({ kind: 'invite', user });
      this.invitations.set(user, (record = { invited: this.last, actor, advice }));
      changes?.invitations.add(user);
    }
    return record;
  }

  #exclude(id: string, excluded: boolean, changes?: Changes): void {
    const user = this.include(id);
    this.observe({ kind: 'exclude', user, excluded });
    changes?.exclusions.add(user);
  }

  #expire(user: number, changes?: Changes): void {
    if (this.realization.statusOf(user) !== 'pending') return;
    this.observe({ kind: 'expire', user });
    changes?.invitations.add(user);
  }

  #complete(user: number, changes?: Changes): void {
    if (this.realization.statusOf(user) !== 'accepted') return;
    this.observe({ kind: 'complete', user }, changes);
    changes?.invitations.add(user);
  }
}
