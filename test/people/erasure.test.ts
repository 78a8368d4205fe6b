import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { release } from '../promises/releases.mjs';
import { restored } from '../promises/restored.js';
import { ok, refused, TestService, useService } from '../support/service.js';
import { backupHolds, backupOf, erase, holds, renamed, tablesHolding } from './traces.js';

const service = useService();
const { api } = service;

const ZELDA = 'zelda.q@example.org';
const WORDS = [ZELDA, 'Zelda Quill', '+1 555 0199', 'falconry'];
const join = (source, target) => ({ source, target, joined: true });

/** Zelda has the most friends, so she is recommended first. */
function village(name = 'village') {
  const friends = ['ann', 'bo', 'cy', 'dee'];
  const others = [...friends, 'eve'].map((id, at) => ({
    id,
    label: `${id.slice(0, 3)} of the village`,
    attributes: { phone: `+1 555 020${at}`, hobby: at % 2 ? 'chess' : 'go', age: 20 + at, member: true },
  }));
  const attributes = { phone: '+1 555 0199', hobby: 'falconry', age: 77, member: false };
  const pairs = [...friends.map((friend) => [ZELDA, friend]), [ZELDA, ZELDA], ['dee', 'eve']];
  return {
    name,
    users: [others[0], { id: ZELDA, label: 'Zelda Quill', attributes }, ...others.slice(1)],
    edges: pairs.map(([source, target]) => ({ source, target })),
  };
}

