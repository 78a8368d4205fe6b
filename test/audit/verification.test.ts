// What an auditor checks a log against: a kept head, the stored networks, and an export with no server.
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { runKhop } from '../../scripts/lib/khop.mjs';
import { makeFolder, removeFolder } from '../../scripts/lib/postgres.mjs';
import { verifyExport } from '../../src/audit/verify-export.js';
import { hashOf } from '../../src/campaigns/model/chain.js';
import { erase } from '../people/traces.js';
import { release } from '../promises/releases.mjs';
import { edges, ok, useService } from '../support/service.js';

const service = useService();
const { api } = service;

async function play(user = 'a') {
  const network = await api.network(`${user}-b b-c`);
  const campaign = await api.campaign(network);
  await ok(campaign.outcome({ user, accepted: true, edges: edges(`${user}+b`) }), 201);
  await ok(campaign.patch({ budget: 9 }));
  return { network, campaign, events: await campaign.items('/events') };
}

/** Replaces the last event with one whose hash fits, as the database's owner could. */
async function forgeLast(campaign, events, change) {
  const forged = { ...events.at(-1), ...change };
  const hash = hashOf(campaign.id, events.at(-2).hash, forged);
  await service.sql(`ALTER TABLE events DISABLE TRIGGER USER;
    UPDATE events SET type = '${forged.type}', actor = '${forged.actor}', hash = '${hash}'
      WHERE campaign_id = '${campaign.id}' AND version = ${forged.version};
    UPDATE campaigns SET head = '${hash}' WHERE id = '${campaign.id}';
    ALTER TABLE events ENABLE TRIGGER USER`);
}

test('only a kept head shows a log that was rewritten with fitting hashes', async () => {
  const { campaign, events } = await play();
  const head = events[2].hash;
  expect(await campaign.read('/verification', { head: ` ${head.toUpperCase()}` })).toMatchObject({
    ok: true,
    headVersion: 3,
  });
  await forgeLast(campaign, events, { actor: 'somebody else' });
  expect(await campaign.read('/verification')).toMatchObject({ ok: true });
  expect(await campaign.read('/verification', { head: events[1].hash })).toMatchObject({ ok: true, headVersion: 2 });
  for (const wrong of [head, head.slice(0, 8), ''])
    expect(await campaign.read('/verification', { head: wrong })).toMatchObject({
      ok: false,
      fault: { code: 'head_not_found' },
    });
  expect(await runKhop(['verify', campaign.id, '--head', head], { KHOP_URL: service.url })).toMatchObject({
    code: 5,
    stdout: expect.stringContaining('No event has the kept hash'),
  });
});

test('an event of an unknown type is a fault, even under a fitting hash', async () => {
  const { campaign, events } = await play();
  await forgeLast(campaign, events, { type: 'budget_doubled' });
  expect((await campaign.read('/verification')).fault).toMatchObject({ version: 3, code: 'event_invalid' });
});

test.each([
  ['θ', `UPDATE network_chunks SET bytes = set_byte(bytes, 6, 208) WHERE network_id = $1 AND part = 'acceptance'`],
  ['p', `UPDATE network_chunks SET bytes = set_byte(bytes, 6, 208) WHERE network_id = $1 AND part = 'probability'`],
  ['a lost part', `DELETE FROM network_chunks WHERE network_id = $1 AND part = 'idOffsets'`],
])('an edit of the stored network shows, from memory and after a restart: %s', async (_what, edit) => {
  const [first, second] = [await play(), await play()];
  await ok(first.campaign.patch({ networkId: second.network.id }));
  const faults = () =>
    Promise.all([first, second].map(async ({ campaign }) => (await campaign.read('/verification')).fault));
  expect(await faults()).toEqual([undefined, undefined]);

  await service.sql(edit, [second.network.id]);
  expect(await faults()).toMatchObject([4, 1].map((version) => ({ version, code: 'network_mismatch' })));
  // The network that the first has left still counts.
  await service.sql(edit, [first.network.id]);
  await service.restart();
  expect(await faults()).toMatchObject([1, 1].map((version) => ({ version, code: 'network_mismatch' })));
});

