import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { Prisma, PrismaClient } from './generated/client.js';
import { Listener } from './listener.js';
import { inTransaction } from './migrate.js';

export type Transaction = Prisma.TransactionClient;

/** What plain SQL needs of a transaction. */
export interface SqlTransaction {
  $queryRaw<Rows>(parts: TemplateStringsArray, ...values: unknown[]): Promise<Rows>;
  $executeRaw(parts: TemplateStringsArray, ...values: unknown[]): Promise<number>;
}

/** Long enough to store the largest network. */
const TRANSACTION_MS = 30 * 60_000;
const WAIT_MS = 10_000;
const SILENCE_MS = 5000;

/** A pool whose connections can break at any time without ending the process. */
export function createPool(url: string, max: number): pg.Pool {
  const pool = new pg.Pool({
    connectionString: url,
    max,
    application_name: 'khop',
    connectionTimeoutMillis: WAIT_MS,
    idleTimeoutMillis: 60_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  });
  return pool
    .on('error', () => {})
    .on('connect', (client) => {
      client.on('error', () => {});
    });
}

export class Database {
  readonly pool: pg.Pool;
  readonly prisma: PrismaClient;
  readonly #listener: Listener;

  constructor(
    readonly url: string,
    poolSize: number,
  ) {
    this.pool = createPool(url, poolSize);
    // Prisma reads and writes times as UTC. The timeout frees a campaign's lock from an instance that has frozen.
    const onConnect = (client: pg.ClientBase) =>
      client.query("SET TIME ZONE 'UTC'; SET idle_in_transaction_session_timeout = '2min'");
    Object.assign(this.pool.options, { onConnect });
    this.prisma = new PrismaClient({ adapter: new PrismaPg(this.pool) });
    this.#listener = new Listener(url);
  }

  /** A query that takes no time. If it does, the database has gone silent, which a connection alone never notices. */
  async quickQuery<Row extends pg.QueryResultRow>(text: string, values: unknown[] = []): Promise<Row[]> {
    const query = { text, values, query_timeout: SILENCE_MS };
    return (await this.pool.query<Row>(query)).rows;
  }

  transaction<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.prisma.$transaction(work, { maxWait: WAIT_MS, timeout: TRANSACTION_MS });
  }

  /** A transaction straight on the driver, for bulk bytes: Prisma's detour through base64 would double their time. */
  async bulkTransaction<T>(work: (tx: SqlTransaction) => Promise<T>): Promise<T> {
    const client = await this.pool.connect();
    const query = (parts: TemplateStringsArray, values: unknown[]) =>
      client.query(Prisma.sql(parts, ...values).text, values);
    const tx: SqlTransaction = {
      $queryRaw: async <Rows>(parts: TemplateStringsArray, ...values: unknown[]) =>
        (await query(parts, values)).rows as Rows,
      $executeRaw: async (parts, ...values) => (await query(parts, values)).rowCount ?? 0,
    };
    return inTransaction(client, () => work(tx)).finally(() => client.release());
  }

  /** A transaction that sees the database as it was at one moment. */
  snapshot<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.prisma.$transaction(work, {
      maxWait: WAIT_MS,
      timeout: TRANSACTION_MS,
      isolationLevel: 'RepeatableRead',
    });
  }

  /** Notifications can be lost, so use them only to wake a reader. Returns the way to stop. */
  listen(channel: string, onNotify: (payload: string) => void, onConnect: () => void): () => void {
    return this.#listener.listen({ channel, onNotify, onConnect });
  }

  async close(): Promise<void> {
    await this.#listener.close();
    await this.prisma.$disconnect();
    await this.pool.end();
  }
}

/** Socket errors; Postgres's classes for connections, resources and shutdown; Prisma's for the same. */
const UNAVAILABLE_CODE =
  /^(E(CONN\w+|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)|(08|53|57P)\w{2,3}|25P03|25006|40P01|P100[128]|P1017|P202[48]|P2037)$/;
/** What the driver says without a code. */
const UNAVAILABLE_TEXT =
  /Connection terminated|Query read timeout|not queryable|timeout exceeded when trying to connect|pool after calling end/;
const UNAVAILABLE_KIND = /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout|TooManyConnections)$/;

/** Whether an error means that the database is away or overloaded, so that trying again may help. */
export function isUnavailable(error: unknown): boolean {
  if (typeof error !== 'object' || error === null) return false;
  const { code, originalCode, kind, message, cause, meta, driverAdapterError } = error as Record<string, unknown>;
  const matches = (pattern: RegExp, value: unknown) => typeof value === 'string' && pattern.test(value);
  return (
    matches(UNAVAILABLE_CODE, code) ||
    matches(UNAVAILABLE_CODE, originalCode) ||
    matches(UNAVAILABLE_KIND, kind) ||
    matches(UNAVAILABLE_TEXT, message) ||
    [cause, meta, driverAdapterError].some(isUnavailable)
  );
}