describe('erasing someone who was invited, joined, was merely recommended and was named in a reason', () => {
  const other = new TestService(service.env);
  let network, next, invited, joined, advised, untouched, before, erasure, storedReply, live;
  const claim = () => invited.invite({ count: 1 }).set('Idempotency-Key', `invite-${ZELDA}`);
  const answers = (campaign, version) =>
    Promise.all(['/invitations', '/participants', '/edges'].map((route) => campaign.items(route, { version })));

  beforeAll(async () => {
    await other.start();
    network = await ok(api.post('/v1/networks', village('Friends of Zelda Quill')).set('Idempotency-Key', 'n'), 201);
    next = await ok(api.post('/v1/networks', village('next week')), 201);

    invited = await api.campaign(network, { name: `For ${ZELDA}`, learn: true });
    storedReply = await ok(claim(), 201);
    await ok(invited.outcome({ user: ZELDA, accepted: true, edges: [join(ZELDA, 'dee'), join('dee', 'eve')] }), 201);
    await ok(invited.patch({ networkId: next.id }));

    joined = await api.campaign(network, { audience: [{ attribute: 'phone', notIn: ['+1 555 0199'] }] });
    await ok(joined.outcome({ user: 'ann', accepted: true }), 201);
    const file = [`from ${ZELDA}.csv`, `source,target,joined\nann,${ZELDA},yes\n${ZELDA},bo,yes`];
    await ok(api.upload(`${joined.path}/outcomes/import`, { outcomes: file }).set('Idempotency-Key', 'file'), 201);
    await ok(joined.exclude([ZELDA, 'cy']), 201);
    await ok(joined.patch({ status: 'closed' }));

    advised = await api.campaign(network);
    const { event } = await ok(advised.invite(['eve']), 201);
    expect(event.data.advice.recommended[0].user).toBe(ZELDA);
    const reason = `Meant ZELDA QUILL (${ZELDA}, +1 555 0199), not eve.`;
    await ok(api.post(`${advised.path}/corrections`, { version: event.version, reason }), 201);

    // Here she is in no network, but an addition.
    const added = await api.campaign(await api.network('x-y'));
    await ok(added.outcome({ user: 'x', accepted: true, edges: [join('x', ZELDA)], unknown: 'add' }), 201);
    // Here the estimates name her, as all her friends joined and none of the other hosts' did.
    const hosts = [ZELDA, 'fay', 'gus', 'hal'];
    const games = hosts.map((host, at) => Array.from({ length: 30 }, (_, friend) => join(host, `f${at}.${friend}`)));
    const edges = games.flat().map(({ source, target }) => ({ source, target }));
    const clubs = await ok(api.post('/v1/networks', { name: 'clubs', edges }), 201);
    const learning = await api.campaign(clubs, { learn: true, budget: 10 });
    for (const user of hosts)
      await ok(learning.outcome({ user, accepted: true, edges: user === ZELDA ? games[0] : [], complete: true }), 201);
    await learning.read('/estimates');
    expect(holds(JSON.stringify(await learning.items('/events', { type: 'estimates_updated' })), [ZELDA])).toBe(true);
    untouched = await api.campaign(await api.network('p-q'));

    const simulation = { name: 'Without Zelda Quill', campaignId: advised.id, runs: 2, strategies: ['random'] };
    await ok(api.post('/v1/simulations', simulation), 202);
    await ok(api.upload('/v1/exclusions/import', { list: [`${ZELDA}.txt`, `${ZELDA}\nsomeone-else`] }), 201);
    await ok(api.post('/v1/exclusions', { users: [ZELDA], excluded: false }), 201);
    await ok(api.post('/v1/exclusions', { users: [ZELDA], excluded: true }), 201);

    // The other instance has it all in memory: networks, states, past states, gains and a feed's events.
    before = new Map();
    for (const { id } of [invited, joined, advised, added, learning]) {
      const there = other.api.on({ id });
      const { head, events } = await there.read('/verification');
      await there.read('/recommendations');
      before.set(id, {
        campaign: await there.read(),
        head,
        events,
        lists: await answers(there),
        past: await answers(there, 2),
      });
    }
    live = await other.api.on(invited).live('?after=0');
    await live.find('recommendations');

    expect(await tablesHolding(service, WORDS)).toEqual([
      ...['campaigns', 'edge_outcomes', 'events', 'exclusions', 'idempotency_keys', 'invitations', 'network_chunks'],
      ...['networks', 'participants', 'shared_exclusion_changes', 'shared_exclusions', 'simulations'],
    ]);
    expect(backupHolds(await backupOf(service), WORDS)).toBe(true);
    erasure = await erase(api, ZELDA);
  });
  afterAll(() => other.stop());

  test('another instance at once answers with the stand-in, and otherwise as before', async () => {
    const late = await other.api.on(invited).live('?after=0');
    await late.find('event', ({ event }) => event.type === 'users_erased');
    expect(holds(JSON.stringify(late.messages), WORDS)).toBe(false);
    await live.find('event', ({ event }) => event.type === 'users_erased');

    const anonymous = (value) => renamed(renamed(value, ZELDA, erasure.standIn), 'Zelda Quill', null);
    for (const [id, { campaign, lists, past }] of before) {
      const there = other.api.on({ id });
      const { revenue, participantsByHop, invitationsSent } = campaign;
      expect(await there.read()).toMatchObject({ revenue, participantsByHop, invitationsSent });
      expect(await answers(there, 2)).toEqual(anonymous(past));
      expect(await answers(there)).toEqual(anonymous(lists));
    }
    await refused(other.api.get(`/v1/networks/${network.id}/users/${ZELDA}`), 404, 'not_found');
    const standIn = await ok(other.api.get(`/v1/networks/${network.id}/users/${erasure.standIn}`));
    expect([standIn.label, standIn.degree, standIn.attributes ?? {}]).toEqual([null, 4, {}]);
    expect(await ok(other.api.get(`/v1/networks/${network.id}/users/bo`))).toMatchObject({
      label: 'bo of the village',
      attributes: { phone: '+1 555 0201', hobby: 'chess', age: 21, member: true },
    });
  });

  test('no table, new backup or log line holds her', async () => {
    expect(await tablesHolding(service, WORDS)).toEqual([]);
    expect(backupHolds(await backupOf(service), WORDS)).toBe(false);
    expect(holds(JSON.stringify(service.logs), WORDS)).toBe(false);
  });

  test('it is on record, and only where she was', async () => {
    expect(erasure).toMatchObject({ createdBy: 'admin', changed: { networks: 3, campaigns: 5 } });
    const [{ standIn }, events] = [erasure, await advised.items('/events')];
    expect(events.map(({ type }) => type)).toEqual([
      'campaign_created',
      'users_invited',
      'event_retracted',
      'users_erased',
    ]);
    expect(events[2].data.reason).toBe(`Meant ${standIn} (${standIn}, ${standIn}), not eve.`);
    expect(events[3]).toMatchObject({ actor: 'admin', data: { standIns: [standIn] } });
    expect(events.filter(({ data }) => data.salt)).toEqual([]);
    expect((await untouched.read()).version).toBe(1);
    expect((await ok(api.get('/v1/exclusions'))).items.map(({ user }) => user)).toEqual(['someone-else']);
  });

  test('verification passes, and accepts the heads that were noted before', async () => {
    for (const [id, { head, events }] of before)
      expect(await other.api.on({ id }).read('/verification', { head })).toMatchObject({
        ok: true,
        headVersion: events,
      });
    expect((await advised.read('/verification')).erasures).toEqual([{ version: 4, rewritten: [2, 3] }]);
  });

  test('a repeated request gets its stored reply, with the stand-in, and invites nobody else', async () => {
    const { event } = await ok(claim(), 201);
    expect(event).toMatchObject({ hash: storedReply.event.hash, data: { users: [erasure.standIn] } });
    expect((await invited.read()).invitationsSent).toBe(1);
  });

  test('the stand-in is never recommended or invited', async () => {
    for (const campaign of [other.api.on(advised), await api.campaign(network)]) {
      expect((await campaign.top(10)).sort()).toEqual(['ann', 'bo', 'cy', 'dee', 'eve']);
      await refused(campaign.invite([erasure.standIn]), 409, 'user_excluded', /erased/);
      await refused(campaign.invite([ZELDA]), 422, 'unknown_user');
    }
  });

  test('no later upload, import, addition, move, reason or list brings her back', async () => {
    const upload = await ok(
      api.post('/v1/networks', village('Zelda Quill again')).set('Idempotency-Key', 'again'),
      201,
    );
    const csv = await ok(api.upload('/v1/networks', { edges: `source,target\n${ZELDA},ann\n${ZELDA},${ZELDA}` }), 201);
    expect(csv.userCount).toBe(2);
    await ok(invited.patch({ networkId: upload.id }));

    // Her join is known already under the stand-in, so it must not count twice.
    const { revenue } = await invited.read();
    await ok(invited.outcome({ edges: [join(ZELDA, 'dee')], unknown: 'add' }), 200);
    const file = `source,target,joined\n${ZELDA},newcomer,yes`;
    const path = `${invited.path}/outcomes/import`;
    await ok(api.upload(path, { outcomes: file }, { unknown: 'add' }).set('Idempotency-Key', 'later'), 201);
    expect((await invited.read()).revenue).toBe(revenue + 6);

    const elsewhere = await untouched.live();
    const outcome = { user: 'p', accepted: true, edges: [join('p', ZELDA)], unknown: 'add' };
    const { event } = await elsewhere.command('outcome', outcome, { idempotencyKey: 'socket' });
    expect(event.data.edges).toEqual([join('p', erasure.standIn)]);
    expect(await untouched.top(5)).toEqual(['q']);
    await ok(api.post(`${untouched.path}/corrections`, { version: event.version, reason: `Not ${ZELDA}.` }), 201);
    await ok(api.post('/v1/exclusions', { users: [ZELDA], excluded: true }), 200);
    await ok(api.upload(`${untouched.path}/exclusions/import`, { list: ZELDA }).set('Idempotency-Key', 'list'));

    expect(await tablesHolding(service, WORDS)).toEqual([]);
    for (const campaign of [invited, untouched]) expect((await campaign.read('/verification')).ok).toBe(true);
  });

  test('an upload with both her and her stand-in is refused', async () => {
    const edges = `source,target\n${ZELDA},ann\n${erasure.standIn},bo`;
    await refused(api.upload('/v1/networks', { edges }), 422, 'invalid_request', /both/);
  });

  test('asking again is the same erasure, and a second person leaves the first erasure valid', async () => {
    const { version } = await joined.read();
    expect(await erase(api, ZELDA)).toMatchObject({ id: erasure.id, standIn: erasure.standIn });
    expect((await joined.read()).version).toBe(version);
    await refused(api.post('/v1/erasures', { user: erasure.standIn }), 422, 'invalid_request', /stand-in/);
    await erase(api, 'ann');
    for (const [id, { head }] of before)
      expect(await other.api.on({ id }).read('/verification', { head })).toMatchObject({ ok: true });
  });
});

