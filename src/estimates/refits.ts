// Keeps learning campaigns' estimates up with their outcomes. A fit runs on a thread, outside any transaction, so
// outcomes are recorded meanwhile. Its result goes into the log, unless the campaign has since made it wrong.
import { Piscina } from 'piscina';
import type { Logger } from 'pino';
import { CLOCK_ACTOR } from '../api/events.js';
import { Refusal } from '../api/problems.js';
import { barredMask } from '../campaigns/model/audience.js';
import type { CampaignState } from '../campaigns/model/state.js';
import { Queues } from '../campaigns/store/queues.js';
import type { CampaignStore } from '../campaigns/store/store.js';
import type { Settings } from '../config/settings.js';
import { isUnavailable, type Database } from '../db/database.js';
import { renameUsers, type Estimates } from '../learning/estimates.js';
import { outcomesOf } from '../learning/evidence.js';
import { basisOf, hasChanged, isDue, isUpsetSince, planOf, type Basis } from './due.js';
import type { FitTask, Snapshot } from './worker.js';

interface Needs {
  database: Database;
  store: CampaignStore;
  settings: Pick<Settings, 'gainSeconds'>;
  log: Logger;
}

/** After a fit has failed, advice goes on with the estimates that there are for this long. */
const REST_MS = 60_000;
const MOST_TRIES = 3;

const isLearning = ({ settings }: CampaignState) => settings.learn && settings.status !== 'closed';
const fittedAt = (state: CampaignState) => state.estimatesHistory.at(-1)?.version;

function snapshotOf(state: CampaignState): { snapshot: Snapshot; basis: Basis } {
  const { id: networkId, graph, attributes, given, users } = state.network;
  const live = outcomesOf(state.realization, state.invitations.keys());
  const copies = { state: live.state.slice(), touchedAt: live.touchedAt.slice() };
  const outcomes = { ...live, ...copies, addedFriends: structuredClone(live.addedFriends) };
  const snapshot = { networkId, population: { graph, attributes, given }, users: users.data, outcomes };
  return { snapshot, basis: basisOf(state) };
}

