import type { CampaignEvent } from '../../api/events.js';
import { Refusal } from '../../api/problems.js';
import type { Database, Transaction } from '../../db/database.js';
import type { NetworkCache } from '../../networks/cache.js';
import type { SizedCache } from '../../networks/sized-cache.js';
import type { OnFirstReport } from '../model/edge-report.js';
import type { Fact } from '../model/facts.js';
import { asCommand } from '../model/pace.js';
import { record, type Recorded } from '../model/record.js';
import { replay, stateFor, type Log } from '../model/replay.js';
import { screenOf } from '../model/screen.js';
import type { CampaignState } from '../model/state.js';
import type { Head, Heads } from './head.js';
import { eventsIn, readRetractions } from './log.js';
import { Queues } from './queues.js';
import { scheduleDue } from './schedule.js';
import { Writer } from './write.js';

/** A campaign whose row lock is held. */
export interface Locked {
  tx: Transaction;
  /** The latest. */
  state: CampaignState;
  /** The database's time, but never before the last event, whatever its clock does. */
  now: Date;
  /** For edges that `append` is going to be given, unless the transaction fails. */
  writeAhead: OnFirstReport;
  /** Makes events of the facts and writes them, with ψ, in `tx`. Call it at most once. */
  append: (facts: Fact[], actor: string) => Promise<Recorded>;
}

interface Needs {
  database: Database;
  networks: NetworkCache;
  heads: Heads;
  cache: SizedCache<CampaignState>;
  /** Told of a state that is not kept, as the cache tells of one that leaves it. */
  onDrop: (state: CampaignState) => void;
  /** Told of this instance's events once they are committed. */
  onCommit: (state: CampaignState, events: CampaignEvent[]) => void;
}

/**
 * Campaign states, kept in step with Postgres. Each use first asks the database for the campaign's version, so no
 * instance answers from a stale state; and uses of one campaign take turns, so none sees what is not yet committed.
 */
export class CampaignStore {
  readonly #turns = new Queues();

  constructor(private readonly needs: Needs) {}