test('a log of the release is erased as well', async () => {
  const { history, ...files } = release('0.1.0');
  const old = await (await restored(files)).start();
  try {
    const words = ['cyrus@example.org', 'Cyrus Thistledown', 'hana@example.org'];
    const paths = Object.values(history.campaigns);
    const state = (path) => Promise.all([ok(old.api.get(path)), ok(old.api.get(`${path}/verification`))]);
    const before = await Promise.all(paths.map(state));
    expect(await tablesHolding(old, words)).toEqual(
      expect.arrayContaining(['events', 'idempotency_keys', 'network_chunks']),
    );

    for (const user of ['cyrus@example.org', 'hana@example.org']) await erase(old.api, user);
    expect(await tablesHolding(old, words)).toEqual([]);
    expect(backupHolds(await backupOf(old), words)).toBe(false);
    for (const [at, [{ revenue, participantsByHop, version }, { head }]] of before.entries()) {
      expect(await ok(old.api.get(paths[at]))).toMatchObject({ revenue, participantsByHop });
      expect(await ok(old.api.get(`${paths[at]}/verification`, { head }))).toMatchObject({
        ok: true,
        headVersion: version,
      });
    }
  } finally {
    await old.stop();
  }
});

test('a short id, or one that is a word of the API, changes no other id, text or number', async () => {
  const network = await api.network('7-17 7-77 17-active 77-7.5 7-7', { name: 'Week 7' });
  const campaign = await api.campaign(network, { name: 'Week 7', budget: 7, revenuePerHop: [7, 7], seed: 7 });
  const correct = (version, reason) => ok(api.post(`${campaign.path}/corrections`, { version, reason }), 201);
  await ok(campaign.invite(['17']), 201);
  await correct(2, '17 was 7 days late, unlike user 7');
  await ok(campaign.invite(['7']), 201);
  await correct(4, '7 is not 17, 77 or 7.5');
  await ok(campaign.patch({ status: 'paused' }));
  await ok(campaign.patch({ status: 'active' }));

  const { standIn } = await erase(api, 7);
  const second = await erase(api, 'active');
  const reasons = (await campaign.items('/events', { type: 'event_retracted' })).map(({ data }) => data.reason);
  expect(reasons).toEqual([`17 was 7 days late, unlike user ${standIn}`, `${standIn} is not 17, 77 or 7.5`]);
  expect(await campaign.read()).toMatchObject({ name: 'Week 7', status: 'active', budget: 7, revenuePerHop: [7, 7] });
  const { items } = await ok(api.get(`/v1/networks/${network.id}/users`));
  expect(items.map(({ id }) => id)).toEqual([standIn, '17', '77', second.standIn, '7.5']);
  const { name, warnings } = await ok(api.get(`/v1/networks/${network.id}`));
  expect([name, warnings]).toEqual([
    'Week 7',
    JSON.parse(JSON.stringify(network.warnings).replace('"7\\"', `"${standIn}\\"`)),
  ]);
  expect(JSON.stringify(warnings)).toContain(standIn);
  expect((await campaign.read('/verification')).ok).toBe(true);
});