export class Refits {
  /** A refit that nobody waits for starts once the campaign has been quiet this long, so a burst of outcomes costs one. */
  quietMs = 2000;
  readonly #turns = new Queues();
  readonly #timers = new Map<string, NodeJS.Timeout>();
  readonly #resting = new Set<string>();
  readonly #underWay = new Set<Promise<void>>();
  #isClosed = false;
  // A thread that is idle ends, which is what gives its memory back.
  readonly #threads = new Piscina<FitTask, Estimates | null>({
    filename: new URL('../../dist/estimates/worker.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: 2,
    idleTimeout: 30_000,
    execArgv: [],
    atomics: 'disabled',
  });

  constructor(private readonly needs: Needs) {}

  /** The store's `read`, except that the latest state of a learning campaign first gets any refit that is due. */
  async read<T>(id: string, version: number | undefined, use: (state: CampaignState) => T | Promise<T>): Promise<T> {
    const { store } = this.needs;
    if (version !== undefined) return store.read(id, version, use);
    const plain = await store.read(id, undefined, async (state) => !isLearning(state) && { result: await use(state) });
    if (plain) return plain.result;
    await this.catchUp(id);
    return store.read(id, undefined, use);
  }

  /** Waits for any refit that is due, up to the time limit for gains. If it fails, the estimates stay as they are. */
  async catchUp(id: string): Promise<void> {
    if (this.#isClosed || this.#resting.has(id) || !(await this.needs.store.glance(id, isLearning))) return;
    const work = this.#turns.run(id, () => this.#refitWhileDue(id)).catch((error: unknown) => this.#giveUp(id, error));
    this.#underWay.add(work);
    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise((resolve) => (timer = setTimeout(resolve, this.needs.settings.gainSeconds * 1000)));
    await Promise.race([work.finally(() => this.#underWay.delete(work)), timeUp]);
    clearTimeout(timer);
  }

  /** To be told of a campaign's state after each commit. */
  noteChange(state: CampaignState): void {
    const { id } = state;
    if (this.#isClosed || !isLearning(state) || state.commandedVersion < state.version) return;
    clearTimeout(this.#timers.get(id));
    const start = () => {
      this.#timers.delete(id);
      this.catchUp(id).catch((error: unknown) => this.#giveUp(id, error));
    };
    this.#timers.set(id, setTimeout(start, this.quietMs));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const timer of this.#timers.values()) clearTimeout(timer);
    await this.#threads.destroy();
    await Promise.all(this.#underWay);
  }

  #giveUp(id: string, error: unknown): void {
    // The campaign is gone, or the database is away: whoever asks next finds out for themselves.
    if (this.#isClosed || error instanceof Refusal || isUnavailable(error)) return;
    this.needs.log.error({ err: error, campaignId: id }, 'a refit failed');
    this.#resting.add(id);
    setTimeout(() => this.#resting.delete(id), REST_MS).unref();
  }

  async #refitWhileDue(id: string): Promise<void> {
    for (let tries = 0; tries < MOST_TRIES && !this.#isClosed && !this.#resting.has(id); tries++) {
      const sources = await this.#sourcesIfDue(id);
      if (!sources || (await this.#refit(id, sources))) return;
    }
  }

  /** The campaigns to learn from that still exist, oldest first, if a refit is due. */
  async #sourcesIfDue(id: string): Promise<{ ids: string[]; asOf: number } | undefined> {
    const { store, database } = this.needs;
    const own = await store.read(id, undefined, (state) => {
      const used = state.estimatesHistory.at(-1)?.basis.slice(1) ?? [];
      const { learnFrom } = state.settings;
      return isLearning(state) && { due: isDue(state), used, learnFrom, asOf: state.version };
    });
    if (!own) return undefined;
    const query = { where: { id: { in: own.learnFrom } }, select: { id: true, version: true } };
    const rows =
      own.learnFrom.length > 0
        ? await database.prisma.campaign.findMany({ ...query, orderBy: { createdAt: 'asc' } })
        : [];
    let due = own.due || rows.length < own.used.length;
    for (const { id: source, version } of rows) {
      const used = own.used.find(({ campaignId }) => campaignId === source);
      due ||= version !== used?.version && (await store.read(source, undefined, (state) => hasChanged(state, used)));
    }
    return due ? { ids: rows.map((row) => row.id), asOf: own.asOf } : undefined;
  }

  /** False if the fit came too late, and has to be weighed again. */
  async #refit(id: string, { ids, asOf }: { ids: string[]; asOf: number }): Promise<boolean> {
    const { store } = this.needs;
    const others = [];
    for (const source of ids) others.push(await store.read(source, undefined, snapshotOf));
    const own = await store.read(id, undefined, (state) => {
      const plan = planOf(state);
      return { ...snapshotOf(state), plan: plan && { ...plan, barred: barredMask(state) } };
    });
    const sources = others.map(({ snapshot }) => snapshot);
    const transferList = [own.snapshot, ...sources].flatMap(
      ({ outcomes }) => [outcomes.state.buffer, outcomes.touchedAt.buffer] as ArrayBuffer[],
    );
    const fitted = await this.#threads.run({ own: own.snapshot, sources, plan: own.plan }, { transferList });
    const basis = [own.basis, ...others.map((other) => other.basis)];

    return store.withLock(id, async ({ state, append }) => {
      // Another instance may have been quicker.
      if (!isLearning(state) || isUpsetSince(state, asOf) || (fittedAt(state) ?? 0) > asOf) return false;
      // Ids are looked up only now, so that none of a person who was erased meanwhile gets into the log.
      const estimates = fitted && renameUsers(fitted, (user) => state.users.idOf(user));
      await append([{ type: 'estimates_updated', data: { estimates, basis } }], CLOCK_ACTOR);
      return true;
    });
  }
}
