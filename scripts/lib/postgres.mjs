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

/** Makes an empty database beside the one at `url`, and returns its URL. */
export async function createDatabase(url = process.env.KHOP_TEST_POSTGRES) {
  const name = `khop_${randomBytes(6).toString('hex')}`;
  await sql(url, `CREATE DATABASE ${name}`);
  return url.replace(/[^/]*$/, name);
}

/** The process id of the embedded Postgres in a data folder. */
export function postmasterOf(dataDir) {
  return Number(fs.readFileSync(path.join(dataDir, 'pgdata', 'postmaster.pid'), 'utf8').split('\n')[0]);
}