describe('verification tells an erasure from tampering', () => {
  const tamper = (campaign, change) =>
    service.sql(`ALTER TABLE events DISABLE TRIGGER USER; ${change.replaceAll('$id', `'${campaign.id}'`)};
      ALTER TABLE events ENABLE TRIGGER USER`);
  const ACCEPT = `UPDATE events SET data = jsonb_set(data, '{advice,version}', '9') WHERE campaign_id = $id AND version = 2`;

  async function played(user) {
    const network = await api.network(`${user}-friend`);
    const campaign = await api.campaign(network);
    await ok(campaign.outcome({ user, accepted: false }), 201);
    return { network, campaign, fault: async () => (await campaign.read('/verification')).fault };
  }

  test('in an event that was changed after the erasure', async () => {
    const { campaign, fault } = await played('later');
    await erase(api, 'later');
    await tamper(campaign, ACCEPT);
    expect(await fault()).toMatchObject({
      version: 2,
      code: 'hash_mismatch',
      detail: expect.stringMatching(/erasure/),
    });
  });

  test('in one that was changed before it, which the erasure must not vouch for', async () => {
    const { campaign, fault } = await played('earlier');
    await tamper(campaign, ACCEPT);
    await erase(api, 'earlier');
    expect(await tablesHolding(service, ['earlier'])).toEqual([]);
    expect(await fault()).toMatchObject({ version: 2, code: 'hash_mismatch' });
  });

  test('in a network that was changed before it', async () => {
    const { network, fault } = await played('edited');
    await service.sql(
      `UPDATE network_chunks SET bytes = set_byte(bytes, 0, 1) WHERE network_id = $1 AND part = 'acceptance'`,
      [network.id],
    );
    await erase(api, 'edited');
    expect(await fault()).toMatchObject({ version: 1, code: 'network_mismatch' });
  });
});
