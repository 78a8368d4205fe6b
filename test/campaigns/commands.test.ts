import { beforeAll, describe, expect, test } from '@jest/globals';
import { edges, ok, range, refused, useService } from '../support/service.js';

const service = useService();
const { api } = service;
let star, path;

beforeAll(async () => {
  star = await api.network('v0-v1 v1-v2 v1-v3', { defaultProbability: 0.1 });
  path = await api.network('a-b b-c c-d d-e');
});

test('the loop: recommend, invite, record, recommend', async () => {
  const campaign = await api.campaign(star, { name: 'spring', budget: 2, revenuePerHop: [5, 3, 1] });
  expect(await campaign.read()).toMatchObject({
    ...{ networkId: star.id, name: 'spring', status: 'active', version: 1, strategy: 'algorithm2', k: 2 },
    ...{ revenuePerHop: [5, 3, 1], budget: 2, invitationsSent: 0, revenue: 0, participantsByHop: [0, 0, 0] },
  });
  expect(await campaign.read('/recommendations')).toMatchObject({
    version: 1,
    items: [{ user: 'v1', gain: 2.95, expectedRevenue: 2.95, acceptance: 0.5, expectedByHop: [0.5, 0.15, 0] }],
  });

  const invited = await ok(campaign.invite(['v0']), 201);
  expect(invited.event).toMatchObject({ version: 2, type: 'users_invited', actor: 'admin', data: { users: ['v0'] } });
  const played = await ok(campaign.outcome({ user: 'v0', accepted: true, edges: edges('v0+v1 v2+v1 v1+v3') }), 201);
  expect(played.campaign).toMatchObject({ version: 3, revenue: 10, participantsByHop: [1, 1, 2], invitationsSent: 1 });
  expect(await campaign.read()).toEqual(played.campaign);

  expect(await campaign.items('/gains', { user: ['v1', 'v0'] })).toEqual([{ user: 'v1', gain: 3 }]);
  expect(await campaign.top(5)).toEqual(['v1']);
  expect(await campaign.items('/participants', { hop: 2 })).toMatchObject([
    { user: 'v2', hop: 2, initiator: 'v0', via: 'v1' },
    { user: 'v3', hop: 2, initiator: 'v0', via: 'v1' },
  ]);
  expect(await campaign.read('', { version: 2 })).toEqual(invited.campaign);
  expect(await campaign.items('/gains', { version: 1, limit: 1 })).toEqual([{ user: 'v1', gain: 2.95 }]);
  expect(await campaign.items('/invitations', { version: 2 })).toMatchObject([{ user: 'v0', status: 'pending' }]);
  await refused(campaign.get('', { version: 4 }), 404, 'not_found');
});

test('revenues that are no round numbers come back to the bit, and verify', async () => {
  const campaign = await api.campaign(path, {
    revenuePerHop: [1e15, 0.1 + 0.2, 1 / 3e7],
    seed: Number.MAX_SAFE_INTEGER,
  });
  const { campaign: after } = await ok(campaign.outcome({ user: 'c', accepted: true, edges: edges('c+d d+e') }), 201);
  expect(await campaign.read()).toEqual(after);
  expect(await campaign.read('/verification')).toMatchObject({ ok: true });
});

