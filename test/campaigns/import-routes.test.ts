import { beforeAll, expect, test } from '@jest/globals';
import { ok, range, refused, useService } from '../support/service.js';

const { api } = useService();
let network;
beforeAll(async () => void (network = await api.network('a-b b-c c-d x-y')));

const send = (campaign, text, fields = {}, route = 'import') =>
  api.upload(`${campaign.path}/outcomes/${route}`, { outcomes: ['week 1.csv', text] }, fields);
const undo = (campaign, version) =>
  api.post(`${campaign.path}/corrections`, { version, reason: 'wrong', wholeImport: true });

const LOG = `player_id,joined_at,referrer_id
new,15.03.2025 18:40,b
a,14.03.2025 09:30,
b,14.03.2025 11:02,a
deep,16.03.2025 08:00,new
y,16.03.2025 09:00,x
`;
const local = { unknown: 'add', timeZone: 'Europe/Berlin' };

async function started() {
  const campaign = await api.campaign(network);
  await ok(campaign.invite(['a', 'x']), 201);
  return campaign;
}

test('a raw log is tried, recorded under its name, and undone as one', async () => {
  const campaign = await started();
  const dry = await ok(send(campaign, LOG, { ...local, complete: true, dryRun: true }));
  expect(dry).toMatchObject({ addedUsers: 2, addedEdges: 2, warnings: [], events: 3, campaign: { revenue: 18 } });
  await refused(campaign.get('/story', { user: 'new' }), 422, 'unknown_user');
  expect(await ok(send(campaign, LOG, { ...local, complete: true }), 201)).toEqual({ ...dry, dryRun: false });
  const events = (await campaign.items('/events')).slice(2);
  expect(events.map(({ data }) => data.import)).toEqual(Array(3).fill({ file: 'week 1.csv', first: 3 }));

  expect(await ok(undo(campaign, 4), 201)).toMatchObject({ campaign: { version: 6, revenue: 0, invitationsSent: 2 } });
  await refused(campaign.get('/story', { user: 'new' }), 422, 'unknown_user');
  expect(await campaign.read('/verification')).toMatchObject({ ok: true });
});

test('a story tells when a user joined, and why a join does not count yet', async () => {
  const campaign = await started();
  await ok(send(campaign, LOG, local), 201);
  const story = (user) => campaign.read('/story', { user });
  expect((await story('a')).steps).toMatchObject([
    { what: 'invited', occurredAt: null },
    { what: 'accepted', occurredAt: '2025-03-14T08:30:00.000Z' },
  ]);
  expect((await story('deep')).uncounted).toMatchObject({ reason: 'past_last_hop', hop: 3, via: 'new' });
  const occurredAt = '2025-03-16T08:00:00.000Z';
  expect(await story('y')).toMatchObject({
    hop: null,
    uncounted: { reason: 'awaits_answer', invitee: 'x', via: 'x', version: 4, occurredAt },
  });
  expect((await story('x')).uncounted).toBeNull();

  const { event } = await ok(campaign.outcome({ user: 'x', accepted: false }), 201);
  expect((await story('y')).uncounted).toMatchObject({ reason: 'no_game' });
  await ok(campaign.correct(event.version), 201);
  await ok(campaign.outcome({ user: 'x', accepted: true }), 201);
  expect(await story('y')).toMatchObject({ uncounted: null, steps: [{ what: 'joined', occurredAt }] });
  await ok(undo(campaign, 3), 201);
  expect(await story('y')).toMatchObject({ hop: null, uncounted: null });
});

test('the bad rows are listed, and come back as a file that runs no formula', async () => {
  const campaign = await started();
  const text = 'player;referrer\na;\n=1+1;a\nb;a\nd;a\n';
  expect(await refused(send(campaign, text), 422, 'unknown_user', /Line 3.*2 bad rows/)).toMatchObject({
    badRows: [{ line: 3 }, { line: 5 }],
    columns: ['player', 'referrer'],
  });
  const bad = await send(campaign, text, { only: 'bad' }, 'check').expect('Content-Type', /text\/csv/);
  expect(bad.text.trim().split('\r\n')).toEqual([
    'khop_line,khop_result,khop_reason,player,referrer',
    expect.stringMatching(/^3,bad,"The network has no user .*,"'=1\+1",a$/),
    expect.stringMatching(/^5,bad,.* are not friends .*,d,a$/),
  ]);
  const all = await send(campaign, text, { unknown: 'skip' }, 'check');
  expect(all.text).toContain('\r\n4,recorded,new_participant,b,a\r\n5,skipped,unknown_edge,d,a\r\n');
  expect((await campaign.read()).version).toBe(2);
});

test('a log of many events has its lists cut, its totals whole, and is still undone as one', async () => {
  const campaign = await started();
  const rows = range(1, 2100).map((player) => `p${player},x\n`);
  const result = await ok(send(campaign, `player,via\na,\n${rows.join('')}`, { unknown: 'add' }), 201);
  expect(result).toMatchObject({
    events: 3,
    totals: { rows: 2101, uncounted: 2100 },
    uncounted: { length: 1000 },
    awaiting: [{ user: 'x', joins: 2100 }],
  });
  await ok(undo(campaign, result.firstVersion), 201);
  expect(await campaign.items('/edges')).toEqual([]);
});

test('a zone that does not exist is refused', async () => {
  await refused(send(await started(), LOG, { timeZone: 'Berlin' }), 422, 'invalid_request', /timeZone.*Europe\/Berlin/);
});
