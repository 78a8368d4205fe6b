import type { Campaign } from '../../api/campaigns.js';
import type { Advice, CampaignEvent, CampaignStatus, EventData, EventType } from '../../api/events.js';
import { endsOf, findEdge, Realization, type Observation } from '../../engine/index.js';
import type { LoadedNetwork } from '../../networks/loaded.js';

/** What an event says, before it has a place in the log. */
export type Fact = { [Type in EventType]: { type: Type; data: EventData<Type> } }[EventType];

/** A fact's place in the log. */
export interface Stamp {
  version: number;
  at: string;
}

/** The users and edges whose part of ψ has changed. */
export class Changes {
  readonly invitations = new Set<number>();
  readonly exclusions = new Set<number>();
  readonly participants = new Set<number>();
  readonly edges = new Set<number>();
}

export interface InvitationRecord {
  invited: Stamp;
  actor: string;
  advice: Advice | undefined;
  answered?: Stamp;
}

/** A rough size of one observation's or invitation's bookkeeping, for the memory budget. */
const RECORD_BYTES = 160;

/**
 * A campaign as of one event. It only moves forward, and never refuses a fact: one that a correction has left without
 * meaning, such as the expiry of an invitation that was retracted, changes nothing.
 */
export class CampaignState {
  readonly realization: Realization;
  /** ψ as the engine takes it. Only ever appended to, so a length stands for a moment. */
  readonly observations: Observation[] = [];
  /** In the order sent. */
  readonly invitations = new Map<number, InvitationRecord>();
  readonly createdAt: string;
  name: string;
  budget: number;
  status: CampaignStatus = 'active';
  last: Stamp;
  /** The hash of the last event; kept by whoever applies events, as it covers the revenue that results. */
  head = '';

  readonly #observedAt: number[] = [];
  #reportedEdges = 0;

  /** @param retracted Each event that does not count, with the correction that says so. */
  constructor(
    readonly id: string,
    readonly network: LoadedNetwork,
    readonly terms: EventData<'campaign_created'>,
    createdAt: string,
    readonly retracted: ReadonlyMap<number, number> = new Map(),
  ) {
    this.realization = new Realization(network.graph, terms.revenuePerHop);
    this.name = terms.name;
    this.budget = terms.budget;
    this.createdAt = createdAt;
    this.last = { version: 1, at: createdAt };
  }

  get version(): number {
    return this.last.version;
  }

  get budgetLeft(): number {
    return this.budget - this.invitations.size;
  }

  get byteLength(): number {
    const records = this.observations.length + this.invitations.size;
    return this.realization.byteLength + records * RECORD_BYTES + this.#reportedEdges * 9;
  }

  /** Whether `apply` can take the event. A correction that this state was not built for takes a new replay. */
  canApply(event: Fact): boolean {
    return event.type !== 'event_retracted' || this.retracted.has(event.data.version);
  }

  apply(fact: Fact, { version, at, actor }: Stamp & { actor: string }, changes?: Changes): void {
    this.last = { version, at };
    if (this.retracted.has(version)) return;
    const { users } = this.network;
    switch (fact.type) {
      case 'campaign_created':
      case 'event_retracted':
        return;
      case 'campaign_updated':
        this.name = fact.data.name ?? this.name;
        this.budget = fact.data.budget ?? this.budget;
        this.status = fact.data.status ?? this.status;
        return;
      case 'users_invited':
        for (const id of fact.data.users) this.#invite(users.indexOf(id), actor, fact.data.advice, changes);
        return;
      case 'outcome_recorded':
        return this.#record(fact.data, actor, changes);
      case 'exclusions_changed':
        for (const id of fact.data.users) {
          const user = users.indexOf(id);
          this.#observe({ kind: 'exclude', user, excluded: fact.data.excluded });
          changes?.exclusions.add(user);
        }
        return;
      case 'invitation_expired':
        return this.#expire(users.indexOf(fact.data.user), changes);
      case 'game_completed':
        return this.#complete(users.indexOf(fact.data.user), changes);
    }
  }

