import pg from 'pg';
import type { Session } from './session.js';
import { PURPOSES, type Sessions } from './sessions.js';

interface Subscription {
  channel: string;
  onNotify(payload: string): void;
  /** Called on each connect, as what was sent in between is lost. */
  onConnect(): void;
}

/** A connection that only listens would never notice that it has gone silent. */
const HEARTBEAT_MS = 5000;

/** One connection that listens on all channels, and comes back by itself. */
export class Listener {
  readonly #subscriptions = new Set<Subscription>();
  #client: Session | undefined;
  #retry: NodeJS.Timeout | undefined;
  #heartbeat: NodeJS.Timeout | undefined;
  #failures = 0;

  constructor(private readonly sessions: Sessions) {}

  listen(subscription: Subscription): () => void {
    this.#subscriptions.add(subscription);
    this.#reconnectIn(0);
    return () => this.#subscriptions.delete(subscription);
  }

  async close(): Promise<void> {
    clearTimeout(this.#retry);
    clearTimeout(this.#heartbeat);
    const client = this.#client;
    this.#client = undefined;
    await client?.end().catch(() => {});
  }

  #reconnectIn(ms: number): void {
    void this.close();
    this.#retry = setTimeout(() => void this.#connect(), ms);
  }

  async #connect(): Promise<void> {
    const client = (this.#client = this.sessions.create(PURPOSES.listener));
    client.isIdle = true;
    const onLost = () => {
      if (this.#client === client)
        this.#reconnectIn(Math.min(5000, 100 * 2 ** this.#failures++) * (0.5 + Math.random()));
    };
    client.on('error', onLost).on('end', onLost);
    client.on('notification', ({ channel, payload = '' }) => {
      for (const subscription of this.#subscriptions)
        if (subscription.channel === channel) subscription.onNotify(payload);
    });
    const beat = () => {
      if (this.#client === client)
        this.#heartbeat = setTimeout(() => void client.query('SELECT').then(beat, onLost), HEARTBEAT_MS);
    };
    try {
      await client.connect();
      for (const channel of new Set([...this.#subscriptions].map(({ channel }) => channel)))
        await client.query(`LISTEN ${pg.escapeIdentifier(channel)}`);
      this.#failures = 0;
      beat();
      for (const subscription of this.#subscriptions) subscription.onConnect();
    } catch {
      onLost();
    }
  }
}
