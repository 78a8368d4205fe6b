import { expect, test } from '@jest/globals';
import { erase, tablesHolding } from '../people/traces.js';
import { ok, range, refused, until, useService } from '../support/service.js';

const service = useService();
const { api } = service;

test("a large outcome's reply is kept without its edges, and a repeat gets all of it, as erasures have left it", async () => {
  const friends = range(1, 3000).map((n) => `friend_${n}_`);
  const campaign = await api.campaign(await api.network(friends.map((friend) => `hub-${friend}`).join(' ')));
  const edges = friends.map((target, at) => ({ source: 'hub', target, joined: at % 2 === 0 }));
  const send = () => campaign.outcome({ user: 'hub', accepted: true, edges }).set('Idempotency-Key', 'large');

  const first = await ok(send(), 201);
  expect(first.event.data.edges).toEqual(edges);
  expect(await tablesHolding(service, ['friend_7_', first.event.data.salt])).not.toContain('idempotency_keys');
  await ok(campaign.exclude(['friend_2_']), 201);
  const repeat = await send();
  expect([repeat.status, repeat.headers['idempotent-replayed'], repeat.body]).toEqual([201, 'true', first]);

  const { standIn } = await erase(api, 'friend_7_');
  const { event, campaign: totals } = await ok(send(), 201);
  expect(event.data.edges).toEqual(edges.with(6, { ...edges[6], target: standIn }));
  expect([event.data.salt, totals]).toEqual([undefined, first.campaign]);
});

test('edges are written while a large outcome is checked, and a refusal at its end takes them all back', async () => {
  const friends = range(1, 3500).map((n) => `f"{${n}}\\`);
  const rows = friends.map((friend, at) => (at % 2 ? ['hub', friend] : [friend, 'hub']));
  const network = await ok(
    api.post('/v1/networks', { name: 'star', edges: rows.map(([source, target]) => ({ source, target })) }),
    201,
  );
  const campaign = await api.campaign(network);
  const edges = friends.map((target, at) => ({ source: 'hub', target, joined: at % 3 === 0 }));
  const stored = async () =>
    (await service.sql('SELECT count(*)::int FROM edge_outcomes WHERE campaign_id = $1', [campaign.id]))[0].count;
  await ok(campaign.outcome({ user: 'hub', accepted: true, edges: edges.slice(1200, 1300) }), 201);

  await refused(campaign.outcome({ edges: [...edges, { ...edges[0], joined: false }] }), 409, 'conflicting_outcome');
  expect(await stored()).toBe(100);

  await ok(
    campaign.outcome({ user: 'hub', edges: [...edges.slice(0, 3400), ...edges.slice(0, 5)], complete: true }),
    201,
  );
  expect(await stored()).toBe(3500);
  expect(await campaign.read('/verification')).toMatchObject({ ok: true });
});

test('a command that thinks for long keeps its transaction from looking frozen', async () => {
  const { id } = await api.campaign(await api.network('a-b'));
  const beats = await service.service.core.store.withLock(id, async ({ tx }) => {
    const [{ pid }] = await tx.$queryRaw`SELECT pg_backend_pid() AS pid`;
    const starts = new Set();
    await until(async () => {
      const [{ start }] = await service.sql('SELECT query_start::text AS start FROM pg_stat_activity WHERE pid = $1', [
        pid,
      ]);
      return starts.add(start).size > 2;
    });
    // A beat that had failed would have aborted the transaction.
    return tx.$queryRaw`SELECT ${starts.size - 1}::int AS count`;
  });
  expect(beats).toEqual([{ count: 2 }]);
});
