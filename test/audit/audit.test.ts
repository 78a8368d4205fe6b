import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { hashOf } from '../../src/campaigns/model/chain.js';
import { edges, ok, range, refused, useService } from '../support/service.js';

const service = useService();
const { api } = service;
let network, campaign;

/** Version 2 follows the advice and 4 overrules it; d's game promotes e; 7 is a mistake that 8 retracts. */
async function play() {
  const played = await api.campaign(network);
  const operator = api.as((await api.makeKey('operator', 'night shift')).key).on(played);
  await ok(played.invite({ count: 1 }), 201);
  await ok(operator.outcome({ user: 'c', accepted: true, edges: edges('c+d d+e c-b'), complete: true }), 201);
  await ok(operator.invite(['d']), 201);
  await ok(played.outcome({ user: 'd', accepted: true }), 201);
  await ok(played.exclude(['a']), 201);
  await ok(played.outcome({ edges: edges('e+f') }), 201);
  await ok(played.correct(7), 201);
  return played;
}

beforeAll(async () => {
  network = await api.network('a-b b-c c-d d-e e-f');
  campaign = await play();
});

test('events are filtered by type, user, actor and time', async () => {
  const versions = async (query) => (await campaign.items('/events', query)).map(({ version }) => version);
  const events = await campaign.items('/events');
  expect(await versions({ type: ['users_invited', 'event_retracted'] })).toEqual([2, 4, 8]);
  expect(await versions({ user: 'd' })).toEqual([3, 4, 5]);
  expect(await versions({ user: 'f' })).toEqual([7, 8]);
  expect(await versions({ user: 'a' })).toEqual([6]);
  expect(await versions({ user: "'; DROP TABLE events; --" })).toEqual([]);
  expect(await versions({ actor: 'night shift', type: 'outcome_recorded' })).toEqual([3]);
  expect(await versions({ order: 'desc', after: 7, limit: 2 })).toEqual([6, 5]);
  const [from, to] = [events[2].at, events[5].at];
  expect(await versions({ from, to })).toEqual(
    events.filter(({ at }) => at >= from && at <= to).map(({ version }) => version),
  );
  expect(await versions({ from: events[0].at.slice(0, 10), to: events[7].at.slice(0, 10) })).toEqual(range(1, 8));
  expect(await versions({ to: '2000-01-01' })).toEqual([]);
  for (const query of [
    { from: 'yesterday' },
    { from: '0000-01-01' },
    { type: 'party' },
    { actor: '\0' },
    { typo: 1 },
  ]) {
    await refused(campaign.get('/events', query), 422, 'invalid_request');
  }
});

test("a user's story tells how they joined and each change of hop", async () => {
  const story = await campaign.read('/story', { user: 'e' });
  expect(story).toMatchObject({ hop: 1, revenue: 6, chain: ['d', 'e'], status: null });
  expect(story.steps).toMatchObject([
    { version: 3, what: 'joined', hop: 2, via: 'd', initiator: 'c', actor: 'night shift' },
    { version: 5, what: 'promoted', hop: 1, via: 'd', initiator: 'd' },
  ]);
  const steps = async (user, version) =>
    (await campaign.read('/story', { user, version })).steps.map(({ what }) => what);
  expect(await steps('c')).toEqual(['invited', 'accepted', 'completed']);
  expect(await steps('f')).toEqual(['joined', 'corrected']);
  expect(await steps('f', 7)).toEqual(['joined']);
  await refused(campaign.get('/story', { user: 'z' }), 422, 'unknown_user');
});

test('revenue by hop and by initiator add up to the total', async () => {
  expect(await campaign.read('/revenue', { version: 7 })).toMatchObject({
    total: 26,
    byHop: [{ revenue: 16 }, { revenue: 6 }, { revenue: 4 }],
    byInitiator: [
      { user: 'd', participantsByHop: [1, 1, 1], revenue: 18 },
      { user: 'c', participantsByHop: [1, 0, 0], revenue: 8 },
    ],
  });
});

