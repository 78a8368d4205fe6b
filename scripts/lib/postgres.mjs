import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import pg from 'pg';
import { withClient } from '../../dist/db/connect.js';
import { EmbeddedPostgres } from '../../dist/db/embedded.js';
import { jobSchemaOf } from '../../dist/db/schema.js';
import { makeTemporaryDataDir as makeFolder } from '../../dist/config/data-dir.js';

export { makeFolder };

export function removeFolder(folder) {
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
}

export async function withFolder(use) {
  const folder = makeFolder();
  try {
    return await use(folder);
  } finally {
    removeFolder(folder);
  }
}

/** Runs `use` with a throwaway Postgres that has its usual settings, fsync included. */
export function withPostgres(use) {
  return withFolder(async (dataDir) => {
    const postgres = await EmbeddedPostgres.start(dataDir);
    try {
      return await use({ url: postgres.url, dataDir });
    } finally {
      await postgres.stop();
    }
  });
}

/** Runs SQL on a connection of its own, and returns the rows. It names the tables and the job queue as khop does. */
export function sql(url, text, values) {
  return withClient(url, async (client) => {
    await client.query(`SET search_path = ${[client.schema, jobSchemaOf(client.schema)].map(pg.escapeIdentifier)}`);
    return (await client.query(text, values)).rows;
  }).catch((error) => Promise.reject(error.cause ?? error));
}

/** Defaults that some host or administrator sets, and that khop must not depend on. */
const AWKWARD_SETTINGS = {
  extra_float_digits: 0,
  DateStyle: "'SQL, DMY'",
  IntervalStyle: 'sql_standard',
  TimeZone: "'Asia/Kathmandu'",
  bytea_output: 'escape',
  standard_conforming_strings: 'off',
  default_transaction_isolation: 'serializable',
  synchronous_commit: 'off',
  statement_timeout: "'1s'",
  lock_timeout: "'200ms'",
  idle_in_transaction_session_timeout: "'500ms'",
  idle_session_timeout: "'30s'",
};
export const AWKWARD_ROLE = { username: 'khop', password: 'a-password-for-tests' };

const withPath = (url, name) => Object.assign(new URL(url), { pathname: name }).href;

/** The database at `url`, as the superuser of the tests' Postgres and past any pooler. */
export const asSuperuser = (url) => withPath(process.env.KHOP_TEST_POSTGRES, new URL(url).pathname);

/**
 * Makes an empty database beside the one at `url`, and returns its URL. An awkward one has the settings above and a
 * collation for people, and its role may do nothing but use a schema of its own name. Under scripts/test-managed.mjs,
 * every database of the tests is awkward, and is reached through PgBouncer.
 */
export async function createDatabase(url = process.env.KHOP_TEST_POSTGRES, options = {}) {
  const pooler = url === process.env.KHOP_TEST_POSTGRES ? process.env.KHOP_TEST_POOLER_PORT : undefined;
  const { isAwkward = Boolean(pooler), isPooled = Boolean(pooler) } = options;
  const name = `khop_${randomBytes(6).toString('hex')}`;
  const made = withPath(url, name);
  if (!isAwkward) return sql(url, `CREATE DATABASE ${name}`).then(() => made);

  const { username, password } = AWKWARD_ROLE;
  await sql(url, `CREATE ROLE ${username} LOGIN PASSWORD '${password}'`).catch((error) => {
    // Another test has made it, or is making it.
    if (!['42710', '23505'].includes(error.code)) throw error;
  });
  await sql(url, `CREATE DATABASE ${name} TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'en-US'`);
  const settings = Object.entries(AWKWARD_SETTINGS).map(
    ([key, value]) => `ALTER DATABASE ${name} SET ${key} = ${value}`,
  );
  await sql(made, [`CREATE SCHEMA AUTHORIZATION ${username}`, ...settings].join(';'));
  return Object.assign(new URL(made), AWKWARD_ROLE, isPooled && { port: pooler }).href;
}

/** The process id of the embedded Postgres in a data folder. */
export function postmasterOf(dataDir) {
  return Number(fs.readFileSync(path.join(dataDir, 'pgdata', 'postmaster.pid'), 'utf8').split('\n')[0]);
}
