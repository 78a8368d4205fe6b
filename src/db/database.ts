import { PrismaPg } from '@prisma/adapter-pg';
import type pg from 'pg';
import { Prisma, PrismaClient } from './generated/client.js';
import { Listener } from './listener.js';
import { inTransaction } from './migrate.js';
import { searchPathOf } from './schema.js';
import { POOL_WAIT_MS, PURPOSES, Sessions } from './sessions.js';

export { isUnavailable } from './unavailable.js';

export type Transaction = Prisma.TransactionClient;

/** What plain SQL needs of a transaction. */
export interface SqlTransaction {
  $queryRaw<Rows>(parts: TemplateStringsArray, ...values: unknown[]): Promise<Rows>;
  $executeRaw(parts: TemplateStringsArray, ...values: unknown[]): Promise<number>;
}

/** Long enough to store the largest network. */
const TRANSACTION_MS = 30 * 60_000;
/** The listener's connection, and the one on which `Sessions` asks after the others. */
const OUTSIDE_POOL = 2;

/**
 * One pool for requests and jobs, and one connection for notifications. A transaction must never ask for a second
 * connection: when all are taken by transactions that do, none of them can go on.
 */
export class Database {
  readonly pool: pg.Pool;
  readonly prisma: PrismaClient;
  readonly #sessions: Sessions;
  readonly #listener: Listener;

  /** @param schema As `openDatabase` found it. */
  constructor(
    url: string,
    connections: number,
    readonly schema: string,
    warn?: (message: string) => void,
  ) {
    this.#sessions = new Sessions(url, warn);
    const settings = { search_path: searchPathOf(schema) };
    this.pool = this.#sessions.createPool(Math.max(1, connections - OUTSIDE_POOL), { ...PURPOSES.pool, settings });
    this.prisma = new PrismaClient({ adapter: new PrismaPg(this.pool, { schema }) });
    this.#listener = new Listener(this.#sessions);
  }

  /** Fails unless a connection of the pool answers and may write. */
  async checkReady(): Promise<void> {
    await this.pool.query('DELETE FROM idempotency_keys WHERE false');
  }

  transaction<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.prisma.$transaction(work, { maxWait: POOL_WAIT_MS, timeout: TRANSACTION_MS });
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
      maxWait: POOL_WAIT_MS,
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
    this.#sessions.close();
  }
}
