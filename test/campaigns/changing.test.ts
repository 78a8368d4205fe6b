// Additions, moves, audiences and large outcomes through the server. rules.test.ts has the rules themselves.
import { describe, expect, test } from '@jest/globals';
import { edges, ok, range, refused, until, useService } from '../support/service.js';

const service = useService();
const { api } = service;

describe('additions', () => {
  test.each(['algorithm2', 'refined', 'monte-carlo', 'max-degree'])(
    'a campaign with them equals one whose network had them from the start (%s)',
    async (strategy) => {
      const users = [...'abcd'].map((id, at) => ({ id, acceptance: [0.25, 0.75, 0.5, 0.5][at] }));
      const stored = await api.network('a-b b-c c-d', { users });
      const whole = await api.network('a-b b-c c-d a-y y-z a-d', { users: [...users, { id: 'y' }, { id: 'z' }] });
      const views = [];
      for (const network of [stored, whole]) {
        const campaign = await api.campaign(network, { strategy });
        await campaign.top();
        await ok(campaign.outcome({ user: 'a', accepted: true, edges: edges('a+y y+z a+d'), unknown: 'add' }), 201);
        await ok(campaign.invite(['z']), 201);
        views.push([
          await campaign.items('/recommendations', { limit: 3 }),
          await campaign.items('/gains'),
          await campaign.items('/participants'),
          await campaign.read('/revenue'),
          (await campaign.read('/story', { user: 'z' })).chain,
          (await campaign.read('/verification')).ok,
        ]);
      }
      expect(views[0]).toEqual(views[1]);
      expect(views[0].slice(-2)).toEqual([['a', 'y', 'z'], true]);
    },
  );

  test("are one campaign's own, and work over the socket", async () => {
    const network = await api.network('a-b');
    const [one, other] = [await api.campaign(network), await api.campaign(network)];
    const before = await other.items('/gains');
    const live = await one.live();
    const { event } = await live.command('outcome', {
      user: 'a',
      accepted: true,
      edges: edges('a+new'),
      unknown: 'add',
    });
    expect([event.data.added, event.revenue]).toEqual([{ users: 1, edges: 1 }, 14]);
    expect((await live.command('complete', {})).event.data.users).toEqual(['a']);
    live.socket.close();
    expect(await one.top(2)).toContain('new');
    expect(await other.items('/gains')).toEqual(before);
    await refused(other.invite(['new']), 422, 'unknown_user');
  });

  test('do not shift the cursor of /edges', async () => {
    const campaign = await api.campaign(await api.network('a-b b-c c-d'));
    await ok(campaign.outcome({ edges: edges('a+b b+c c+d') }), 201);
    const { next } = await campaign.read('/edges', { limit: 2 });
    await ok(campaign.outcome({ edges: edges('a+c'), unknown: 'add' }), 201);
    expect(await campaign.items('/edges', { after: next })).toMatchObject(edges('c+d a+c'));
  });

  test('skip says what it left out, in outcomes and exclusions', async () => {
    const campaign = await api.campaign(await api.network('a-b b-c'));
    const { skipped } = await ok(campaign.outcome({ edges: edges('a+b a+c a+z'), unknown: 'skip' }), 201);
    expect(skipped).toEqual({ users: ['z'], userCount: 1, edgeCount: 2 });
    const exclude = (unknown) =>
      api.post(`${campaign.path}/exclusions`, { users: ['z', 'c'], excluded: true, unknown });
    await refused(exclude('add'), 422, 'invalid_request');
    expect(await ok(exclude('skip'), 201)).toMatchObject({
      event: { data: { users: ['c'] } },
      skipped: { users: ['z'] },
    });
  });
});