describe('a refused command changes nothing', () => {
  let campaign;
  beforeAll(async () => {
    campaign = await api.campaign(path, { budget: 3 });
    await ok(campaign.invite(['a', 'e']), 201);
    await ok(campaign.outcome({ user: 'a', accepted: true, edges: edges('a+b') }), 201);
    await ok(campaign.exclude(['d']), 201);
  });

  test.each([
    ['invite', ['c', 'nobody'], 422, 'unknown_user', /"nobody"/],
    ['invite', ['c', 'a'], 409, 'already_invited', /event 2/],
    ['invite', ['b', 'c'], 409, 'budget_spent', /1 left/],
    ['invite', { count: 2 }, 409, 'budget_spent', /1 left/],
    ['invite', ['d'], 409, 'user_excluded', /"d"/],
    ['invite', ['c', 'c'], 422, 'invalid_request', /twice/],
    ['invite', { users: ['c'], count: 1 }, 422, 'invalid_request', /either/],
    ['invite', { users: ['c'], expectedVersion: 3 }, 409, 'version_conflict', /version 4/],
    ['invite', { users: [2 ** 53] }, 422, 'invalid_request', /users\[0\]/],
    ['invite', { users: ['a\u0000'] }, 422, 'invalid_request', /control/],
    ['invite', { users: Array(10_001).fill('a') }, 413, 'too_large', /10000/],
    ['outcome', { user: 'a', accepted: false }, 409, 'conflicting_outcome', /Event 3/],
    ['outcome', { user: 'e', accepted: true, edges: edges('b-a') }, 409, 'conflicting_outcome', /Event 3/],
    ['outcome', { edges: edges('b+c c-b') }, 409, 'conflicting_outcome', /both/],
    ['outcome', { edges: edges('b+c a+e') }, 422, 'unknown_edge', /not friends/],
    ['outcome', { edges: [...Array(2000).fill(edges('b+c')[0]), 1] }, 422, 'invalid_request', /edges\[2000\]/],
    ['outcome', { user: 'd', accepted: true }, 409, 'user_excluded', /"d"/],
    ['outcome', { user: 'e', acepted: true }, 422, 'invalid_request', /"acepted"/],
    ['outcome', { user: 'e', complete: true }, 422, 'invalid_request', /not answered/],
    ['outcome', { accepted: true }, 422, 'invalid_request', /user/],
    ['patch', { budget: 1 }, 409, 'budget_spent', /below 2/],
    ['correct', 1, 409, 'cannot_retract', /Close the campaign instead/],
    ['correct', 2, 409, 'cannot_retract', /Retract the answer, event 3, first/],
    ['correct', 4, 409, 'cannot_retract', /opposite exclusion/],
    ['correct', 9, 409, 'cannot_retract', /no event 9/],
  ])('%s, case %#', async (command, body, status, code, detail) => {
    const state = () =>
      Promise.all(['', '/invitations', '/edges', '/recommendations'].map((route) => campaign.read(route)));
    const before = await state();
    await refused(campaign[command](body), status, code, detail);
    expect(await state()).toEqual(before);
  });
});

test.each([
  [{ revenuePerHop: [4, 6] }, 422, 'invalid_request', /must not rise/],
  [{ revenuePerHop: Array(8).fill(1) }, 422, 'invalid_request', /at most 6/],
  [{ budget: undefined }, 422, 'invalid_request', /budget: is missing/],
  [{ strategy: 'best' }, 422, 'invalid_request', /algorithm2/],
  [{ networkId: 'nothing' }, 404, 'not_found', /no network/],
  [{ networkId: '00000000-0000-4000-8000-000000000000' }, 404, 'not_found', /no network/],
])('a campaign with %j is refused', (terms, ...problem) =>
  refused(
    api.post('/v1/campaigns', { networkId: path.id, name: 'x', budget: 1, revenuePerHop: [1], ...terms }),
    ...problem,
  ),
);

test('an edge reported before the answer counts once the game starts, and a repeat tells nothing new', async () => {
  const campaign = await api.campaign(path);
  expect((await ok(campaign.outcome({ edges: edges('b+c a+b') }), 201)).campaign.revenue).toBe(0);
  expect((await ok(campaign.outcome({ user: 'a', accepted: true }), 201)).campaign).toMatchObject({
    revenue: 18,
    invitationsSent: 1,
  });
  expect(await ok(campaign.outcome({ user: 'a', accepted: true, edges: edges('c+b') }))).toMatchObject({
    event: null,
    campaign: { version: 3 },
  });
});

test('completing a game assumes its unreported edges, and a later report overrides that', async () => {
  const campaign = await api.campaign(path);
  await ok(campaign.outcome({ user: 'c', accepted: true, edges: edges('c+d'), complete: true }), 201);
  expect(await campaign.items('/edges')).toEqual([
    { source: 'b', target: 'c', joined: false, assumed: true },
    { source: 'c', target: 'd', joined: true, assumed: false },
    { source: 'd', target: 'e', joined: false, assumed: true },
  ]);
  expect((await ok(campaign.outcome({ edges: edges('e+d b-c') }), 201)).campaign.revenue).toBe(18);
  expect((await campaign.items('/edges')).filter(({ assumed }) => assumed)).toEqual([]);
  expect(await campaign.items('/friends', { user: 'b' })).toMatchObject([
    { user: 'a', joined: null, hop: null, probability: 0.5 },
    { user: 'c', joined: false, hop: 0, status: 'accepted' },
  ]);
});