test('each invitation shows what was advised, what was expected, and what it added', async () => {
  const gainAt = async (version, user) => (await campaign.items('/gains', { version, user }))[0].gain;
  const [followed, overruled] = await campaign.items('/decisions');
  expect(followed).toMatchObject({ user: 'c', followed: true, gain: await gainAt(1, 'c'), revenue: 18 });
  expect(overruled).toMatchObject({
    user: 'd',
    actor: 'night shift',
    followed: false,
    gain: await gainAt(3, 'd'),
    revenue: 4,
  });
  expect(overruled.recommended).toEqual({ user: 'a', gain: await gainAt(3, 'a'), expectedRevenue: 5.5 });
  expect(await campaign.read('/calibration')).toMatchObject({
    forecast: followed.expectedRevenue + overruled.expectedRevenue,
    actual: 22,
    curve: [{ actual: 18 }, { actual: 22 }],
    acceptance: { count: 2, assumed: 0.5, observed: 1, verdict: 'too_few' },
  });
});

test('an invitation without recorded advice is left out of forecast and actual alike', async () => {
  const played = await api.campaign(network);
  await ok(played.outcome({ user: 'a', accepted: true }), 201);
  await ok(played.outcome({ user: 'a', accepted: true, edges: edges('a+b') }), 201);
  await ok(played.correct(2), 201);
  expect(await played.read('/calibration')).toMatchObject({ forecast: 0, actual: 0, withoutForecast: 1, curve: [] });
});

test('calibration shows when the probabilities are off, and waits for a game to be complete', async () => {
  const friends = range(1, 40).map((n) => `f${n}`);
  const hub = await api.campaign(await api.network(friends.map((friend) => `hub-${friend}`).join(' ')), {
    revenuePerHop: [8, 6],
    budget: 20,
  });
  await ok(hub.outcome({ user: 'hub', accepted: true, edges: edges('hub+f1 hub+f2 hub+f3 hub+f4') }), 201);
  expect((await hub.read('/calibration')).joining).toMatchObject({ count: 0, observed: null });
  await ok(hub.outcome({ user: 'hub', complete: true }), 201);
  for (const [index, user] of friends.slice(0, 11).entries()) await ok(hub.outcome({ user, accepted: index < 5 }), 201);
  expect(await hub.read('/calibration')).toMatchObject({
    joining: {
      count: 40,
      assumed: 0.5,
      observed: 0.1,
      low: expect.closeTo(0.0396, 3),
      high: expect.closeTo(0.2305, 3),
      verdict: 'lower_than_assumed',
    },
    acceptance: { count: 12, observed: 0.5, verdict: 'consistent' },
  });
});

