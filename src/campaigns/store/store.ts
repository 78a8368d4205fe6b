import type { CampaignEvent } from '../../api/events.js';
import { Refusal } from '../../api/problems.js';
import type { Database, Transaction } from '../../db/database.js';
import type { NetworkCache } from '../../networks/cache.js';
import { Draft } from './draft.js';
import { scheduleDue } from '../due.js';
import { eventsIn, loadState, type Reader } from './log.js';
import { Queues } from './queues.js';
import type { StateCache } from './state-cache.js';
import type { CampaignState } from '../model/state.js';
import { writeEvents } from './write.js';

interface Head {
  networkId: string;
  version: number;
  head: string;
}

export function noSuchCampaign(id: string): Refusal {
  return new Refusal('not_found', `There is no campaign ${id}. GET /v1/campaigns lists them.`);
}

/**
 * Campaign states, kept in step with Postgres. Each use first asks the database for the campaign's version, so no
 * instance answers from a stale state; and uses of one campaign take turns, so none sees what is not yet committed.
 */
export class CampaignStore {
  readonly #turns = new Queues();

  /** @param onCommit Told of this instance's events once they are committed. */
  constructor(
    private readonly database: Database,
    private readonly networks: NetworkCache,
    private readonly cache: StateCache,
    private readonly onCommit: (campaignId: string, events: CampaignEvent[]) => void,
  ) {}

  /**
   * Gives `use` the state as of a version, or the latest. The state holds still only until `use` returns or first
   * awaits; a promise that it returns is awaited outside the campaign's turn.
   */
  async read<T>(id: string, version: number | undefined, use: (state: CampaignState) => T | Promise<T>): Promise<T> {
    const { prisma } = this.database;
    const outcome = await this.#turns.run(id, async () => {
      const head = await readHead(prisma, id);
      if (version !== undefined && version !== head.version) return { head, version };
      return { result: use(await this.#catchUp(prisma, id, head)) };
    });
    return outcome.head ? use(await this.#past(id, outcome.head, outcome.version)) : outcome.result;
  }

  /** Like `read`, but the state may be behind the database: for preparing what a transaction will check. */
  async glance<T>(id: string, use: (state: CampaignState) => T | Promise<T>): Promise<T> {
    const { result } = await this.#turns.run(id, async () => ({ result: use(await this.#loaded(id)) }));
    return result;
  }

  /** Runs `work` on the latest state under the campaign's row lock, and commits the events that it drafts. */
  commit<T>(id: string, actor: string, work: (draft: Draft, tx: Transaction) => T | Promise<T>): Promise<T> {
    return this.#turns.run(id, async () => {
      // A first load can take seconds, for which the lock is not to be held.
      await this.#loaded(id);
      let started: Draft | undefined;
      try {
        const { draft, result } = await this.database.transaction(async (tx) => {
          const head = await lockHead(tx, id);
          const draft = (started = new Draft(tx, await this.#catchUp(tx, id, head), actor, head.clock));
          const result = await work(draft, tx);
          if (draft.events.length > 0) {
            await writeEvents(tx, draft.state, draft.events, draft.changes);
            await scheduleDue(tx, draft);
          }
          return { draft, result };
        });
        if (draft.events.length > 0) {
          this.cache.set(id, draft.state);
          this.onCommit(id, draft.events);
        }
        return result;
      } catch (error) {
        // Whether or not a failed commit took effect, the log knows.
        if (started?.touched) this.cache.delete(id);
        throw error;
      }
    });
  }

  /** Runs `work` on a state of its own, and keeps nothing. */
  async rehearse<T>(id: string, work: (draft: Draft) => Promise<T>): Promise<T> {
    const { prisma } = this.database;
    const { networkId, version } = await readHead(prisma, id);
    const state = await loadState(prisma, await this.networks.get(networkId), id, version);
    return work(new Draft(prisma, state, 'dry run', Date.now()));
  }

  async #loaded(id: string): Promise<CampaignState> {
    const { prisma } = this.database;
    return this.cache.get(id) ?? this.#catchUp(prisma, id, await readHead(prisma, id));
  }

  async #catchUp(reader: Reader, id: string, { networkId, version, head }: Head): Promise<CampaignState> {
    const network = await this.networks.get(networkId);
    let state = this.cache.get(id);
    if (state?.head === head) return state;
    if (state && state.version < version) {
      for await (const event of eventsIn(reader, id, { after: state.version, through: version })) {
        if (event.version !== state.version + 1 || !state.canApply(event)) break;
        state.replay(event);
      }
    }
    if (state?.head !== head) state = await loadState(reader, network, id, version);
    this.cache.set(id, state);
    return state;
  }

  async #past(id: string, head: Head, version: number): Promise<CampaignState> {
    if (version > head.version)
      throw new Refusal('not_found', `There is no version ${version} yet: the campaign is at version ${head.version}.`);
    const key = `${id}@${version}`;
    return this.#turns.run(key, async () => {
      const state =
        this.cache.get(key) ??
        (await loadState(this.database.prisma, await this.networks.get(head.networkId), id, version));
      this.cache.set(key, state);
      return state;
    });
  }
}

async function readHead(reader: Reader, id: string): Promise<Head> {
  const [head] = await reader.$queryRaw<Head[]>`
    SELECT network_id AS "networkId", version, head FROM campaigns WHERE id = ${id}::uuid`;
  if (!head) throw noSuchCampaign(id);
  return head;
}

/** With the database's clock, the one that all instances and the job queue share. */
async function lockHead(tx: Transaction, id: string): Promise<Head & { clock: number }> {
  const [head] = await tx.$queryRaw<(Head & { clock: number })[]>`
    SELECT network_id AS "networkId", version, head, floor(extract(epoch FROM clock_timestamp()) * 1000)::float8 AS clock
    FROM campaigns WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
  if (!head) throw noSuchCampaign(id);
  return head;
}