  /** Applies an event from the log. */
  replay(event: CampaignEvent, changes?: Changes): void {
    this.apply(event, event, changes);
    this.head = event.hash;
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

  /** The first event that still counts and reports this edge. Scans all reports. */
  versionReporting(edge: number): number | undefined {
    const [lower, upper] = endsOf(this.network.graph, edge);
    const index = this.observations.findIndex((observation) => {
      if (observation.kind !== 'edges') return false;
      const { sources, targets } = observation;
      return Array.from(sources).some(
        (end, at) => Math.min(end, targets[at]) === lower && Math.max(end, targets[at]) === upper,
      );
    });
    return index < 0 ? undefined : this.#observedAt[index];
  }

  toCampaign(): Campaign {
    const { networkId, strategy, seed, revenuePerHop, answerWithinSeconds } = this.terms;
    return {
      id: this.id,
      networkId,
      name: this.name,
      status: this.status,
      version: this.version,
      strategy,
      seed,
      k: revenuePerHop.length - 1,
      revenuePerHop,
      budget: this.budget,
      answerWithinSeconds,
      invitationsSent: this.invitations.size,
      revenue: this.realization.revenue,
      participantsByHop: this.realization.participantsByHop,
      createdAt: this.createdAt,
    };
  }

  #record(outcome: EventData<'outcome_recorded'>, actor: string, changes?: Changes): void {
    const { user: id, accepted, edges = [], complete, advice } = outcome;
    const { users, graph } = this.network;
    const user = id === undefined ? undefined : users.indexOf(id);
    if (user !== undefined && accepted !== undefined)
      this.#answer(user, this.#invite(user, actor, advice, changes), accepted, changes);
    if (edges.length > 0) {
      const sources = Int32Array.from(edges, ({ source }) => users.indexOf(source));
      const targets = Int32Array.from(edges, ({ target }) => users.indexOf(target));
      this.#observe(
        { kind: 'edges', sources, targets, joined: Uint8Array.from(edges, ({ joined }) => Number(joined)) },
        changes,
      );
      this.#reportedEdges += edges.length;
      if (changes) sources.forEach((source, at) => changes.edges.add(findEdge(graph, source, targets[at])));
    }
    if (user !== undefined && complete) this.#complete(user, changes);
  }

  #invite(user: number, actor: string, advice: Advice | undefined, changes?: Changes): InvitationRecord {
    let record = this.invitations.get(user);
    if (!record) {
      this.#observe({ kind: 'invite', user });
      this.invitations.set(user, (record = { invited: this.last, actor, advice }));
      changes?.invitations.add(user);
    }
    return record;
  }

  #answer(user: number, record: InvitationRecord, accepted: boolean, changes?: Changes): void {
    if (record.answered) return;
    record.answered = this.last;
    this.#observe({ kind: 'answer', user, accepted }, changes);
    changes?.invitations.add(user);
  }

  #expire(user: number, changes?: Changes): void {
    if (this.realization.statusOf(user) !== 'pending') return;
    this.#observe({ kind: 'expire', user });
    changes?.invitations.add(user);
  }

  #complete(user: number, changes?: Changes): void {
    if (this.realization.statusOf(user) !== 'accepted') return;
    this.#observe({ kind: 'complete', user }, changes);
    changes?.invitations.add(user);
  }

  #observe(observation: Observation, changes?: Changes): void {
    const { participants, assumed } = this.realization.observe(observation);
    this.observations.push(observation);
    this.#observedAt.push(this.version);
    if (!changes) return;
    for (const user of participants) changes.participants.add(user);
    for (const edge of assumed) changes.edges.add(edge);
  }
}

/** Adds to `changes` everything in which two states of one campaign differ. One pass over the users and the known edges. */
export function addDifferences(before: CampaignState, after: CampaignState, changes: Changes): void {
  const [a, b] = [before.realization, after.realization];
  const { userCount } = after.network.graph;
  for (let user = 0; user < userCount; user++) {
    if (a.isExcluded(user) !== b.isExcluded(user)) changes.exclusions.add(user);
    if (
      a.hopOf(user) !== b.hopOf(user) ||
      a.initiatorOf(user) !== b.initiatorOf(user) ||
      a.viaOf(user) !== b.viaOf(user)
    )
      changes.participants.add(user);
  }
  for (const known of [a, b])
    for (const edge of known.knownEdges()) if (a.outcomeOf(edge) !== b.outcomeOf(edge)) changes.edges.add(edge);
  for (const user of new Set([...before.invitations.keys(), ...after.invitations.keys()])) {
    const [was, is] = [before.invitations.get(user), after.invitations.get(user)];
    if (
      was?.invited.version !== is?.invited.version ||
      was?.answered?.version !== is?.answered?.version ||
      a.statusOf(user) !== b.statusOf(user) ||
      a.isComplete(user) !== b.isComplete(user)
    )
      changes.invitations.add(user);
  }
}
