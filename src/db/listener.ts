import pg from 'pg';

interface Subscription {
  channel: string;
  onNotify(payload: string): void;
  /** Called on each connect, as what was sent in between is lost. */
  onConnect(): void;
}

export const LISTENER_NAME = 'khop listener';

/** One connection that listens on all channels, and comes back by itself. */
export class Listener {
  readonly #subscriptions = new Set<Subscription>();
  #client: pg.Client | undefined;
  #retry: NodeJS.Timeout | undefined;
  #failures = 0;

  constructor(private readonly url: string) {}

  listen(subscription: Subscription): () => void {
    this.#subscriptions.add(subscription);
    this.#reconnectIn(0);
    return () => this.#subscriptions.delete(subscription);
  }

  async close(): Promise<void> {
    clearTimeout(this.#retry);
    const client = this.#client;
    this.#client = undefined;
    await client?.end().catch(() => {});
  }

  #reconnectIn(ms: number): void {
    void this.close();
    this.#retry = setTimeout(() => void this.#connect(), ms);
  }

  async #connect(): Promise<void> {
    const options = { connectionString: this.url, application_name: LISTENER_NAME, keepAlive: true };
    const client = (this.#client = new pg.Client({ ...options, connectionTimeoutMillis: 5000 }));
    const onLost = () => {
      if (this.#client === client)
        this.#reconnectIn(Math.min(5000, 100 * 2 ** this.#failures++) * (0.5 + Math.random()));
    };
    client.on('error', onLost).on('end', onLost);
    client.on('notification', ({ channel, payload = '' }) => {
      for (const subscription of this.#subscriptions)
        if (subscription.channel === channel) subscription.onNotify(payload);
    });
    try {
      await client.connect();
      for (const { channel } of this.#subscriptions) await client.query(`LISTEN ${pg.escapeIdentifier(channel)}`);
      this.#failures = 0;
      for (const subscription of this.#subscriptions) subscription.onConnect();
    } catch {
      onLost();
    }
  }
}
