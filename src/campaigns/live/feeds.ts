import type { Logger } from 'pino';
import type { CampaignEvent } from '../../api/events.js';
import { isUnavailable, type Database } from '../../db/database.js';
import { Feed, type FeedSource } from './feed.js';
import type { Heads } from '../store/head.js';
import { readEvents } from '../store/log.js';
import { CAMPAIGN_CHANNEL } from '../store/write.js';

/** Notifications are lost while a connection is down, so polling stands behind them. */
const POLL_MS = 1000;

/** The feeds of the campaigns that have subscribers here, and what wakes them. */
export class Feeds {
  readonly #feeds = new Map<string, Feed>();
  readonly #stopListening: () => void;
  readonly #timer = setInterval(() => void this.#poll(), POLL_MS).unref();
  #polling = false;

  constructor(
    private readonly database: Database,
    private readonly heads: Heads,
    private readonly log: Logger,
    private readonly recommendations: (id: string, limit: number) => ReturnType<FeedSource['recommendations']>,
  ) {
    const onNotify = (payload: string) => {
      if (payload === '*') return void this.#poll();
      const [id, version] = payload.split(':');
      this.#feeds.get(id)?.reach(Number(version) || 0);
    };
    this.#stopListening = database.listen(CAMPAIGN_CHANNEL, onNotify, () => void this.#poll());
  }

  /** Joins a campaign's feed until `signal` aborts. */
  join(id: string, signal: AbortSignal): Feed {
    signal.throwIfAborted();
    const feed = this.#feeds.get(id) ?? new Feed(this.#sourceFor(id), 0);
    this.#feeds.set(id, feed);
    feed.subscribers++;
    signal.addEventListener('abort', () => --feed.subscribers === 0 && this.#feeds.delete(id), { once: true });
    return feed;
  }

  /** Hands over this instance's own events, which saves reading them back. */
  publish(id: string, events: CampaignEvent[]): void {
    this.#feeds.get(id)?.reach(events[events.length - 1].version, events);
  }

  /** A database that is away heals itself; the next poll tries again. */
  report(error: unknown): void {
    if (!isUnavailable(error)) this.log.error({ err: error }, 'a live feed failed');
  }

  close(): void {
    clearInterval(this.#timer);
    this.#stopListening();
  }

  #sourceFor(id: string): FeedSource {
    return {
      events: (after) => readEvents(this.database.prisma, id, { after }, 200),
      recommendations: (limit) => this.recommendations(id, limit),
      onError: (error) => this.report(error),
    };
  }

  async #poll(): Promise<void> {
    if (this.#polling || this.#feeds.size === 0) return;
    this.#polling = true;
    try {
      const unheard = new Map(this.#feeds);
      for (const { id, version, barsRevision } of await this.heads.readMany(this.database.prisma, [
        ...unheard.keys(),
      ])) {
        this.#feeds.get(id)?.bar(barsRevision);
        this.#feeds.get(id)?.reach(version);
        unheard.delete(id);
      }
      for (const feed of unheard.values()) feed.end();
    } catch (error) {
      this.report(error);
    } finally {
      this.#polling = false;
    }
  }
}