describe('moves', () => {
  test('are previewed, keep the revenue and the past, and hold on to both networks', async () => {
    const [first, next] = [await api.network('a-b b-c c-d'), await api.network('d-c c-a a-e')];
    const campaign = await api.campaign(first);
    await ok(campaign.outcome({ user: 'a', accepted: true, edges: edges('a+b c-d'), complete: true }), 201);
    const past = () =>
      Promise.all(['', '/gains', '/edges', '/revenue'].map((route) => campaign.read(route, { version: 2 })));
    const before = await past();

    expect(await campaign.read('/move', { networkId: next.id })).toEqual({
      version: 2,
      networkId: next.id,
      users: { kept: 3, new: 1, gone: 1 },
      edges: { kept: 1, new: 2, gone: 2 },
      additionsBefore: { users: 0, edges: 0 },
      additionsAfter: { users: 1, edges: 1 },
      forgottenEdges: 1,
      defaulted: [],
      revenue: 14,
    });
    const { event, campaign: moved } = await ok(campaign.patch({ networkId: next.id }));
    expect([event.type, moved.networkId, moved.revenue]).toEqual(['campaign_moved', next.id, 14]);

    await service.restart();
    expect(await past()).toEqual(before);
    const rows = await service.sql('SELECT source, target FROM edge_outcomes WHERE campaign_id = $1', [campaign.id]);
    expect(rows.map(({ source, target }) => source + target).sort()).toEqual(['ab', 'dc']);
    expect(await campaign.read('/verification')).toMatchObject({ ok: true });
    for (const { id } of [first, next]) await refused(api.delete(`/v1/networks/${id}`), 409, 'network_in_use');
  });

  test('say which chances the next network was not given', async () => {
    const store = async (defaults) =>
      await ok(api.post('/v1/networks', { name: 'n', edges: [{ source: 'a', target: 'b' }], ...defaults }), 201);
    const campaign = await api.campaign(await store({ defaultAcceptance: 0.3, defaultProbability: 0.05 }));
    const { id: networkId } = await store({ defaultAcceptance: 0.2 });
    expect(await campaign.read('/move', { networkId })).toMatchObject({ defaulted: ['probability'] });
  });

  test('to a network that is not there are refused', async () => {
    const campaign = await api.campaign(await api.network('a-b'));
    const gone = await api.network('a-c');
    await campaign.read('/move', { networkId: gone.id });
    await ok(api.delete(`/v1/networks/${gone.id}`), 204);
    for (const networkId of [gone.id, 'next week']) await refused(campaign.patch({ networkId }), 404, 'not_found');
  });
});

describe('who is left out', () => {
  test('those outside the audience are not recommended, and still join friends', async () => {
    const users = [...'abc'].map((id) => ({ id, attributes: { adult: id !== 'b' } }));
    const campaign = await api.campaign(await api.network('a-b b-c', { users }), {
      audience: [{ attribute: 'adult', in: [true] }],
    });
    expect(await campaign.top(3)).toEqual(['a', 'c']);
    const { event } = await ok(campaign.outcome({ user: 'a', accepted: true, edges: edges('a+b') }), 201);
    expect(event.revenue).toBe(14);
    await ok(campaign.patch({ audience: [] }));
    expect(await campaign.top(3)).toContain('b');
    expect(await campaign.read('/verification')).toMatchObject({ ok: true });
  });

  test('skipInvitedIn follows the other campaign, on any network, for subscribers too', async () => {
    const earlier = await api.campaign(await api.network('b-a a-z'));
    await ok(earlier.invite(['b']), 201);
    const campaign = await api.campaign(await api.network('a-b b-c'), { skipInvitedIn: [earlier.id] });
    expect(await campaign.top(3)).toEqual(['a', 'c']);
    const live = await campaign.live();
    await live.find('recommendations');
    await ok(earlier.invite(['a']), 201);
    await live.find('recommendations', ({ version, items }) => version === 1 && items[0].user === 'c');
    live.socket.close();
    expect((await ok(campaign.invite({ count: 3 }), 201)).event.data.users).toEqual(['c']);
    await ok(campaign.invite(['b']), 201);
    await refused(campaign.patch({ skipInvitedIn: [crypto.randomUUID()] }), 404, 'not_found');
  });
});