  /**
   * Gives `use` the state as of a version, or the latest. The state holds still only until `use` returns or first
   * awaits; a promise that it returns is awaited outside the campaign's turn.
   */
  async read<T>(id: string, version: number | undefined, use: (state: CampaignState) => T | Promise<T>): Promise<T> {
    const outcome = await this.#turns.run(id, async () => {
      const head = await this.needs.heads.read(this.needs.database.prisma, id);
      if (version !== undefined && version !== head.version) return { head, version };
      return { result: use(await this.#catchUp(head)) };
    });
    return outcome.head ? use(await this.#past(outcome.head, outcome.version)) : outcome.result;
  }

  /** Like `read`, but the state may be behind the database: for preparing what a transaction will check. */
  async glance<T>(id: string, use: (state: CampaignState) => T | Promise<T>): Promise<T> {
    const { result } = await this.#turns.run(id, async () => ({ result: use(await this.#loaded(id)) }));
    return result;
  }

  /** Runs `work` in one transaction that holds the campaign's row lock. */
  withLock<T>(id: string, work: (locked: Locked) => Promise<T>): Promise<T> {
    const { database, heads, cache, onCommit } = this.needs;
    return this.#turns.run(id, async () => {
      // A first load can take seconds, for which the lock is not to be held.
      const loaded = await this.#loaded(id);
      let recorded: Recorded | undefined;
      let isTouched = false;
      try {
        const result = await asCommand(() =>
          database.transaction(async (tx) => {
            const head = await heads.lock(tx, id);
            const state = await this.#catchUp(head, tx, loaded);
            const now = new Date(Math.max(head.clock, Date.parse(state.last.at)));
            const writer = new Writer(tx);
            const writeAhead: OnFirstReport = (edge, row) => writer.writeAhead(id, edge, row);
            const append = async (facts: Fact[], actor: string) => {
              isTouched = facts.length > 0;
              recorded = await record(this.logOf(id, tx), state, screenOf(state)(facts), { actor, now });
              if (isTouched) await writer.finish(recorded);
              await scheduleDue(tx, recorded, now);
              return recorded;
            };
            return work({ tx, state, now, writeAhead, append }).finally(() => writer.settle());
          }),
        );
        if (recorded && isTouched) {
          this.#keep(id, recorded.state);
          onCommit(recorded.state, recorded.events);
        }
        return result;
      } catch (error) {
        // The state holds facts that may or may not be committed. The log knows.
        if (isTouched) cache.delete(id);
        throw error;
      }
    });
  }

  /** The latest state as a copy, which is the caller's to change or to keep across awaits. It costs a replay. */
  async copyOf(id: string): Promise<CampaignState> {
    const { database, heads } = this.needs;
    const head = await heads.read(database.prisma, id);
    const state = await this.#replay(id, head.version);
    await heads.refreshBars(database.prisma, state, head);
    return state;
  }

  /** A campaign's log. Inside a transaction everything is read through it, so that it needs no second connection. */
  logOf(campaignId: string, tx?: Transaction): Log {
    const { database, networks } = this.needs;
    return {
      campaignId,
      events: (after, through) => eventsIn(tx ?? database.prisma, campaignId, { after, through }),
      network: (id) => networks.get(id, tx),
    };
  }

  /** Frees the states that an erasure or a deletion has made useless. */
  async dropOutdated(): Promise<void> {
    const { database, heads, cache } = this.needs;
    const states = cache.values();
    const found = await heads.readMany(database.prisma, [...new Set(states.map(({ id }) => id))]);
    const erasedVersions = new Map(found.map(({ id, erasedVersion }) => [id, erasedVersion]));
    const outdated = new Set(states.filter(({ id, version }) => version < (erasedVersions.get(id) ?? Infinity)));
    cache.deleteWhere((state) => outdated.has(state));
  }

  async #loaded(id: string): Promise<CampaignState> {
    const { database, heads, cache } = this.needs;
    return cache.get(id) ?? this.#catchUp(await heads.read(database.prisma, id));
  }

  /** Brings a state up to the head by the events that it lacks, or else replays the whole log. */
  async #catchUp(head: Head, tx?: Transaction, known = this.needs.cache.get(head.id)): Promise<CampaignState> {
    const { database, heads, cache } = this.needs;
    const { id, version, erasedVersion } = head;
    const reader = tx ?? database.prisma;
    let state = known;
    // An erasure rewrites earlier events, so nothing that was built from them may stay.
    if (state && state.version < erasedVersion) {
      cache.deleteWhere((other) => other.id === id);
      state = undefined;
    }
    if (state && state.version < version) {
      const log = this.logOf(id, tx);
      for await (const event of log.events(state.version, version)) {
        // A correction takes a replay, and the one below allows for any number of them.
        if (event.version !== state.version + 1 || event.type === 'event_retracted') break;
        state = await stateFor(log, state, event);
        await state.replay(event);
      }
    }
    if (state?.head !== head.head) state = await this.#replay(id, version, tx);
    await heads.refreshBars(reader, state, head);
    this.#keep(id, state);
    return state;
  }

  async #past({ id, version: latest, erasedVersion }: Head, version: number): Promise<CampaignState> {
    if (version > latest)
      throw new Refusal('not_found', `There is no version ${version} yet: the campaign is at version ${latest}.`);
    const key = `${id}@${version} after ${erasedVersion}`;
    return this.#turns.run(key, async () => {
      const state = this.needs.cache.get(key) ?? (await this.#replay(id, version));
      this.#keep(key, state);
      return state;
    });
  }

  async #replay(id: string, version: number, tx?: Transaction): Promise<CampaignState> {
    const retracted = await readRetractions(tx ?? this.needs.database.prisma, id, version);
    return replay(this.logOf(id, tx), version, retracted);
  }

  /** A state holds its network in memory, so it is kept only while the network is. */
  #keep(key: string, state: CampaignState): void {
    const { networks, cache, onDrop } = this.needs;
    if (networks.touch(state.network)) return cache.set(key, state);
    cache.delete(key);
    // After its user has had the chance to ask the gain threads about it.
    setImmediate(() => onDrop(state));
  }
}
