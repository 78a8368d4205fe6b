// What the tests of erasure share: erasing, and searching all that khop stores.
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect } from '@jest/globals';
import { runKhop } from '../../scripts/lib/khop.mjs';
import { withFolder } from '../../scripts/lib/postgres.mjs';
import { ok, until } from '../support/service.js';

export function ended(api, { id }) {
  return until(async () => {
    const erasure = await ok(api.get(`/v1/erasures/${id}`));
    return erasure.status !== 'pending' && erasure;
  });
}

export async function erase(api, user) {
  const erasure = await ended(api, await ok(api.post('/v1/erasures', { user }), 202));
  expect(erasure).toMatchObject({ status: 'done', error: null });
  return erasure;
}

/** Whether the text holds one of the words, in any case, or as the hexadecimal that Postgres writes for bytes. */
export function holds(text, words) {
  const lower = text.toLowerCase();
  return words.some((word) => lower.includes(word.toLowerCase()) || lower.includes(Buffer.from(word).toString('hex')));
}

/** The tables in which any of the words stands. It finds the tables itself, so that a new one is searched too. */
export async function tablesHolding(service, words) {
  const tables = await service.sql(
    `SELECT table_name AS name, format('%I.%I', table_schema, table_name) AS path FROM information_schema.tables
     WHERE table_schema = ANY(current_schemas(false)) AND table_type = 'BASE TABLE'`,
  );
  const contents = tables.map(
    ({ name, path }) => `SELECT '${name}' AS name, string_agg(t::text, '') AS text FROM ${path} t`,
  );
  const rows = await service.sql(contents.join(' UNION ALL '));
  return rows.flatMap(({ name, text }) => (holds(text ?? '', words) ? name : [])).sort();
}

export function backupOf(service) {
  return withFolder(async (folder) => {
    const file = path.join(folder, 'backup.khop');
    expect(await runKhop(['backup', file], service.env)).toMatchObject({ code: 0 });
    return fs.readFileSync(file);
  });
}

export const backupHolds = (backup, words) => holds(gunzipSync(backup).toString(), words);

/** A copy with one id in place of another, wherever it is a whole value. */
export function renamed(value, from, to) {
  return JSON.parse(JSON.stringify(value), (_key, item) => (item === from ? to : item));
}
