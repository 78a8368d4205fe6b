// What goes wrong between khop and Postgres. `npm run soak` mixes these faults with crashes.
import { expect, test } from '@jest/globals';
import { asSuperuser, createDatabase, sql } from '../../scripts/lib/postgres.mjs';
import { startRelay } from '../../scripts/lib/relay.mjs';
import { withClient } from '../../src/db/connect.js';
import { ok, range, refused, until } from '../support/service.js';
import { halfPlayed, sessionsWhere, someoneWaitsForLock, useCleanUp, whileLocked } from './support.js';

/** As docs/operations.md promises. */
const LIMIT_MS = 20_000;
const LOCK_CAMPAIGNS = 'SELECT FROM campaigns FOR UPDATE';

const { start, later } = useCleanUp();

async function startBehindRelay() {
  const url = await createDatabase();
  const relay = await startRelay(url);
  later(relay.close);
  return { ...(await start({ DATABASE_URL: relay.url, KHOP_POOL_SIZE: '10' })), url, relay };
}

const unavailable = (call, detail) => refused(call.timeout(LIMIT_MS), 503, 'unavailable', detail);
const isReady = async (api) => (await api.get('/readyz').timeout(LIMIT_MS)).status === 200;
const fillPool = (api) => Promise.all(range(1, 30).map(() => ok(api.get('/v1/networks'))));

test('when open links go silent for good, a command fails in time, its lock is freed, and jobs and sockets go on', async () => {
  const { url, relay, api, service } = await startBehindRelay();
  const campaign = await halfPlayed(api);
  const timed = await api.campaign(await api.network('a-b b-c'), { answerWithinSeconds: 2 });
  const live = await timed.live();
  await fillPool(api);
  const [{ pid: listener }] = await sessionsWhere(url, "application_name LIKE 'khop listener %'");
  await ok(timed.invite(['a']), 201);

  // The command gets the campaign's lock just after its link has died, so Postgres holds it for nobody.
  const { stuck } = await whileLocked(url, `SELECT FROM campaigns WHERE id = '${campaign.id}' FOR UPDATE`, async () => {
    const stuck = unavailable(campaign.exclude(['f']), /cannot be reached/);
    await someoneWaitsForLock(url);
    relay.silence();
    return { stuck };
  });
  await stuck;
  await ok(campaign.exclude(['f']).timeout(LIMIT_MS), 201);
  await fillPool(api);

  await live.find('event', ({ event }) => event.type === 'invitation_expired');
  const { id } = await ok(api.post('/v1/simulations', { campaignId: campaign.id, runs: 2 }), 202);
  await until(async () => (await ok(api.get(`/v1/simulations/${id}`))).results);
  await until(async () => {
    const listeners = await sessionsWhere(url, "application_name LIKE 'khop listener %'");
    return listeners.length === 1 && listeners[0].pid !== listener;
  });
  const { pool } = service.core.database;
  await until(() => pool.idleCount === pool.totalCount);
});

test('while new links are silent too, every request and /readyz get 503 in time; then all is well again', async () => {
  const { url, relay, api } = await startBehindRelay();
  const campaign = await halfPlayed(api);
  const { queued } = await whileLocked(url, LOCK_CAMPAIGNS, async () => {
    const queued = range(1, 12).map((n) =>
      unavailable(n % 2 ? campaign.exclude(['f']) : campaign.invite({ count: 1 })),
    );
    await someoneWaitsForLock(url);
    relay.cut();
    return { queued };
  });
  const stranger = await api.as('').on(campaign).live();
  stranger.send({ type: 'auth', key: api.key });
  await Promise.all([...queued, ...range(1, 30).map((n) => unavailable(api.get(n % 2 ? '/readyz' : '/v1/networks')))]);
  expect(await stranger.closed).toBe(4503);
  await ok(api.get('/healthz'));

  relay.mend();
  await until(() => isReady(api));
  await until(async () => (await campaign.exclude(['f'])).status === 201);
});

test('a backup or a migration on a silent link fails in plain words', async () => {
  const relay = await startRelay(await createDatabase());
  later(relay.close);
  const work = withClient(relay.url, (client) => (relay.silence(), client.query('SELECT')));
  await expect(work).rejects.toMatchObject({
    name: 'SetupError',
    message: expect.stringMatching(/silent\. Try again/),
  });
});

