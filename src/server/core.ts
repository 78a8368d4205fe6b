import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { Recommender } from '../campaigns/recommender.js';
import { Executor } from '../campaigns/executor.js';
import { Feeds } from '../campaigns/live/feeds.js';
import { StateCache } from '../campaigns/store/state-cache.js';
import { CampaignStore } from '../campaigns/store/store.js';
import { locatePostgres, withClient, type Postgres } from '../db/connect.js';
import { Database, isUnavailable } from '../db/database.js';
import { applyMigrations, inTransaction, underMigrationLock } from '../db/migrate.js';
import { GainPool } from '../gains/pool.js';
import { migrateJobs } from '../db/queue.js';
import { NetworkCache } from '../networks/cache.js';
import { NetworkThreads } from '../networks/threads.js';
import { Metrics } from '../config/metrics.js';
import type { Settings } from '../config/settings.js';

/** How the memory budget is shared out. */
const SHARES = { networks: 0.5, states: 0.2, advisors: 0.3 };
const POSTGRES_WAIT_MS = 15_000;

/** What `khop serve` and `khop worker` have in common: the database, the caches and the threads. */
export class Core {
  readonly metrics = new Metrics();
  readonly database: Database;
  readonly networkThreads = new NetworkThreads();
  readonly networks: NetworkCache;
  readonly gains: GainPool;
  readonly store: CampaignStore;
  readonly recommender: Recommender;
  readonly executor: Executor;
  readonly feeds: Feeds;

  static async start(settings: Settings, log: Logger): Promise<Core> {
    const postgres = await locatePostgres(settings, (error) =>
      log.error({ err: error }, 'the embedded database is down'),
    );
    try {
      await migrateWhenUp(postgres.url, log);
    } catch (error) {
      await postgres.stop();
      throw error;
    }
    return new Core(settings, log, postgres);
  }

  private constructor(
    readonly settings: Settings,
    readonly log: Logger,
    private readonly postgres: Postgres,
  ) {
    const bytesFor = (part: keyof typeof SHARES) => Math.floor(settings.memoryBytes * SHARES[part]);
    this.database = new Database(postgres.url, settings.poolSize);
    this.gains = new GainPool({
      threads: settings.gainThreads,
      seconds: settings.gainSeconds,
      bytes: bytesFor('advisors'),
    });
    const states = new StateCache(bytesFor('states'), (state) => this.gains.release(state));
    this.networks = new NetworkCache(this.database, this.networkThreads, bytesFor('networks'), (id) =>
      states.deleteOnNetwork(id),
    );
    this.store = new CampaignStore(this.database, this.networks, states, (id, events) => {
      for (const { type } of events) this.metrics.events.inc({ type });
      this.feeds.publish(id, events);
    });
    this.recommender = new Recommender(this.gains);
    this.executor = new Executor(this.database, this.store, this.recommender);
    this.feeds = new Feeds(this.database, log, (id, limit) =>
      this.store.read(id, undefined, async (state) => ({
        campaign: state.toCampaign(),
        ...(await this.recommender.recommend(state, limit)),
      })),
    );

    this.metrics.gauge('khop_network_cache_bytes', 'Memory held by loaded networks', () => this.networks.bytes);
    this.metrics.gauge('khop_state_cache_bytes', "Memory held by campaigns' states", () => states.bytes);
    this.metrics.gauge('khop_gain_cache_bytes', 'Memory held by cached gains and bounds', () => this.gains.bytes);
    this.metrics.gauge('khop_gain_queue', 'Questions waiting for a gain thread', () => this.gains.waiting);
    this.metrics.gauge(
      'khop_database_queue',
      'Queries waiting for a connection',
      () => this.database.pool.waitingCount,
    );
  }

  async close(): Promise<void> {
    this.feeds.close();
    await Promise.all([this.gains.close(), this.networkThreads.close()]);
    await this.database.close();
    await this.postgres.stop();
  }
}

/** Postgres is often started at the same moment as khop, so it gets a little time. */
async function migrateWhenUp(url: string, log: Logger): Promise<void> {
  const deadline = Date.now() + POSTGRES_WAIT_MS;
  for (let attempt = 1; ; attempt++) {
    try {
      return await withClient(url, (client) =>
        underMigrationLock(client, async () => {
          await inTransaction(client, () => applyMigrations(client));
          await migrateJobs(url, log);
        }),
      );
    } catch (error) {
      if (!isUnavailable(error) || Date.now() > deadline) throw error;
      if (attempt === 1) log.warn({ reason: (error as Error).message }, 'waiting for Postgres');
      await sleep(250);
    }
  }
}
