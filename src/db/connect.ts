import pg from 'pg';
import { SetupError } from '../config/setup-error.js';
import { EmbeddedPostgres } from './embedded.js';
import { inTransaction } from './migrate.js';
import { findSchema } from './schema.js';
import type { Maintenance } from './session.js';
import { PURPOSES, Sessions } from './sessions.js';
import { isUnavailable } from './unavailable.js';

export interface Postgres {
  url: string;
  stop(): Promise<void>;
}

/** The Postgres that the settings name, or else the embedded one, started. */
export async function locatePostgres(
  { databaseUrl, dataDir }: { databaseUrl?: string; dataDir: string },
  onTrouble?: (error: unknown) => void,
): Promise<Postgres> {
  return databaseUrl ? { url: databaseUrl, stop: async () => {} } : EmbeddedPostgres.start(dataDir, onTrouble);
}

/** Runs `work` on a connection of its own. What goes wrong in the database is told in plain words. */
export async function withClient<T>(url: string, work: (client: Maintenance) => Promise<T>): Promise<T> {
  const sessions = new Sessions(url);
  const session = sessions.create(PURPOSES.maintenance);
  try {
    await session.connect();
    const schema = await findSchema(session, sessions.address.schema);
    await session.query(`SET search_path = ${pg.escapeIdentifier(schema)}`);
    return await work(Object.assign(session, { schema }));
  } catch (cause) {
    if (cause instanceof SetupError || !(cause instanceof pg.DatabaseError || isUnavailable(cause))) throw cause;
    const { code, message } = cause as NodeJS.ErrnoException;
    const remedy =
      code === '42501'
        ? 'Let the role own its database, or give it a schema: CREATE SCHEMA AUTHORIZATION name_of_role.'
        : isUnavailable(cause)
          ? 'Try again.'
          : 'Check DATABASE_URL.';
    throw new SetupError(`Postgres at ${session.host}:${session.port} failed: ${message}. ${remedy}`, { cause });
  } finally {
    await session.end();
    sessions.close();
  }
}

/**
 * Refuses a pooler that lends its connections out by the transaction, where settings, locks and LISTEN would all land
 * on someone else's. It shows when a second session takes the connection that the first has just used.
 */
export async function checkSessionsLast(url: string): Promise<void> {
  const pidOf = async (client: pg.ClientBase) =>
    (await client.query<{ pid: number }>('SELECT pg_backend_pid() AS pid')).rows[0].pid;
  const doLast = await withClient(url, (first) =>
    withClient(url, async (second) => {
      const before = await pidOf(first);
      return inTransaction(second, async () => (await pidOf(second)) !== before && (await pidOf(first)) === before);
    }),
  );
  if (!doLast)
    throw new SetupError(
      "DATABASE_URL leads to a pooler in transaction mode, and khop needs sessions. Use your host's direct URL or its session pooler, or set pool_mode = session.",
    );
}
