import pg from 'pg';
import { addressOf, type Address } from './address.js';
import { Session, type Purpose } from './session.js';

export const PURPOSES = {
  /** Requests and jobs. */
  pool: { name: 'pool', opening: 5, statement: 300, lock: 8, pause: 120 },
  listener: { name: 'listener', opening: 5, statement: 5, lock: 0, pause: 0 },
  /** Migrations, backups and restores take as long as the data needs. */
  maintenance: { name: 'maintenance', opening: 10, statement: 0, lock: 600, pause: 0 },
  /** Under a role set by default, a session could neither see nor end those of its own login. */
  watch: { name: 'watch', opening: 4, statement: 2, lock: 0, pause: 0, settings: { role: 'none' } },
} satisfies Record<string, Purpose>;

/** After this long without an answer, Postgres is asked whether it is still working on it. */
const QUIET_SECONDS = 2;
/** How long a query waits for a free connection. */
export const POOL_WAIT_MS = 10_000;
const MOST_LEFT_BEHIND = 1000;
const READ_ONLY = '25006';

/** Those that are at work, or whose answer may still be on its way. */
const WORKING = `
  SELECT application_name AS name FROM pg_stat_activity WHERE application_name = ANY($1)
    AND (wait_event_type IS DISTINCT FROM 'Client' OR state_change > clock_timestamp() - interval '1 second')`;
const TERMINATE = 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = ANY($1)';

/**
 * Makes every connection to one Postgres, and sees to it that none waits in vain. A slow statement and a dead link look
 * the same from here, so after a short quiet it asks Postgres, on a new connection, which of the two it is.
 */
export class Sessions {
  readonly address: Address;
  readonly #open = new Set<Session>();
  /** The names of broken sessions. Postgres may not have noticed, and still hold their locks and places. */
  #leftBehind: string[] = [];
  readonly #timer: NodeJS.Timeout;
  #watch: Session | undefined;
  #lastWarning: string | undefined;

  /** @param warn Told of each kind of trouble when it begins. */
  constructor(
    url: string,
    private readonly warn: (message: string) => void = () => {},
  ) {
    this.address = addressOf(url);
    this.#timer = setInterval(() => this.#tick(), 1000).unref();
  }

  /** A session that is not yet connected. */
  create(purpose: Purpose): Session {
    const session = new Session(this.address, purpose);
    this.#open.add(session);
    session.once('end', () => this.#open.delete(session));
    session.once('error', () => (this.#leftBehind = [...this.#leftBehind, session.name].slice(-MOST_LEFT_BEHIND)));
    session.once('failed', ({ message }: Error) => {
      this.#open.delete(session);
      this.#report(message);
    });
    session.connection.on('errorMessage', ({ code }: pg.DatabaseError) => {
      if (code !== READ_ONLY) return;
      this.#report('Postgres is read-only. khop connects anew until it can write.');
      // After a failover, the connections that are open still lead to the former primary.
      if (!session.isReadOnly) this.#retireAll();
    });
    return session;
  }

  createPool(max: number, purpose: Purpose = PURPOSES.pool): pg.Pool {
    const create = () => this.create(purpose);
    const pool = new pg.Pool({
      // The pool calls this with `new`, and takes the object that it returns.
      Client: function () {
        return create();
      } as unknown as new () => Session,
      max,
      connectionTimeoutMillis: POOL_WAIT_MS,
      idleTimeoutMillis: 60_000,
    });
    const sessionOf = (client: pg.ClientBase) => client as Session;
    return pool
      .on('error', () => {})
      .on('acquire', (client) => (sessionOf(client).isIdle = false))
      .on('release', (_error, client) => {
        const session = sessionOf(client);
        if (session.isRetired) void session.end();
        else session.isIdle = true;
      });
  }

  /** Stops watching. Call it once the sessions have ended. */
  close(): void {
    clearInterval(this.#timer);
    this.#watch?.drop('khop is done');
  }

  #tick(): void {
    this.#watch?.tick();
    for (const session of this.#open) {
      session.tick();
      // Only a new connection can find the new primary.
      if (session.isReadOnly) session.retire();
    }
    if (!this.#watch && this.#quiet().length + this.#leftBehind.length > 0) void this.#ask();
  }

  #quiet(): Session[] {
    return [...this.#open].filter(({ quietSeconds }) => quietSeconds >= QUIET_SECONDS);
  }

  async #ask(): Promise<void> {
    const watch = (this.#watch = new Session(this.address, PURPOSES.watch));
    try {
      await watch.connect();
      const asked = this.#quiet().map((session) => ({ session, traffic: session.traffic }));
      const { rows } = await watch.query<{ name: string }>(WORKING, [asked.map(({ session }) => session.name)]);
      const working = new Set(rows.map(({ name }) => name));
      const unchanged = asked.filter(({ session, traffic }) => session.traffic === traffic);
      this.#giveUp(unchanged.flatMap(({ session }) => (working.has(session.name) ? [] : session)));
      const ended = this.#leftBehind;
      if (ended.length > 0) await watch.query(TERMINATE, [ended]);
      this.#leftBehind = this.#leftBehind.filter((name) => !ended.includes(name));
    } catch {
      this.#giveUp(this.#quiet());
    } finally {
      await watch.end();
      this.#watch = undefined;
    }
  }

  #giveUp(silent: Session[]): void {
    if (silent.length === 0) return;
    this.#report('A connection to Postgres has gone silent. khop connects anew.');
    for (const session of silent) session.drop('the link to Postgres has gone silent');
    // Links seldom die alone, and each of the others would cost a request the same wait.
    this.#retireAll();
  }

  #retireAll(): void {
    for (const session of this.#open) session.retire();
  }

  #report(message: string): void {
    if (message === this.#lastWarning) return;
    this.#lastWarning = message;
    setTimeout(() => (this.#lastWarning = undefined), 60_000).unref();
    this.warn(message);
  }
}