test('an excluded user is not recommended, and still joins a friend', async () => {
  const campaign = await api.campaign(path);
  await ok(campaign.exclude(['c']), 201);
  await ok(campaign.exclude(['c']));
  expect(await campaign.top(5)).not.toContain('c');
  await ok(campaign.outcome({ user: 'b', accepted: true, edges: edges('b+c') }), 201);
  expect(await campaign.items('/participants', { hop: 1 })).toMatchObject([{ user: 'c' }]);
  await ok(campaign.exclude(['c'], false), 201);
  expect(await campaign.top(4)).toContain('c');
});

test('paused takes outcomes but no invitations; closed takes nothing until it is reopened', async () => {
  const campaign = await api.campaign(path);
  await ok(campaign.invite(['a', 'b']), 201);
  await ok(campaign.patch({ status: 'paused' }));
  await refused(campaign.invite(['c']), 409, 'campaign_not_active');
  await refused(campaign.outcome({ user: 'c', accepted: true }), 409, 'campaign_not_active');
  await ok(campaign.outcome({ user: 'a', accepted: true }), 201);
  expect(await campaign.read('/recommendations')).toMatchObject({ items: [], emptyBecause: 'campaign_not_active' });

  await ok(campaign.patch({ status: 'closed' }));
  for (const call of [
    campaign.outcome({ user: 'b', accepted: true }),
    campaign.correct(4),
    campaign.exclude(['e']),
    campaign.patch({ name: 'new' }),
  ]) {
    await refused(call, 409, 'campaign_not_active');
  }
  expect(await ok(campaign.patch({ status: 'active', budget: 2 }))).toMatchObject({ event: { version: 6 } });
  expect(await campaign.read('/recommendations')).toMatchObject({ items: [], emptyBecause: 'budget_spent' });
});

describe('an idempotency key', () => {
  test('applies a command once, however many repeats arrive, and is checked before anything else', async () => {
    const campaign = await api.campaign(path, { budget: 1 });
    const claim = () => campaign.invite({ count: 1, expectedVersion: 1 }).set('Idempotency-Key', 'claim');
    const replies = await Promise.all(range(1, 6).map(claim));
    expect(new Set(replies.map(({ status, text }) => status + text)).size).toBe(1);
    expect(replies.filter(({ headers }) => headers['idempotent-replayed'])).toHaveLength(5);
    await service.restart();
    expect(await ok(claim(), 201)).toEqual(replies[0].body);
    await refused(campaign.invite(['a']).set('Idempotency-Key', 'claim'), 422, 'idempotency_key_reused');
    expect((await campaign.read()).version).toBe(2);
  });

  test('is not used up by a refusal, and belongs to its caller', async () => {
    const campaign = await api.campaign(path);
    const other = api.as((await api.makeKey('operator')).key).on(campaign);
    await refused(campaign.invite(['nobody']).set('Idempotency-Key', 'same'), 422, 'unknown_user');
    await ok(campaign.invite(['a']).set('Idempotency-Key', 'same'), 201);
    await ok(other.invite(['b']).set('Idempotency-Key', 'same'), 201);
  });

  test.each([
    [
      '/v1/campaigns',
      () => api.post('/v1/campaigns', { networkId: path.id, name: 'x', budget: 1, revenuePerHop: [1] }),
    ],
    ['/v1/networks', () => api.post('/v1/networks', { name: 'x', edges: [{ source: 1, target: 2 }] })],
    ['/v1/networks', () => api.upload('/v1/networks', { edges: 'a b\n' })],
    ['/v1/keys', () => api.post('/v1/keys', { name: 'x', role: 'auditor' })],
    [
      '/v1/simulations',
      () => api.post('/v1/simulations', { networkId: path.id, budget: 1, revenuePerHop: [1], runs: 1 }),
    ],
  ])('makes one thing at %s', async (list, create) => {
    const count = async () => (await ok(api.get(list))).items.length;
    const [before, key] = [await count(), crypto.randomUUID()];
    const replies = await Promise.all(range(1, 3).map(() => create().set('Idempotency-Key', key)));
    expect(new Set(replies.map(({ text }) => text)).size).toBe(1);
    expect(await count()).toBe(before + 1);
  });
});

