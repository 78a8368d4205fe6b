// What a newer khop stored is refused, and never misread.
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { runKhop } from '../../scripts/lib/khop.mjs';
import { createDatabase, sql, withFolder } from '../../scripts/lib/postgres.mjs';
import { ok, refused, useService } from '../support/service.js';
import { release } from './releases.mjs';

const service = useService();
const { api } = service;

/** Appends an event as a newer instance on the same database would. */
const append = (campaign, type, format) =>
  service.sql(
    `WITH moved AS (UPDATE campaigns SET version = version + 1, head = 'newer' WHERE id = $1 RETURNING version)
     INSERT INTO events (campaign_id, version, type, at, actor, data, revenue, hash, format)
     SELECT $1, version, $2, now(), 'admin', '{"name": "renamed"}', 0, 'newer', $3 FROM moved`,
    [campaign.id, type, format],
  );

test.each([
  ['a higher format', 'campaign_updated', 1000],
  ['an unknown type', 'campaign_painted', 1],
])('an event of %s is refused, and nothing is built on it', async (_name, type, format) => {
  const network = await api.network('a-b');
  const [campaign, other] = [await api.campaign(network), await api.campaign(network)];
  await ok(campaign.invite(['a']), 201);
  await append(campaign, type, format);

  // First the cached state meets the event, and after the restart a replay from the start does.
  for (const prepare of [() => {}, () => service.restart()]) {
    await prepare();
    await refused(campaign.invite(['b']), 503, 'unavailable', /Event 3 .*newer khop/);
    for (const route of ['/recommendations', '/participants', '/events'])
      await refused(campaign.get(route), 503, 'unavailable', /newer khop/);
  }
  expect(await service.sql('SELECT version FROM campaigns WHERE id = $1', [campaign.id])).toEqual([{ version: 3 }]);
  await ok(other.invite(['b']), 201);
});

test('a network of a higher format is refused', async () => {
  const network = await api.network('a-b');
  const campaign = await api.campaign(network);
  await service.sql('UPDATE networks SET format = 1000 WHERE id = $1', [network.id]);
  await service.restart();
  await refused(api.get(`/v1/networks/${network.id}/users`), 503, 'unavailable', /newer khop/);
  await refused(campaign.get('/recommendations'), 503, 'unavailable', /newer khop/);
});

/** The released backup with other fields in its header, which is its first frame. */
function backupWith(fields) {
  const bytes = gunzipSync(fs.readFileSync(release('0.1.0').backup));
  const end = 4 + bytes.readUInt32BE();
  const header = Buffer.from(JSON.stringify({ ...JSON.parse(bytes.subarray(4, end)), ...fields }));
  const length = Buffer.alloc(4);
  length.writeUInt32BE(header.length);
  return gzipSync(Buffer.concat([length, header, bytes.subarray(end)]));
}

test.each([
  ['a higher format', { khopBackup: 1000 }],
  ['an unknown migration', { migrations: ['20261218000000_init', '29990101000000_later'] }],
])('a backup with %s is refused, and leaves nothing behind', (_name, fields) =>
  withFolder(async (folder) => {
    const [file, DATABASE_URL] = [path.join(folder, 'newer.khop'), await createDatabase()];
    fs.writeFileSync(file, backupWith(fields));
    expect(await runKhop(['restore', file], { DATABASE_URL })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('made by a newer khop'),
    });
    expect(await sql(DATABASE_URL, "SELECT to_regclass('networks') AS found")).toEqual([{ found: null }]);
  }),
);
