import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import type pg from 'pg';
import { SetupError } from '../config/setup-error.js';
import type { Maintenance } from './session.js';
import { ensureSchema } from './schema.js';
import { isUnavailable } from './unavailable.js';

const FOLDER = new URL('../../prisma/migrations/', import.meta.url);
/** The lock that Prisma's own CLI takes, so that it and any number of instances migrate one at a time. */
const LOCK = 72707369;
const OLDEST_POSTGRES = 15;

export function migrationNames(): string[] {
  return fs
    .readdirSync(FOLDER)
    .filter((name) => /^\d/.test(name))
    .sort();
}

export function migrationText(name: string): string {
  return fs.readFileSync(new URL(`${name}/migration.sql`, FOLDER), 'utf8');
}

/** Holds the migration lock while `work` runs. */
export async function underMigrationLock<T>(client: pg.ClientBase, work: () => Promise<T>): Promise<T> {
  await client.query('SELECT pg_advisory_lock($1)', [LOCK]);
  try {
    return await work();
  } finally {
    await client.query('SELECT pg_advisory_unlock($1)', [LOCK]).catch(() => {});
  }
}

export async function inTransaction<T>(client: pg.ClientBase, work: () => Promise<T>, mode = ''): Promise<T> {
  await client.query(`BEGIN ${mode}`);
  try {
    const result = await work();
    await client.query('COMMIT');
    return result;
  } catch (error) {
    await client.query('ROLLBACK').catch(() => {});
    throw error;
  }
}

/** The checksum of each migration that the database has, from the table that Prisma's CLI keeps too. */
export async function appliedMigrations(client: pg.ClientBase): Promise<Map<string, string>> {
  const { rows } = await client.query<{ name: string; checksum: string }>(
    `SELECT migration_name AS name, checksum FROM _prisma_migrations
     WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL ORDER BY migration_name`,
  );
  return new Map(rows.map(({ name, checksum }) => [name, checksum]));
}

/** Applies the migrations that are missing. The caller holds the lock and a transaction. */
export async function applyMigrations(client: Maintenance, names = migrationNames()): Promise<void> {
  await checkServer(client);
  await ensureSchema(client, client.schema);
  await client.query(`CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY, checksum varchar(64) NOT NULL, finished_at timestamptz,
    migration_name varchar(255) NOT NULL, logs text, rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(), applied_steps_count integer NOT NULL DEFAULT 0)`);
  const applied = await appliedMigrations(client);
  for (const name of names) {
    const sql = migrationText(name);
    const checksum = createHash('sha256').update(sql).digest('hex');
    if (applied.get(name) === checksum) continue;
    if (applied.has(name))
      throw new SetupError(`The migration ${name} differs from the one that this database has. Install khop again.`);
    await client.query(sql).catch((error: NodeJS.ErrnoException) => {
      if (isUnavailable(error) || error.code === '42501') throw error;
      throw new SetupError(
        `The migration ${name} failed, and changed nothing: ${error.message}. khop needs a database or a schema of its own.`,
      );
    });
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), checksum, name],
    );
  }
}

async function checkServer(client: pg.ClientBase): Promise<void> {
  const { rows } = await client.query<{ major: number; encoding: string }>(
    "SELECT current_setting('server_version_num')::int / 10000 AS major, current_setting('server_encoding') AS encoding",
  );
  const [{ major, encoding }] = rows;
  if (major < OLDEST_POSTGRES)
    throw new SetupError(`khop needs Postgres ${OLDEST_POSTGRES} or later; this is ${major}.`);
  if (encoding !== 'UTF8' && encoding !== 'SQL_ASCII')
    throw new SetupError(
      `The database's encoding is ${encoding}, which cannot hold every user id. Create one with UTF8.`,
    );
}