test('pages follow each other with no gap and no repeat', async () => {
  const campaign = await api.campaign(path);
  await ok(campaign.invite(['e', 'a', 'c']), 201);
  await ok(campaign.outcome({ user: 'c', accepted: true, edges: edges('a+b b+c c+d d+e') }), 201);
  for (const list of [
    '/v1/campaigns',
    ...['/invitations', '/participants', '/edges', '/events', '/decisions'].map((route) => campaign.path + route),
  ]) {
    const paged = [];
    for (let after; after !== null;) {
      const page = await ok(api.get(list, { limit: 2, after }));
      paged.push(...page.items);
      after = page.next;
    }
    expect(paged.length).toBeGreaterThan(2);
    expect(paged).toEqual((await ok(api.get(list))).items);
    await refused(api.get(list, { after: 'elsewhere' }), 422, 'invalid_request');
  }
});

describe('a file of outcomes', () => {
  const send = (campaign, text, fields) => api.upload(`${campaign.path}/outcomes/import`, { outcomes: text }, fields);

  test('is shown by a dry run, and then recorded', async () => {
    const campaign = await api.campaign(path);
    const answers = 'User;Accepted\r\na;yes\r\ne;no\r\n';
    const dry = await ok(send(campaign, answers, { dryRun: true }));
    expect(dry).toMatchObject({ dryRun: true, accepted: 1, rejected: 1, events: 3, campaign: { revenue: 8 } });
    expect((await campaign.read()).version).toBe(1);
    expect(await ok(send(campaign, answers), 201)).toEqual({ ...dry, dryRun: false });
    expect(await ok(send(campaign, answers))).toMatchObject({ events: 0 });
    expect(await ok(send(campaign, 'user,accepted\ne,no\n', { complete: true }))).toMatchObject({
      warnings: [{ code: 'nothing_to_complete' }],
    });
    expect(await ok(send(campaign, 'source,target,joined\na,b,1\nb,c,0\n'), 201)).toMatchObject({
      campaign: { revenue: 14 },
    });
    expect(await campaign.read('/verification')).toMatchObject({ ok: true, events: 5 });
  });

  test.each([
    ['user,accepted\na,yes\nnobody,no\n', 422, 'unknown_user', 3],
    ['user,accepted\na,yes\nb,no\na,no\n', 409, 'conflicting_outcome', 4],
    ['user,accepted\na,yes\nb,no\nc,no\n', 409, 'budget_spent', 4],
    ['source,target,joined\na,b,yes\na,e,yes\n', 422, 'unknown_edge', 3],
    ['user,accepted\na,yes\nb,perhaps\n', 422, 'unreadable_file', 3],
  ])('is refused whole, with the line: %j', async (text, status, code, line) => {
    const campaign = await api.campaign(path, { budget: 2 });
    expect(await refused(send(campaign, text), status, code)).toMatchObject({ line });
    expect((await campaign.read()).version).toBe(1);
  });
});

test('the neighbourhood is the whole network if it fits, and else the games and what is near them', async () => {
  const campaign = await api.campaign(path);
  await ok(campaign.outcome({ user: 'e', accepted: true, edges: edges('e+d') }), 201);
  expect(await campaign.read('/neighbourhood')).toMatchObject({ whole: true, edges: { length: 4 } });
  const part = await campaign.read('/neighbourhood', { limit: 3 });
  expect(part).toMatchObject({
    whole: false,
    users: [
      { user: 'e', hop: 0 },
      { user: 'd', hop: 1 },
      { user: 'c', hop: null },
    ],
  });
});
