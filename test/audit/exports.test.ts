// Lists, waves and the history as CSV.
import { describe, expect, test } from '@jest/globals';
import { inQuerySizedGroups } from '../../src/api/names.js';
import { createClient } from '../../src/client/index.js';
import { ADMIN_KEY, edges, ok, range, refused, useService } from '../support/service.js';

const service = useService();
const { api } = service;

/** The rows of a download as objects. No cell in these tests holds a line end. */
async function table(call) {
  const { status, type, text, headers } = await call;
  expect([status, type, headers['content-disposition']]).toEqual([200, 'text/csv', expect.stringMatching(/\.csv"?$/)]);
  const [header, ...rows] = text
    .split('\r\n')
    .slice(0, -1)
    .map((line) =>
      [...line.matchAll(/(?:^|,)(?:"((?:[^"]|"")*)"|([^,]*))/g)].map(
        ([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? bare,
      ),
    );
  for (const row of rows) expect(row).toHaveLength(header.length);
  return rows.map((row) => Object.fromEntries(header.map((name, column) => [name, row[column]])));
}

const csv = (campaign, route, query = {}) => table(campaign.get(route, { format: 'csv', ...query }));
const usersOf = (rows) => rows.map(({ user }) => user);

async function village() {
  const users = [
    { id: 'a', label: 'Ana, "the hub"', attributes: { email: 'ana@example.org', age: 31 } },
    { id: 'b', label: '=1+1' },
  ];
  return api.campaign(await api.network('a-b a-c b-d x-y', { users }));
}

describe('lists', () => {
  test('a wave comes out with labels, by the version that sent it and by status', async () => {
    const campaign = await village();
    const { event } = await ok(campaign.invite(['a', 'b']), 201);
    await ok(campaign.invite(['x']), 201);
    await ok(campaign.outcome({ user: 'b', accepted: false }), 201);

    const common = { complete: 'false', wave: '2', invited_at: event.at, due_at: '' };
    expect(await csv(campaign, '/invitations', { wave: 2 })).toEqual([
      { user: 'a', label: 'Ana, "the hub"', status: 'pending', ...common },
      { user: 'b', label: "'=1+1", status: 'rejected', ...common },
    ]);
    expect(usersOf(await csv(campaign, '/invitations', { status: 'pending' }))).toEqual(['a', 'x']);
    expect(usersOf(await csv(campaign, '/invitations', { status: 'pending', version: 3 }))).toEqual(['a', 'b', 'x']);
    expect(usersOf(await campaign.items('/invitations', { wave: 3 }))).toEqual(['x']);
    expect(usersOf(await campaign.items('/invitations', { search: 'THE HUB' }))).toEqual(['a']);

    await ok(campaign.correct(3), 201);
    const empty = await campaign.get('/invitations', { format: 'csv', wave: 3 });
    expect(empty.text).toBe('user,label,status,complete,wave,invited_at,due_at\r\n');
  });

  test('participants and recommendations come out as their JSON lists them', async () => {
    const campaign = await village();
    await ok(campaign.outcome({ user: 'a', accepted: true, edges: edges('a+b b+d') }), 201);
    expect(await csv(campaign, '/participants')).toEqual([
      { user: 'a', label: 'Ana, "the hub"', hop: '0', initiator: 'a', via: '', revenue: '8' },
      { user: 'b', label: "'=1+1", hop: '1', initiator: 'a', via: 'a', revenue: '6' },
      { user: 'd', label: '', hop: '2', initiator: 'a', via: 'b', revenue: '4' },
    ]);
    expect(usersOf(await csv(campaign, '/participants', { hop: 2 }))).toEqual(['d']);

    const { items } = await campaign.read('/recommendations', { limit: 4 });
    expect(items).toHaveLength(4);
    expect(await csv(campaign, '/recommendations', { limit: 4 })).toMatchObject(
      items.map(({ user, expectedRevenue, currentHop }) => ({
        user,
        expected_revenue: String(expectedRevenue),
        current_hop: String(currentHop ?? ''),
      })),
    );
  });

  test('a wave that is downloaded and filled in can be imported, whatever its ids', async () => {
    const ids = ['+4930123', '@ana', ' padded ', 'say "hi", all'];
    const network = await ok(
      api.post('/v1/networks', { name: 'odd', edges: ids.map((target) => ({ source: 'a', target })) }),
      201,
    );
    const campaign = await api.campaign(network);
    await ok(campaign.invite([...ids, 'a']), 201);
    const { text } = await campaign.get('/invitations', { format: 'csv', wave: 2 });
    const outcomes = text.replace(/(?<!\na,),pending,/g, ',accepted,');
    await ok(api.upload(`${campaign.path}/outcomes/import`, { outcomes }), 201);
    expect(usersOf(await campaign.items('/invitations', { status: 'accepted' }))).toEqual(ids);
  });

  test('attributes are added only when asked for', async () => {
    const campaign = await village();
    await ok(campaign.invite(['a', 'c']), 201);
    expect((await csv(campaign, '/invitations'))[0]).not.toHaveProperty('email');
    expect(await csv(campaign, '/invitations', { attributes: true })).toMatchObject([
      { user: 'a', email: 'ana@example.org', age: '31' },
      { user: 'c', email: '', age: '' },
    ]);
  });

  test('a bad request is a problem, and not the start of a download', async () => {
    const campaign = await village();
    await refused(campaign.get('/participants', { format: 'csv', initiator: 'nobody' }), 422, 'unknown_user');
    await refused(campaign.get('/invitations', { format: 'csv', version: 9 }), 404, 'not_found');
    await refused(campaign.get('/invitations', { format: 'xlsx' }), 422, 'invalid_request');
    await refused(campaign.get('/events', { flat: true }), 422, 'invalid_request', /format=csv/);
  });

  test("a campaign's users are its network's and then its additions", async () => {
    const campaign = await village();
    await ok(campaign.outcome({ user: 'a', accepted: true, edges: edges('a+ana2'), unknown: 'add' }), 201);
    expect(await campaign.items('/users', { search: 'ana' })).toMatchObject([
      { id: 'a', degree: 3, added: false, attributes: { age: 31 } },
      { id: 'ana2', label: null, degree: 1, added: true },
    ]);
    expect(await campaign.items('/users', { user: ['ana2', 'nobody'] })).toMatchObject([{ id: 'ana2' }]);
    expect(await campaign.items('/users', { user: 'ana2', version: 1 })).toEqual([]);
  });
});

test('labels are asked for in groups that fit into an address', () => {
  const users = [...range(1, 3000).map(String), ...range(1, 5).map((n) => `${'😀'.repeat(255)}${n}`)];
  const groups = inQuerySizedGroups(users);
  expect(groups.flat()).toEqual(users);
  for (const group of groups) {
    expect(group.length).toBeLessThanOrEqual(1000);
    expect(new URLSearchParams(group.map((user) => ['user', user])).toString().length).toBeLessThan(4000);
  }
});

describe('the flat history', () => {
  test('has a row for each user or edge, with both times', async () => {
    const campaign = await village();
    const [monday, tuesday] = ['2025-03-03T10:00:00.000Z', '2025-03-04T10:00:00.000Z'];
    await ok(campaign.invite(['a', 'x']), 201);
    const reported = [...edges('a-c'), { ...edges('a+b')[0], occurredAt: tuesday }];
    const { event } = await ok(
      campaign.outcome({ user: 'a', accepted: true, edges: reported, complete: true, occurredAt: monday }),
      201,
    );
    await ok(campaign.correct(3), 201);

    const outcome = { version: '3', at: event.at, user: 'a', label: 'Ana, "the hub"', retracted_by: '4' };
    expect(await csv(campaign, '/events', { flat: true })).toMatchObject([
      { version: '1', what: '', detail: expect.stringContaining('Started') },
      { version: '2', what: 'invited', user: 'a', occurred_at: '' },
      { version: '2', what: 'invited', user: 'x', label: '' },
      { ...outcome, what: 'accepted', occurred_at: monday },
      { ...outcome, what: 'declined', friend: 'c', occurred_at: monday },
      { ...outcome, what: 'joined', friend: 'b', friend_label: "'=1+1", occurred_at: tuesday },
      { ...outcome, what: 'completed' },
      { version: '4', detail: expect.stringContaining('mistyped'), revenue_after: '0' },
    ]);
    expect(await csv(campaign, '/events', { flat: true, user: 'b' })).toMatchObject([
      { friend: 'b' },
      { version: '4' },
    ]);
  });

  test('a game too large for one cell, or for one page, comes out whole', async () => {
    const star = range(1, 2500)
      .map((friend) => `hub-friend${friend}`)
      .join(' ');
    const campaign = await api.campaign(await api.network(star));
    await ok(campaign.outcome({ user: 'hub', accepted: true, edges: edges(star.replaceAll('-', '+')) }), 201);
    const longestLine = async (query) =>
      Math.max(
        ...(await campaign.get('/events', { format: 'csv', ...query })).text.split('\r\n').map(({ length }) => length),
      );
    expect(await longestLine({})).toBeGreaterThan(32_767);
    expect(await longestLine({ flat: true })).toBeLessThan(200);

    const khop = createClient({ url: service.url, key: ADMIN_KEY });
    const linesOf = async (list, input) =>
      (await (await khop.exportCsv(list, { id: campaign.id, ...input })).text()).trim().split('\r\n');
    expect(await linesOf('listEvents', { flat: true })).toHaveLength(1 + 2 + 2500);
    expect(new Set(await linesOf('listParticipants', {})).size).toBe(1 + 1 + 2500);
  });
});
