import pg from 'pg';
import { SetupError } from '../config/setup-error.js';
import { EmbeddedPostgres } from './embedded.js';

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

/** Runs `work` on a connection of its own. */
export async function withClient<T>(url: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  const client = new pg.Client({ connectionString: url, application_name: 'khop', connectionTimeoutMillis: 10_000 });
  client.on('error', () => {});
  await client.connect().catch((cause: NodeJS.ErrnoException) => {
    const detail = `Postgres at ${client.host}:${client.port} cannot be used: ${cause.message || cause.code}. Check DATABASE_URL.`;
    throw new SetupError(detail, { cause });
  });
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}
