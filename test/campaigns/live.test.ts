import { beforeAll, describe, expect, test } from '@jest/globals';
import { connect, edges, ok, range, until, useService } from '../support/service.js';

const service = useService({ KHOP_MAX_SOCKETS: '20' });
const { api } = service;
let network;
beforeAll(async () => (network = await api.network('a-b b-c c-d d-e')));

test('a subscriber gets hello, the recommendations, and then each event before the advice that follows from it', async () => {
  const campaign = await api.campaign(network);
  const live = await campaign.live('?limit=2');
  await live.find('recommendations');
  await ok(campaign.outcome({ user: 'c', accepted: true, edges: edges('c+d') }), 201);
  const { items } = await live.find('recommendations', ({ version }) => version === 2);
  expect(live.messages.map(({ type }) => type)).toEqual(['hello', 'recommendations', 'event', 'recommendations']);
  expect(live.messages[0].campaign).toMatchObject({ id: campaign.id, version: 1 });
  expect(live.messages[2].event).toEqual((await campaign.items('/events'))[1]);
  expect(items).toEqual(await campaign.items('/recommendations', { limit: 2 }));
});

test('resuming gives every event after the version once and in order, while more are being written', async () => {
  const campaign = await api.campaign(network);
  const rename = (from, to) => Promise.all(range(from, to).map((n) => ok(campaign.patch({ name: `name ${n}` }))));
  await rename(2, 20);
  const [live] = await Promise.all([campaign.live('?after=5'), rename(21, 50)]);
  await live.find('recommendations', ({ version }) => version === 50);
  expect(live.versions()).toEqual(range(6, 50));
});

test('commands on the socket are those of REST, with the same idempotency keys', async () => {
  const campaign = await api.campaign(network);
  const live = await campaign.live();
  const first = await live.command('invite', { count: 1 }, { idempotencyKey: 'k' });
  expect(first).toMatchObject({ type: 'result', event: { data: { users: ['c'] } }, campaign: { version: 2 } });
  expect((await ok(campaign.invite({ count: 1 }).set('Idempotency-Key', 'k'), 201)).event).toEqual(first.event);
  expect(await live.command('outcome', { user: 'c', accepted: true })).toMatchObject({ campaign: { revenue: 8 } });
  expect(await live.command('outcome', { user: 'c', accepted: true })).toMatchObject({ type: 'result', event: null });
  expect(await live.command('correct', { version: 3, reason: 'no' })).toMatchObject({ campaign: { revenue: 0 } });
  expect(await live.command('exclude', { users: ['a'], excluded: true })).toMatchObject({ campaign: { version: 5 } });
  expect(await live.command('invite', { users: ['z'] })).toMatchObject({
    type: 'error',
    problem: { code: 'unknown_user', status: 422 },
  });
});

test('commands sent without waiting are carried out in order', async () => {
  const campaign = await api.campaign(network);
  const live = await campaign.live();
  const exclusion = (n) => live.command('exclude', { users: ['a'], excluded: n % 2 === 1, expectedVersion: n });
  const replies = await Promise.all(range(1, 40).map(exclusion));
  expect(replies.map(({ event }) => event.version)).toEqual(range(2, 41));
});

test('a bad message gets an error and leaves the socket open; an oversize one closes it', async () => {
  const live = await (await api.campaign(network)).live();
  for (const text of ['{', 'null', '['.repeat(100_000)]) live.socket.send(text);
  expect(await live.command('dance', {})).toMatchObject({ problem: { code: 'invalid_request' } });
  const problems = live.messages.filter(({ id }) => id === null).map(({ problem }) => problem.code);
  expect(problems).toEqual(['malformed_request', 'invalid_request', 'malformed_request']);
  live.send({ type: 'ping' });
  await live.find('pong');
  live.socket.send(Buffer.alloc(16 * 2 ** 20 + 1));
  expect(await live.closed).toBe(1009);
});