describe('a large outcome', () => {
  const many = range(1, 5000).map((at) => ({
    source: 'a',
    target: at % 7 ? at : `"{NULL}, \\${at}`,
    joined: at % 2 === 0,
  }));
  const body = { user: 'a', accepted: true, edges: many, unknown: 'add' };

  test('is stored, sent and repeated like a small one, over REST and the socket', async () => {
    const campaign = await api.campaign(await api.network('a-b'));
    const live = await campaign.live();
    const first = await ok(campaign.outcome(body).set('Idempotency-Key', 'large'), 201);
    expect(first.event.data.edges).toEqual(many.map((edge) => ({ ...edge, target: String(edge.target) })));
    expect((await live.command('outcome', body, { idempotencyKey: 'large' })).event).toEqual(first.event);
    expect((await live.find('event')).event).toEqual(first.event);
    live.socket.close();
    expect((await campaign.items('/events')).at(-1)).toEqual(first.event);
    expect(await campaign.read('/verification')).toMatchObject({ ok: true });
  });

  test('that overrides many assumptions leaves the tables right', async () => {
    const campaign = await api.campaign(
      await api.network(
        range(1, 6000)
          .map((at) => `a-${at}`)
          .join(' '),
      ),
    );
    const joins = (from, to) => range(from, to).map((at) => ({ source: 'a', target: at, joined: true }));
    await ok(campaign.outcome({ user: 'a', accepted: true, edges: joins(1, 100), complete: true }), 201);
    await ok(campaign.outcome({ user: '1', accepted: true, edges: joins(50, 6000) }), 201);
    expect(await campaign.read('/verification')).toMatchObject({ ok: true });
  });

  test('whose rows Postgres refuses halfway leaves nothing behind, and can be sent again', async () => {
    const edges = range(1, 12_000).map((at) => ({ source: 'a', target: String(at), joined: true }));
    const campaign = await api.campaign(await api.network(edges.map(({ target }) => `a-${target}`).join(' ')));
    const rows = async () =>
      Number((await service.sql(`SELECT count(*) FROM edge_outcomes WHERE campaign_id = '${campaign.id}'`))[0].count);
    await service.sql(`INSERT INTO edge_outcomes VALUES ('${campaign.id}', 'a', '3000', false, false)`);
    await refused(campaign.outcome({ user: 'a', accepted: true, edges }), 500, 'internal_error');
    expect(service.logs.splice(0).filter(({ level }) => level >= 50)).not.toEqual([]);
    expect([await rows(), (await campaign.read()).version]).toEqual([1, 1]);

    await service.sql(`DELETE FROM edge_outcomes WHERE campaign_id = '${campaign.id}'`);
    await ok(campaign.outcome({ user: 'a', accepted: true, edges }), 201);
    expect(await rows()).toBe(edges.length);
    expect(await campaign.read('/verification')).toMatchObject({ ok: true });
  });

  test('with one bad edge is refused by its place', async () => {
    const campaign = await api.campaign(await api.network('a-b'));
    const bad = { ...body, edges: [...many, { source: 'a', target: 'b' }] };
    await refused(campaign.outcome(bad), 422, 'invalid_request', /edges\[5000\]\.joined: is missing/);
    const live = await campaign.live();
    expect((await live.command('outcome', bad)).problem.detail).toMatch(/edges\[5000\]/);
    live.socket.close();
  });
});

describe('with little memory', () => {
  const { api } = useService({ KHOP_MEMORY_MIB: '1' });
  const cached = async (name) =>
    Number(new RegExp(`^khop_${name}_cache_bytes (\\d+)`, 'm').exec((await api.get('/metrics')).text)[1]);
  const campaignOn = async (userCount, seed) =>
    api.campaign(await ok(api.post('/v1/networks/sample', { userCount, seed }), 201));

  test('the gauges say what is really held: within the budget, unless one item is above it', async () => {
    await (await campaignOn(1000, 1)).top();
    const one = await cached('network');
    for (const seed of range(2, Math.ceil(2 ** 20 / one))) await (await campaignOn(1000, seed)).top();
    expect(await cached('network')).toBeGreaterThan(one);
    expect(await cached('network')).toBeLessThanOrEqual(2 ** 19);

    await (await campaignOn(30_000, 1)).top();
    expect(await cached('network')).toBeGreaterThan(2 ** 20);
    await until(async () => (await cached('state')) > 2 ** 20 / 5);
  });
});
