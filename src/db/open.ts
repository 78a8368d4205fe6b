import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { addressOf } from './address.js';
import { checkSessionsLast, withClient } from './connect.js';
import { Database } from './database.js';
import { applyMigrations, inTransaction, underMigrationLock } from './migrate.js';
import { migrateJobs } from './runner.js';
import type { Maintenance } from './session.js';
import { isUnavailable, LOCK_NOT_AVAILABLE } from './unavailable.js';

/** Postgres is often started at the same moment as khop, so it gets a little time. */
const POSTGRES_WAIT_MS = 15_000;
/** For a table that a migration changes, and that a backup or another instance is using. */
const TABLE_WAIT_MS = 600_000;

/** Waits for Postgres, applies the migrations that are missing, and opens the pool. */
export async function openDatabase(url: string, connections: number, log: Logger): Promise<Database> {
  if (addressOf(url).isUnverified)
    log.warn('the link to Postgres is encrypted, but its certificate is not checked; sslmode=verify-full checks it');
  const startedAt = Date.now();
  for (let attempt = 1; ; attempt++) {
    try {
      await checkSessionsLast(url);
      const schema = await withClient(url, (client) => migrate(client, log));
      return new Database(url, connections, schema, (message) => log.warn(message));
    } catch (error) {
      const { message, cause } = error as Error & { cause?: NodeJS.ErrnoException };
      const patience = cause?.code === LOCK_NOT_AVAILABLE ? TABLE_WAIT_MS : POSTGRES_WAIT_MS;
      if (!isUnavailable(cause) || Date.now() > startedAt + patience) throw error;
      if (attempt === 1) log.warn({ reason: message }, 'waiting for Postgres');
      await sleep(patience === TABLE_WAIT_MS ? 2000 : 250);
    }
  }
}

function migrate(client: Maintenance, log: Logger): Promise<string> {
  return underMigrationLock(client, async () => {
    await inTransaction(client, async () => {
      // While a migration waits for a table, the running instances' queries wait behind it. So it soon lets go.
      await client.query("SET LOCAL lock_timeout = '2s'");
      await applyMigrations(client);
    });
    await migrateJobs(client, log);
    return client.schema;
  });
}
