import { expect, test } from '@jest/globals';
import { runKhop } from '../../scripts/lib/khop.mjs';
import { edges, ok, refused, TestService, until, useService } from '../support/service.js';
import { tablesHolding } from './traces.js';

const service = useService({ KHOP_WEBHOOK_ALLOW: '127.0.0.1' });
const { api } = service;

test('a closed campaign is deleted with all that hangs on it, and leaves a note', async () => {
  const other = await new TestService(service.env).start();
  try {
    const [first, second] = [await api.network('a-b b-c'), await api.network('a-b')];
    const campaign = await api.campaign(first, { name: 'spring', answerWithinSeconds: 3600 });
    const kept = await api.campaign(await api.network('a-b'));
    const report = () =>
      campaign
        .outcome({ user: 'a', accepted: true, edges: edges('a+newcomer'), unknown: 'add' })
        .set('Idempotency-Key', 'k');
    await ok(report(), 201);
    const list = { list: 'b\nstranger' };
    await ok(api.upload(`${campaign.path}/exclusions/import`, list).set('Idempotency-Key', 'list'), 201);
    await ok(campaign.patch({ networkId: second.id }));
    await ok(api.post('/v1/simulations', { campaignId: campaign.id, runs: 2, strategies: ['random'] }), 202);
    await refused(api.delete(campaign.path), 409, 'campaign_not_closed');
    await ok(campaign.patch({ status: 'closed' }));
    await ok(api.post('/v1/webhooks', { url: `${service.url}/healthz`, campaignId: campaign.id }), 201);
    const { head, events } = await campaign.read('/verification');
    const there = other.api.on(campaign);
    const live = await there.live();
    await live.find('recommendations');
    await there.read('/participants', { version: 2 });

    await ok(api.delete(campaign.path), 204);
    await live.closed;
    expect(live.messages.at(-1)).toMatchObject({ type: 'error', problem: { code: 'not_found' } });
    await refused(there.get(), 404, 'not_found', /deleted/);
    for (const route of ['/participants', '/recommendations', '/events', '/verification'])
      await refused(there.get(route), 404, 'not_found');
    await refused(there.get('/participants', { version: 2 }), 404, 'not_found');
    await refused(there.invite({ count: 1 }), 404, 'not_found');
    await refused(report(), 404, 'not_found');
    await refused(api.delete(campaign.path), 404, 'not_found');

    expect((await ok(api.get('/v1/deletions'))).items).toMatchObject([
      { campaignId: campaign.id, name: 'spring', version: events, head, revenue: 14, deletedBy: 'admin' },
    ]);
    // A job that is still queued for it finds nothing to do.
    expect((await tablesHolding(service, [campaign.id])).filter((table) => !/jobs/.test(table))).toEqual(['deletions']);
    expect(await tablesHolding(service, ['newcomer', 'stranger'])).toEqual([]);
    for (const network of [first, second]) await ok(api.delete(`/v1/networks/${network.id}`), 204);
    expect((await kept.read('/verification')).ok).toBe(true);
  } finally {
    await other.stop();
  }
});

test('the jobs that wait for a deleted campaign end quietly', async () => {
  const campaign = await api.campaign(await api.network('a-b'), { answerWithinSeconds: 3600 });
  await ok(campaign.invite(['a']), 201);
  await ok(campaign.patch({ status: 'closed' }));
  await ok(api.delete(campaign.path), 204);
  const waiting = () => service.sql('SELECT id FROM jobs WHERE key LIKE $1', [`%${campaign.id}%`]);
  await service.sql('SELECT reschedule_jobs($1, run_at => now())', [(await waiting()).map(({ id }) => id)]);
  await until(async () => (await waiting()).length === 0, 20_000);
});

test.each([
  ['skipInvitedIn', {}],
  ['learnFrom', { learn: true }],
])(
  'one that a running campaign names in %s stays until that is closed, which can then be reopened',
  async (field, more) => {
    const network = await api.network('a-b b-c');
    const earlier = await api.campaign(network, { name: `earlier ${field}` });
    await ok(earlier.outcome({ user: 'b', accepted: false }), 201);
    await ok(earlier.patch({ status: 'closed' }));
    const later = await api.campaign(network, { name: 'later', [field]: [earlier.id], ...more });
    await later.top();
    await refused(api.delete(earlier.path), 409, 'campaign_in_use', new RegExp(`"later".*${field}`));

    await ok(later.patch({ status: 'closed' }));
    expect(await runKhop(['campaigns', 'delete', `earlier ${field}`], { KHOP_URL: service.url })).toMatchObject({
      code: 0,
    });
    await ok(later.patch({ status: 'active' }));
    expect(await later.top(3)).toContain('b');
    expect((await later.read('/verification')).ok).toBe(true);
  },
);

test('the log lets through no more than a deletion or an erasure announces', async () => {
  const network = await api.network('a-b');
  const [one, two] = [await api.campaign(network), await api.campaign(network)];
  for (const statement of [
    `SET khop.deleting = '${one.id}'; DELETE FROM events WHERE campaign_id = '${two.id}'`,
    `SET khop.deleting = '${one.id}'; UPDATE events SET data = '{}' WHERE campaign_id = '${one.id}'`,
    `SET khop.erasing = on; UPDATE events SET revenue = 1 WHERE campaign_id = '${one.id}'`,
    `SET khop.erasing = on; DELETE FROM events WHERE campaign_id = '${one.id}'`,
    'SET khop.erasing = on; TRUNCATE events',
  ])
    await expect(service.sql(statement)).rejects.toThrow(/append-only/);
});