describe('an export, with no server', () => {
  const folder = makeFolder();
  afterAll(() => removeFolder(folder));
  const linesOf = (events) => events.map((event) => JSON.stringify(event));
  let events, before;

  beforeAll(async () => {
    const played = await play('gone\u2028soon');
    before = played.events;
    await erase(api, 'gone\u2028soon');
    events = await played.campaign.items('/events');
  });

  function verifyFile(name, content, ...flags) {
    fs.writeFileSync(path.join(folder, name), content);
    return runKhop(['verify', path.join(folder, name), ...flags], { KHOP_ADMIN_KEY: '' });
  }

  test('passes with its erasure, against a head from before that', async () => {
    const text = `${linesOf(events).join('\n')}\n`;
    expect(await verifyFile('log.ndjson', text, '--head', before[2].hash)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(
        /chain of 4 events.*\n.*event 3\.\nEvent 4 records an erasure, which rewrote event 2\./,
      ),
    });
    const redirected = gzipSync(Buffer.from(`\ufeff${linesOf(before).join('\r\n')}`, 'utf16le'));
    expect(await verifyFile('log.ndjson.gz', redirected)).toMatchObject({ code: 0 });
  });

  test.each([
    ['a changed event', (log) => log.with(2, { ...log[2], revenue: 1 }), 3, 'hash_mismatch'],
    ['a changed event that was erased', (log) => log.with(1, { ...log[1], actor: 'x' }), 2, 'hash_mismatch'],
    ['an erased event put back', (log) => log.with(1, before[1]), 2, 'hash_mismatch'],
    ['a log without the record of its erasure', (log) => log.slice(0, 3), 2, 'hash_mismatch'],
    ['a gap', () => before.toSpliced(1, 1), 2, 'event_missing'],
    ['a log cut short', () => before.slice(0, 2), 2, 'head_not_found'],
  ])('fails for %s', async (_name, change, version, code) => {
    const verdict = await verifyExport(linesOf(change(events)), { head: before[2].hash });
    expect(verdict).toMatchObject({ ok: false, fault: { version, code } });
  });

  test('fails for a change that is passed off as an erasure, and names no stand-in', async () => {
    const { campaignId } = before[0].data;
    const changed = { ...before[2], data: { budget: 1 } };
    const vouched = [{ version: 3, hash: hashOf(campaignId, before[1].hash, changed) }];
    const cover = { ...events[3], data: { ...events[3].data, events: vouched } };
    const log = [...before.with(2, changed), { ...cover, hash: hashOf(campaignId, changed.hash, cover) }];
    expect((await verifyExport(linesOf(log), {})).fault).toMatchObject({ version: 3, code: 'hash_mismatch' });
  });

  test.each([
    ['a filtered export', () => linesOf(events.slice(1)), /starts at event 2/],
    ['a broken line', () => linesOf(events).with(3, '{"version":4,'), /Line 4 is not an event/],
    ['CSV', () => ['version,type,at'], /NDJSON/],
    ['an empty file', () => [''], /no events/],
  ])('refuses %s', (_name, lines, message) => expect(verifyExport(lines(), {})).rejects.toThrow(message));

  test('says so if the file is not there', async () => {
    expect(await runKhop(['verify', path.join(folder, 'absent.ndjson')], { KHOP_URL: service.url })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/no file .*absent\.ndjson/),
    });
  });

  test("of the release needs the campaign's id", async () => {
    const { campaigns, answers } = release('0.1.0').history;
    const [, { items }] = Object.entries(answers).find(
      ([route]) => route.split('?')[0] === `${campaigns.spring}/events`,
    );
    const text = linesOf(items).join('\n');
    expect(await verifyFile('old.ndjson', text)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('--campaign'),
    });
    expect(await verifyFile('old.ndjson', text, '--campaign', path.basename(campaigns.spring))).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(items.at(-1).hash),
    });
  });
});