describe('access', () => {
  let campaign;
  beforeAll(async () => (campaign = await api.campaign(network)));

  test('a browser signs in with its first message, and may send a command right behind it', async () => {
    const live = await api.as('').on(campaign).live();
    live.send({ type: 'auth', key: api.key });
    expect(await live.command('invite', { users: ['a'] })).toMatchObject({ type: 'result' });
    expect(live.messages[0].type).toBe('hello');
  });

  test.each([
    ['a wrong key', '', { type: 'auth', key: 'wrong' }],
    ['a command first', '', { id: 1, type: 'invite', body: { count: 1 } }],
    ['the key in the URL', `?key=${api.key}`, undefined],
  ])('%s gets nothing but the refusal', async (_name, query, message) => {
    const live = await api.as('').on(campaign).live(query);
    if (message) live.send(message);
    expect(await live.closed).toBe(4401);
    expect(live.messages).toMatchObject([{ type: 'error', problem: { code: 'unauthorized' } }]);
  });

  test('a stranger who sends much is dropped', async () => {
    const live = await api.as('').on(campaign).live();
    live.socket.send(Buffer.alloc(2 ** 20));
    expect([await live.closed, live.messages]).toEqual([1006, []]);
  });

  test('the handshake is refused for a wrong key, another site, no such campaign, or a version to come', async () => {
    const Authorization = `Bearer ${api.key}`;
    await expect(api.as('wrong').on(campaign).live()).rejects.toMatchObject({ code: 'unauthorized' });
    await expect(campaign.live('', { Authorization, Origin: 'https://elsewhere.example' })).rejects.toMatchObject({
      code: 'forbidden',
    });
    await expect(api.on({ id: crypto.randomUUID() }).live()).rejects.toMatchObject({ code: 'not_found' });
    await expect(connect(`${service.url}/v1/networks`, { Authorization })).rejects.toMatchObject({ code: 'not_found' });
    await expect(campaign.live('?after=99')).rejects.toMatchObject({ code: 'invalid_request' });
  });

  test('an auditor follows but does not command, and revoking the key closes the socket', async () => {
    const { id, key } = await api.makeKey('auditor');
    const live = await api.as(key).on(campaign).live();
    for (const type of ['invite', 'outcome', 'correct', 'exclude']) {
      expect(await live.command(type, {})).toMatchObject({ problem: { code: 'forbidden' } });
    }
    await ok(api.delete(`/v1/keys/${id}`), 204);
    expect(await live.closed).toBe(4401);
  });

  test('a key has a limit on its sockets, and closing one makes room', async () => {
    const limited = api.as((await api.makeKey('auditor')).key).on(campaign);
    const [first] = await Promise.all(range(1, 20).map(() => limited.live()));
    await expect(limited.live()).rejects.toMatchObject({ code: 'rate_limited' });
    first.socket.close();
    await (await until(() => limited.live().catch(() => undefined))).find('hello');
  });
});

describe('with a heartbeat of one second', () => {
  const { api, logs } = useService({ KHOP_HEARTBEAT_SECONDS: '1' });

  test('a peer that answers no ping is closed with a code to resume', async () => {
    const live = await (await api.campaign(await api.network('a-b'))).live();
    live.socket.pause();
    await until(() => logs.some(({ code }) => code === 1013));
    live.socket.resume();
    expect(await live.closed).toBe(1013);
  });
});

describe('with a backlog', () => {
  const service = useService({ KHOP_HEARTBEAT_SECONDS: '600' });
  const { api, logs } = service;

  /** Only this socket gets little patience. On a busy machine, any reader can stand still for a second. */
  async function impatiently(open) {
    const { settings } = service.service.core;
    const { heartbeatMs } = settings;
    settings.heartbeatMs = 1000;
    return open().finally(() => (settings.heartbeatMs = heartbeatMs));
  }

  test('a reader that stalls is closed with a code to resume, holds up nobody, and misses nothing', async () => {
    const users = range(1, 4000).map((n) => `${n}`.padEnd(250, 'x'));
    const campaign = await api.campaign(await api.network(users.map((user) => `hub-${user}`).join(' ')));
    const [slow, quick] = [await impatiently(campaign.live), await campaign.live()];
    await slow.find('recommendations');
    slow.socket.pause();
    // It reads on as soon as it is closed: the server does not keep a closed socket for as long as these may take.
    const isClosed = () => logs.some(({ code }) => code === 1013);
    const readsOn = until(isClosed).then(() => slow.socket.resume());
    let last = 1;
    const write = () => ok(campaign.exclude(users, ++last % 2 === 0), 201);
    while (last < 25 && !isClosed()) await write();
    await readsOn;
    await write();
    await write();
    await quick.find('event', ({ event }) => event.version === last);

    expect(await slow.closed).toBe(1013);
    expect(slow.versions().length).toBeLessThan(last - 2);
    const resumed = await campaign.live(`?after=${slow.versions().at(-1)}`);
    await resumed.find('recommendations');
    expect([...slow.versions(), ...resumed.versions()]).toEqual(range(2, last));
  });
});
