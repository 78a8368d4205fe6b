import pg from 'pg';
import { SetupError } from '../config/setup-error.js';
import { EmbeddedPostgres } from './embedded.js';
import { findSchema } from './schema.js';
import type { Session } from './session.js';
import { PURPOSES, Sessions } from './sessions.js';
import { isUnavailable } from './unavailable.js';

export interface Postgres {
  url: string;
  stop(): Promise<void>;
}

/** A connection for migrations, backups and restores. Its search path is `schema` alone. */
export type Maintenance = Session & { schema: string };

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
