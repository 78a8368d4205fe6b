import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { runKhop } from '../../scripts/lib/khop.mjs';
import { createDatabase, sql } from '../../scripts/lib/postgres.mjs';
import { backUp, restore } from '../../src/db/backup.js';
import { withClient } from '../../src/db/connect.js';
import { applyMigrations, migrationNames } from '../../src/db/migrate.js';
import { ok } from '../support/service.js';
import { halfPlayed, someoneWaitsForLock, stateOf, useCleanUp } from './support.js';

const { folder, serve, start } = useCleanUp();
const backUpTo = (url, name) => withClient(url, (client) => backUp(client, path.join(folder, name)));
const restoreFrom = (url, name) => withClient(url, (client) => restore(client, path.join(folder, name)));

test('a backup, taken while khop serves and restored into an empty installation, verifies and recommends the same', async () => {
  const [from, into] = [{ DATABASE_URL: await createDatabase() }, { KHOP_DATA_DIR: path.join(folder, 'restored') }];
  const file = path.join(folder, 'backup.khop');
  const { api } = await serve(from);
  const campaign = await halfPlayed(api, { name: 'tab\\t \\. é', answerWithinSeconds: 86_400 });
  const { key } = await api.makeKey('auditor');
  expect(await runKhop(['backup', file], from)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1 campaign and 3 events'),
  });

  const bytes = fs.readFileSync(file);
  for (const damaged of [bytes.subarray(0, -4), Buffer.from('no backup')]) {
    fs.writeFileSync(`${file}.damaged`, damaged);
    expect(await runKhop(['restore', `${file}.damaged`], into)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Nothing was restored'),
    });
  }
  expect(await runKhop(['restore', file], from)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has networks already'),
  });
  expect((await runKhop(['restore', file], into)).code).toBe(0);

  const restored = (await serve(into)).api.as(key).on(campaign);
  expect(await stateOf(restored)).toEqual(await stateOf(campaign));
  expect(await restored.read('/verification')).toEqual({ ...(await campaign.read('/verification')), ok: true });
  expect((await runKhop(['backup', `${file}.2`], into)).code).toBe(0);
  await ok(restored.get());
});

test("a backup has every table and column that the migrations make, and none of anyone else's", async () => {
  const url = await createDatabase();
  await withClient(url, applyMigrations);
  const tables = await sql(
    url,
    `SELECT table_name AS name, array_agg(column_name::text ORDER BY ordinal_position) AS columns
     FROM information_schema.columns WHERE table_schema = current_schema() AND table_name <> '_prisma_migrations' GROUP BY 1`,
  );
  await sql(url, 'CREATE TABLE of_someone_else ()');
  await backUpTo(url, 'tables.khop');
  const bytes = gunzipSync(fs.readFileSync(path.join(folder, 'tables.khop')));
  const header = JSON.parse(bytes.subarray(4, 4 + bytes.readUInt32BE()));
  const byName = (a, b) => a.name.localeCompare(b.name);
  expect(header.tables.sort(byName)).toEqual(tables.sort(byName));

  await sql(url, "INSERT INTO _prisma_migrations VALUES ('x', 'x', now(), '99990101000000_later')");
  await expect(backUpTo(url, 'tables.khop')).rejects.toThrow(/from a newer khop/);
});

async function backUpFirstRelease() {
  const old = await createDatabase();
  await withClient(old, (client) => applyMigrations(client, migrationNames().slice(0, 1)));
  await sql(old, "INSERT INTO networks VALUES (gen_random_uuid(), 'kept', 0, 0, '[]', 1, now(), 'admin')");
  await backUpTo(old, 'old.khop');
}

test('a backup of the first release restores into a database that this khop serves, if that holds nothing', async () => {
  await backUpFirstRelease();
  const service = await start();
  const url = service.env.DATABASE_URL;
  const shape = () =>
    sql(
      url,
      'SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = current_schema() ORDER BY 1, 2',
    );
  const before = await shape();
  expect(await restoreFrom(url, 'old.khop')).toMatchObject({ networks: 1 });
  expect(await shape()).toEqual(before);
  await service.restart();
  expect((await ok(service.api.get('/v1/networks'))).items).toMatchObject([{ name: 'kept' }]);
  expect(await (await halfPlayed(service.api)).read('/verification')).toMatchObject({ ok: true });
  await expect(restoreFrom(url, 'old.khop')).rejects.toThrow(/has networks already/);
});

test('such a restore does not deadlock with a reader that takes the tables in another order, as a sweep does', async () => {
  await backUpFirstRelease();
  const url = await createDatabase();
  await withClient(url, applyMigrations);
  await withClient(url, async (reader) => {
    await reader.query('BEGIN; SELECT FROM invitations');
    const readOn = someoneWaitsForLock(url).then(() => reader.query('SELECT FROM campaigns; COMMIT'));
    const [contents] = await Promise.all([restoreFrom(url, 'old.khop'), readOn]);
    expect(contents).toMatchObject({ networks: 1 });
  });
});
