import type { Logger } from 'pino';
import type { CampaignEvent } from '../api/events.js';
import { Recommender } from '../campaigns/recommender.js';
import { Executor } from '../campaigns/executor.js';
import { Feeds } from '../campaigns/live/feeds.js';
import type { CampaignState } from '../campaigns/model/state.js';
import { Heads, invitedElsewhere } from '../campaigns/store/head.js';
import { CampaignStore } from '../campaigns/store/store.js';
import { locatePostgres, type Postgres } from '../db/connect.js';
import type { Database } from '../db/database.js';
import { openDatabase } from '../db/open.js';
import { Refits } from '../estimates/refits.js';
import { GainPool } from '../gains/pool.js';
import { NetworkCache } from '../networks/cache.js';
import { SizedCache } from '../networks/sized-cache.js';
import { NetworkThreads } from '../networks/threads.js';
import { networkScreen } from '../people/redact-networks.js';
import { Register } from '../people/register.js';
import { Metrics } from '../config/metrics.js';
import type { Settings } from '../config/settings.js';

/** How the memory budget is shared out. */
const SHARES = { networks: 0.5, states: 0.2, advisors: 0.3 };

/** What `khop serve` and `khop worker` have in common: the database, the caches and the threads. */
export class Core {
  readonly metrics = new Metrics();
  readonly networkThreads = new NetworkThreads();
  readonly register = new Register();
  readonly screenNetwork = networkScreen(this.register);
  readonly networks: NetworkCache;
  readonly gains: GainPool;
  readonly store: CampaignStore;
  readonly refits: Refits;
  readonly recommender: Recommender;
  readonly executor: Executor;
  readonly feeds: Feeds;

  static async start(settings: Settings, log: Logger): Promise<Core> {
    const postgres = await locatePostgres(settings, (error) =>
      log.error({ err: error }, 'the embedded database is down'),
    );
    try {
      return new Core(settings, log, postgres, await openDatabase(postgres.url, settings.poolSize, log));
    } catch (error) {
      await postgres.stop();
      throw error;
    }
  }

  private constructor(
    readonly settings: Settings,
    readonly log: Logger,
    private readonly postgres: Postgres,
    readonly database: Database,
  ) {
    const bytesFor = (part: keyof typeof SHARES) => Math.floor(settings.memoryBytes * SHARES[part]);
    this.gains = new GainPool({
      threads: settings.gainThreads,
      seconds: settings.gainSeconds,
      bytes: bytesFor('advisors'),
    });
    const onDrop = (state: CampaignState) => this.gains.release(state);
    const states = new SizedCache(bytesFor('states'), (state) => state.byteLength + 1024, onDrop);
    // A state holds its network in memory, so it has to go when the network does.
    this.networks = new NetworkCache(this.database, this.networkThreads, bytesFor('networks'), (id) =>
      states.deleteWhere(({ network }) => network.id === id),
    );
    const heads = new Heads([invitedElsewhere, this.register]);
    const onCommit = (state: CampaignState, events: CampaignEvent[]) => {
      for (const { type } of events) this.metrics.events.inc({ type });
      this.feeds.publish(state.id, events);
      this.refits.noteChange(state);
    };
    const { networks } = this;
    this.store = new CampaignStore({ database, networks, heads, cache: states, onDrop, onCommit });
    this.refits = new Refits({ database, store: this.store, settings, log });
    this.recommender = new Recommender(this.gains);
    this.executor = new Executor(database, this.store, this.recommender, this.refits);
    this.feeds = new Feeds(database, heads, log, (id, limit) =>
      this.refits.read(id, undefined, async (state) => ({
        campaign: state.toCampaign(),
        barsRevision: state.bars?.revision,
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
    await Promise.all([this.refits.close(), this.gains.close(), this.networkThreads.close()]);
    await this.database.close();
    await this.postgres.stop();
  }
}