test('the NDJSON export lets anyone check the chain', async () => {
  const sorted = (_key, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
  const response = await fetch(`${service.url}${campaign.path}/events?format=ndjson&limit=2`, {
    headers: { Authorization: `Bearer ${api.key}` },
  });
  const events = (await response.text())
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(events).toEqual(await campaign.items('/events'));
  const head = events.reduce((previous, { hash, ...event }) => {
    expect(
      createHash('sha256')
        .update(JSON.stringify({ campaignId: campaign.id, previous, ...event }, sorted))
        .digest('hex'),
    ).toBe(hash);
    return hash;
  }, '');
  expect(await campaign.read('/verification')).toEqual({ ok: true, events: 8, head });
});

test('no cell of the CSV export starts a formula, whatever it is split at', async () => {
  const ids = ['=1+1', '@SUM(A1)', 'x;=2+2', '+3', '-4', ' =5'];
  const hostile = await ok(
    api.post('/v1/networks', { name: 'x', edges: ids.map((source) => ({ source, target: 'hub' })) }),
    201,
  );
  const played = await api.campaign(hostile, { name: '=cmd"\u202e/é', budget: 9 });
  const operator = api.as((await api.makeKey('operator', '=HYPERLINK("x")')).key).on(played);
  for (const id of ids) await ok(operator.invite([id]), 201);
  const { text, headers } = await played.get('/events', { format: 'csv' });
  expect(text.split('\r\n')).toHaveLength(ids.length + 3);
  for (const id of ids) expect(text).toContain(id.slice(-2));
  expect(text).not.toMatch(/(^|[;\t\n]|,"?)\s*[=+\-@]/);
  expect(headers['content-disposition']).toMatch(/^attachment; filename="_cmd_.-events.csv"/);
});

test('the SQL in the manual runs', async () => {
  const queries = [...fs.readFileSync('docs/audit.md', 'utf8').matchAll(/```sql\n([^]*?)```/g)].map(
    ([, query]) => query,
  );
  expect(queries.length).toBeGreaterThan(2);
  for (const query of queries)
    expect((await service.sql(query.replaceAll(":'campaign'", `'${campaign.id}'`))).length).toBeGreaterThan(0);
});

describe('tampering', () => {
  describe('with khop stopped', () => {
    // TRUNCATE locks one table after another, and could deadlock with a sweep before it is refused.
    beforeAll(() => service.stop());
    afterAll(() => service.start());

    test.each(['UPDATE events SET revenue = 0', 'DELETE FROM events', 'TRUNCATE events', 'TRUNCATE campaigns CASCADE'])(
      'the database refuses %s',
      (statement) => expect(service.sql(statement)).rejects.toThrow(/append-only/),
    );
  });

  /** As the database's owner can: with the triggers off. */
  async function verifyAfter(change) {
    const victim = await play();
    const statement = typeof change === 'string' ? change : await change(victim);
    await service.sql(`ALTER TABLE events DISABLE TRIGGER USER; ${statement.replaceAll('$id', `'${victim.id}'`)};
      ALTER TABLE events ENABLE TRIGGER USER`);
    return victim.read('/verification');
  }

  test.each([
    ["UPDATE events SET actor = 'nobody' WHERE campaign_id = $id AND version IN (4, 6)", 4, 'hash_mismatch'],
    [
      "UPDATE events SET data = jsonb_set(data, '{accepted}', 'false') WHERE campaign_id = $id AND version = 5",
      5,
      'hash_mismatch',
    ],
    ['DELETE FROM events WHERE campaign_id = $id AND version = 3', 3, 'event_missing'],
    ['DELETE FROM events WHERE campaign_id = $id AND version = 8', 8, 'event_missing'],
    ['DELETE FROM events WHERE campaign_id = $id', 1, 'event_missing'],
    ["UPDATE events SET data = 'null' WHERE campaign_id = $id AND version = 4", 4, 'hash_mismatch'],
    ["UPDATE participants SET hop = 2 WHERE campaign_id = $id AND user_id = 'e'", 5, 'state_mismatch'],
    ['DELETE FROM edge_outcomes WHERE campaign_id = $id', 3, 'state_mismatch'],
    ["UPDATE invitations SET status = 'rejected' WHERE campaign_id = $id", 3, 'state_mismatch'],
    ["INSERT INTO exclusions VALUES ($id, 'stranger')", 8, 'state_mismatch'],
    ['UPDATE campaigns SET revenue = 1000 WHERE id = $id', 8, 'state_mismatch'],
  ])('verification names the event after %s', async (statement, version, code) => {
    expect(await verifyAfter(statement)).toMatchObject({ ok: false, fault: { version, code } });
  });

  test('verification sees a false revenue even under a fitting hash', async () => {
    const forge = async (victim) => {
      const [previous, last] = (await victim.items('/events')).slice(-2);
      const hash = hashOf(victim.id, previous.hash, { ...last, revenue: 99 });
      return `UPDATE events SET revenue = 99, hash = '${hash}' WHERE campaign_id = $id AND version = 8`;
    };
    expect(await verifyAfter(forge)).toMatchObject({ ok: false, fault: { version: 8, code: 'revenue_mismatch' } });
  });
});