test('a slow statement is left to finish, while commands behind a lock that stays held give up together', async () => {
  const { api, service, env } = await start({ KHOP_POOL_SIZE: '10' });
  const campaign = await halfPlayed(api);
  const slow = service.core.database.pool.query('SELECT pg_sleep(9)');
  await whileLocked(env.DATABASE_URL, LOCK_CAMPAIGNS, () =>
    Promise.all(range(1, 6).map(() => unavailable(campaign.exclude(['f']), /too busy/))),
  );
  expect(await slow).toMatchObject({ rowCount: 1 });
  await ok(campaign.exclude(['f']), 201);
});

test('while Postgres is read-only, reads work and /readyz says no; afterwards no read-only connection is left', async () => {
  // PgBouncer would keep its own read-only connections.
  const url = await createDatabase(undefined, { isPooled: false });
  const { api, service } = await start({ DATABASE_URL: url, KHOP_POOL_SIZE: '10' });
  const campaign = await halfPlayed(api, { answerWithinSeconds: 86_400 });
  const name = new URL(url).pathname.slice(1);
  const setReadOnly = (value) =>
    sql(process.env.KHOP_TEST_POSTGRES, `ALTER DATABASE ${name} SET default_transaction_read_only = ${value}`);

  await setReadOnly('on');
  await sql(
    asSuperuser(url),
    'SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = $1 AND pid <> pg_backend_pid()',
    [name],
  );
  await until(async () => /read-only/.test((await api.get('/readyz')).body.detail));
  await fillPool(api);
  await unavailable(campaign.exclude(['f']), /read-only/);
  await ok(campaign.get('/recommendations'));

  await setReadOnly('off');
  const { pool } = service.core.database;
  await until(async () => {
    // Every connection that the pool may have, at once.
    const clients = await Promise.all(range(1, pool.options.max).map(() => pool.connect()));
    const answers = await Promise.all(clients.map((client) => client.query('SHOW transaction_read_only')));
    for (const client of clients) client.release();
    return answers.every(({ rows }) => rows[0].transaction_read_only === 'off');
  }, LIMIT_MS);
  await ok(api.get('/readyz'));
  await Promise.all(range(1, 30).map((n) => ok(api.post('/v1/keys', { name: `key ${n}`, role: 'auditor' }), 201)));
  await ok(campaign.exclude(['f']), 201);
});

test('45 busy campaigns on 3 networks that evict each other never run out of connections', async () => {
  const { api } = await start({ KHOP_MEMORY_MIB: '1' });
  const networks = [];
  for (const seed of range(1, 3))
    networks.push(await ok(api.post('/v1/networks/sample', { userCount: 3000, seed }), 201));
  const campaigns = [];
  for (const n of range(1, 45)) {
    const [{ id: user }] = (await ok(api.get(`/v1/networks/${networks[n % 3].id}/users`, { limit: 1 }))).items;
    campaigns.push([await api.campaign(networks[n % 3]), user]);
  }
  await Promise.all(
    campaigns.map(async ([campaign, user]) => {
      for (const excluded of [true, false, true]) await ok(campaign.exclude([user], excluded), 201);
    }),
  );
  const [, cached] = /^khop_network_cache_bytes (\d+)/m.exec((await api.get('/metrics')).text);
  // Two of these networks would not fit in their half of the budget.
  expect(Number(cached)).toBeGreaterThan(2 ** 18);
});

// Only scripts/test-managed.mjs has a PgBouncer.
(process.env.KHOP_TEST_POOLER_PORT ? test : test.skip)(
  'behind a full PgBouncer, requests get 503 in time',
  async () => {
    const { api, logs, service } = await start({ KHOP_POOL_SIZE: '40' });
    const { pool } = service.core.database;
    const taken = [];
    try {
      // Of PgBouncer's 20, the listener has one. Those that jobs have in hand are taken once they come back.
      await until(async () => taken.push(...(await pool.connect().then(Array.of, () => []))) === 19);
      await Promise.all([unavailable(api.get('/readyz')), unavailable(api.get('/v1/networks'))]);
    } finally {
      for (const client of taken) client.release();
    }
    expect(logs.map(({ msg }) => msg)).toContainEqual(expect.stringMatching(/full pooler.*KHOP_POOL_SIZE/));
    await until(() => isReady(api));
  },
);
