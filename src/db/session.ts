import { randomBytes } from 'node:crypto';
import type net from 'node:net';
import pg from 'pg';
import { SetupError } from '../config/setup-error.js';
import { remedyFor, type Address } from './address.js';
import { withLongTexts } from './long-texts.js';

/** All that khop assumes of a session. Hosts, databases and roles may each have other defaults. */
const SETTINGS = {
  TimeZone: 'UTC',
  DateStyle: 'ISO, MDY',
  IntervalStyle: 'postgres',
  // With 0, doubles come back rounded to 15 digits.
  extra_float_digits: '3',
  bytea_output: 'hex',
  standard_conforming_strings: 'on',
  array_nulls: 'on',
  default_transaction_isolation: 'read committed',
  idle_session_timeout: '0',
  // These have Postgres free the locks of a machine that has vanished, in about 25 seconds.
  tcp_keepalives_idle: '10',
  tcp_keepalives_interval: '5',
  tcp_keepalives_count: '3',
};

/** What a session is for decides how long it may wait. In seconds; 0 is no limit. */
export interface Purpose {
  /** Stands in `application_name`. */
  name: string;
  /** To connect and set the session up. */
  opening: number;
  statement: number;
  lock: number;
  /** Between two statements of a transaction. It frees the locks of a process that has frozen. */
  pause: number;
  /** Further settings. */
  settings?: Record<string, string>;
}

const CLOSING_MS = 1000;

/** A connection to Postgres with known settings. `Sessions` makes every one, and watches it. */
export class Session extends pg.Client {
  /** Its `application_name`, which no other has. Behind a pooler or after a failover, a process id proves nothing. */
  readonly name: string;
  /** Whether it was read-only when it was opened. */
  isReadOnly = false;
  /** Set by its holder while nothing is under way on it. */
  isIdle = false;
  isRetired = false;
  /** For how long it has waited for an answer without a byte moving. */
  quietSeconds = 0;
  declare private readyForQuery: boolean | undefined;
  #isOpen = false;
  #openingSeconds = 0;
  #lastTraffic = '';
  #isFeeding = false;

  constructor(
    address: Address,
    private readonly purpose: Purpose,
  ) {
    const name = `${address.applicationName.replace(/[^ -~]/g, '').slice(0, 32)} ${purpose.name} ${randomBytes(6).toString('hex')}`;
    super({ ...address.config, application_name: name, keepAlive: true, keepAliveInitialDelayMillis: 10_000 });
    this.name = name;
    // A broken connection fails its queries. Without a listener it would also end the process.
    this.on('error', () => {});
    const query = this.query.bind(this) as (...args: unknown[]) => never;
    this.query = (config: unknown, ...rest: unknown[]) => query(withLongTexts(config), ...rest);
  }

  override connect(): Promise<pg.Client>;
  override connect(callback: (error: never, client: never) => void): void;
  override connect(callback?: (error: never, client: never) => void): Promise<pg.Client> | void {
    const opened = this.#open();
    if (!callback) return opened;
    const tell = callback as (error: unknown, client?: pg.Client) => void;
    opened.then((client) => tell(null, client), tell);
  }

  /** The driver would wait for ever for the other side of a silent link to close. */
  override end(): Promise<void>;
  override end(callback: (error: Error) => void): void;
  override end(callback?: (error: Error) => void): Promise<void> | void {
    setTimeout(() => this.connection.stream.destroy(), CLOSING_MS).unref();
    return callback ? super.end(callback) : super.end();
  }

  /** Changes whenever a byte moves, even in the middle of one large write. */
  get traffic(): string {
    const socket = this.connection.stream as net.Socket & { _handle?: { writeQueueSize?: number } };
    return `${socket.bytesRead} ${socket.bytesWritten} ${socket._handle?.writeQueueSize}`;
  }

  /** Called once a second. Counting calls, and not the clock, keeps a busy event loop from passing for silence. */
  tick(): void {
    const { traffic, purpose } = this;
    if (!this.#isOpen) {
      if (++this.#openingSeconds <= purpose.opening) return;
      const isLoggedIn = this.readyForQuery !== undefined;
      const reason = isLoggedIn ? 'it let khop in and then did not answer, as a full pooler does' : 'it did not answer';
      return this.drop(reason);
    }
    const isWaiting = !this.readyForQuery && !this.#isFeeding && this.connection.stream.readableLength === 0;
    this.quietSeconds = isWaiting && traffic === this.#lastTraffic ? this.quietSeconds + 1 : 0;
    this.#lastTraffic = traffic;
    // Postgres's own limit does not cover a commit that waits for a standby.
    if (purpose.statement > 0 && this.quietSeconds > purpose.statement) this.drop('a statement took too long');
  }

  /** Awaits the next data of a COPY. Meanwhile it is Postgres that waits, so the quiet is no fault. */
  async feeding<T>(next: Promise<T>): Promise<T> {
    this.#isFeeding = true;
    return next.finally(() => (this.#isFeeding = false));
  }

  /** Has its holder replace it, as soon as nothing is under way on it. */
  retire(): void {
    if (this.isRetired) return;
    this.isRetired = true;
    if (this.isIdle) this.emit('error', new Error('Connection terminated: it is retired'));
  }

  /** Fails what is under way on it, at once. */
  drop(reason: string): void {
    this.connection.emit('error', new Error(`Connection terminated: ${reason}`));
    this.connection.stream.destroy();
  }

  async #open(): Promise<this> {
    try {
      await super.connect();
      const results = (await this.query(setUp(this.purpose))) as unknown as pg.QueryResult<{ isReadOnly: boolean }>[];
      this.isReadOnly = results[results.length - 1].rows[0].isReadOnly;
      this.#isOpen = true;
      return this;
    } catch (error) {
      this.connection.stream.destroy();
      const cause = error as NodeJS.ErrnoException;
      const reason = cause.message.replace('Connection terminated: ', '') || cause.code;
      const failure = new SetupError(
        `Postgres at ${this.host}:${this.port} cannot be used: ${reason}. ${remedyFor(cause)}`,
        { cause },
      );
      this.emit('failed', failure);
      throw failure;
    }
  }
}

/** A connection for migrations, backups and restores. Its search path is `schema` alone. */
export type Maintenance = Session & { schema: string };

/** Sent as SQL in one round trip, since PgBouncer refuses settings at login. */
function setUp({ statement, lock, pause, settings }: Purpose): string {
  const limits = { lock_timeout: `${lock}s`, idle_in_transaction_session_timeout: `${pause}s` };
  const calls = Object.entries({ ...SETTINGS, ...limits, ...settings }).map(
    ([name, value]) => `set_config('${name}', ${pg.escapeLiteral(value)}, false)`,
  );
  // transaction_timeout is there from Postgres 17 on. Any synchronous_commit but `off` keeps what was acknowledged.
  return `SET statement_timeout = '${statement}s';
    SELECT set_config('transaction_timeout', '0', false) WHERE current_setting('transaction_timeout', true) <> '0';
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off';
    SELECT ${calls.join(', ')}, current_setting('transaction_read_only') = 'on' AS "isReadOnly"`;
}
