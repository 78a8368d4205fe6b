// A Postgres that someone else has set up. scripts/test-managed.mjs runs all the service's tests on one.
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { runKhop } from '../../scripts/lib/khop.mjs';
import { asSuperuser, createDatabase, sql } from '../../scripts/lib/postgres.mjs';
import { addressOf } from '../../src/db/address.js';
import { withClient } from '../../src/db/connect.js';
import { applyMigrations, migrationNames } from '../../src/db/migrate.js';
import { edges, ok, range, refused, until } from '../support/service.js';
import { halfPlayed, sessionsWhere, someoneWaitsForLock, stateOf, useCleanUp, whileLocked } from './support.js';

const { folder, start, serve } = useCleanUp();
const awkward = (options) => createDatabase(undefined, { isAwkward: true, ...options });
const withQuery = (url, query) => `${url}${url.includes('?') ? '&' : '?'}${query}`;
const schemasWith = async (url, table) =>
  (await sql(url, 'SELECT schemaname FROM pg_tables WHERE tablename = $1 ORDER BY 1', [table])).map(
    ({ schemaname }) => schemaname,
  );

async function expectJobsToRun(api) {
  const campaign = await api.campaign(await api.network('a-b b-c'), { answerWithinSeconds: 1 });
  await ok(campaign.invite(['a']), 201);
  const { id } = await ok(api.post('/v1/simulations', { campaignId: campaign.id, runs: 2 }), 202);
  await until(async () => (await ok(api.get(`/v1/simulations/${id}`))).results);
  await until(async () => (await campaign.items('/invitations'))[0].status === 'expired');
}

test('with awkward defaults and only a schema of its own, numbers and times are exact, and jobs run', async () => {
  const { api, env, service } = await start({ DATABASE_URL: await awkward() });
  const campaign = await api.campaign(await api.network('a-b'), { revenuePerHop: [0.2, 0.1] });
  await ok(campaign.outcome({ user: 'a', accepted: true, edges: edges('a+b') }), 201);
  const { revenue, createdAt } = await campaign.read();
  expect(revenue).toBe(0.2 + 0.1);
  expect(Math.abs(Date.parse(createdAt) - Date.now())).toBeLessThan(600_000);
  expect(await campaign.read('/verification')).toMatchObject({ ok: true });
  await expectJobsToRun(api);
  expect(await schemasWith(env.DATABASE_URL, 'events')).toEqual(['khop']);
  const { rows } = await service.core.database.pool.query(
    "SELECT current_setting('synchronous_commit') AS commit, current_setting('idle_session_timeout') AS idle",
  );
  expect(rows).toEqual([{ commit: 'on', idle: '0' }]);
});

test('two instances contend for one campaign without a failure, in 20 connections', async () => {
  const DATABASE_URL = await awkward();
  const instances = await Promise.all([1, 2].map(() => start({ DATABASE_URL, KHOP_POOL_SIZE: '10' })));
  const network = await ok(instances[0].api.post('/v1/networks/sample', { userCount: 120 }), 201);
  const campaigns = await Promise.all(range(1, 12).map(() => instances[0].api.campaign(network)));
  const claims = campaigns.flatMap((campaign) =>
    range(1, 4).map((n) => ok(instances[n % 2].api.on(campaign).invite({ count: 1 }), 201)),
  );
  await Promise.all(claims);
  for (const campaign of campaigns) expect(await campaign.read()).toMatchObject({ invitationsSent: 4 });
  const held = await sessionsWhere(DATABASE_URL, "application_name ~ '^khop (pool|listener) '");
  expect(held).toHaveLength(18);
});

test('two installations keep apart in two schemas of one database', async () => {
  const url = await createDatabase(undefined, { isAwkward: false });
  const [one, two] = await Promise.all(
    ['one', 'Two 2'].map((name) => start({ DATABASE_URL: withQuery(url, `schema=${encodeURIComponent(name)}`) })),
  );
  await Promise.all([expectJobsToRun(one.api), expectJobsToRun(two.api)]);
  for (const { api } of [one, two]) expect((await ok(api.get('/v1/campaigns'))).items).toHaveLength(1);
  expect(await schemasWith(url, '_private_jobs')).toEqual(['Two 2', 'one']);
});

test('tables in public stay in use when the role is later given a schema of its own', async () => {
  const service = await start({ DATABASE_URL: await createDatabase(undefined, { isAwkward: false }) });
  const campaign = await halfPlayed(service.api);
  await service.sql('CREATE SCHEMA AUTHORIZATION CURRENT_USER');
  await service.restart();
  await ok(campaign.get());
  expect(await schemasWith(service.env.DATABASE_URL, 'events')).toEqual(['public']);
});

test('a role that may make no tables is told what it needs', async () => {
  const DATABASE_URL = await awkward();
  await sql(asSuperuser(DATABASE_URL), 'DROP SCHEMA khop');
  expect(await runKhop(['serve'], { DATABASE_URL })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^khop: Postgres .* permission denied .* CREATE SCHEMA AUTHORIZATION \w+\.\n$/m),
  });
});

test("a backup, a restore and a migration outlast the host's time limits", async () => {
  const [from, into, old] = [await awkward(), await awkward(), await awkward()];
  const file = path.join(folder, 'patient.khop');
  const campaign = await halfPlayed((await start({ DATABASE_URL: from })).api);
  const { api } = await start({ DATABASE_URL: into });
  await withClient(old, (client) => applyMigrations(client, migrationNames().slice(0, 1)));
  async function heldUp(DATABASE_URL, table, work) {
    const { done } = await whileLocked(DATABASE_URL, `LOCK ${table}`, async () => {
      const done = work({ DATABASE_URL });
      await Promise.race([someoneWaitsForLock(DATABASE_URL), done]);
      await sleep(2500);
      return { done };
    });
    return done;
  }
  expect(await heldUp(from, 'network_chunks', (env) => runKhop(['backup', file], env))).toMatchObject({ code: 0 });
  expect(await heldUp(into, 'network_chunks', (env) => runKhop(['restore', file], env))).toMatchObject({ code: 0 });
  expect(await stateOf(api.on(campaign))).toEqual(await stateOf(campaign));
  await ok((await heldUp(old, '_prisma_migrations', serve)).api.get('/readyz'));
});

test.each(['57014', '55P03', '40001', '40P01', '53100'])('error %s is a 503, from any kind of query', async (code) => {
  const service = await start();
  const { api } = service;
  const campaign = await api.campaign(await api.network('a-b'));
  await service.sql(
    `CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE SQLSTATE '${code}'; END $$`,
  );
  for (const table of ['keys', 'events', 'networks'])
    await service.sql(`CREATE TRIGGER fail BEFORE INSERT ON ${table} EXECUTE FUNCTION fail()`);
  await refused(api.post('/v1/keys', { name: 'x', role: 'admin' }), 503, 'unavailable', /too busy/);
  await refused(campaign.exclude(['a']), 503, 'unavailable');
  await refused(api.post('/v1/networks/sample', { userCount: 100 }), 503, 'unavailable');
});

// Only scripts/test-managed.mjs has a PgBouncer.
(process.env.KHOP_TEST_POOLER_PORT ? test : test.skip)('a pooler in transaction mode is refused by name', async () => {
  const DATABASE_URL = (await awkward()).replace(/\/khop_\w+/, '/by_transaction');
  for (const command of [['serve'], ['backup', path.join(folder, 'never.khop')]])
    expect(await runKhop(command, { DATABASE_URL })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^khop: DATABASE_URL leads to a pooler in transaction mode/m),
    });
});

describe('sslmode', () => {
  const url = 'postgresql://khop:secret@db/khop';
  const checks = (query, env = {}) => {
    const { ssl } = addressOf(`${url}?${query}`, env).config;
    if (!ssl) return 'no TLS';
    return ssl.rejectUnauthorized === false ? 'nothing' : ssl.checkServerIdentity ? 'authority' : 'authority and name';
  };

  test.each([
    ['', {}, 'no TLS'],
    ['sslmode=require', {}, 'nothing'],
    ['sslmode=no-verify', {}, 'nothing'],
    ['', { PGSSLMODE: 'require' }, 'nothing'],
    ['sslmode=disable', { PGSSLMODE: 'require' }, 'no TLS'],
    ['sslmode=require&sslrootcert=LICENSE', {}, 'authority'],
    ['sslmode=verify-ca', { PGSSLROOTCERT: 'LICENSE' }, 'authority'],
    ['sslmode=verify-ca', {}, 'authority and name'],
    ['sslmode=verify-full', {}, 'authority and name'],
    ['sslrootcert=system', {}, 'authority and name'],
  ])('?%s with %j checks %s', (query, env, checked) => expect(checks(query, env)).toBe(checked));

  test('a wrong mode and a missing file are named', () => {
    expect(() => checks('sslmode=on')).toThrow(/^sslmode must be .* it is "on"/);
    expect(() => checks('sslrootcert=missing.pem')).toThrow(/^The sslrootcert of DATABASE_URL cannot be read/);
  });

  // Only the Postgres of scripts/test-managed.mjs has TLS.
  const certificate = process.env.KHOP_TEST_CERTIFICATE;
  (certificate ? test : test.skip)('each failure of TLS names its remedy, and the remedy works', async () => {
    const base = (await awkward({ isPooled: false })).split('?')[0];
    const connect = (query, at = base) => sql(`${at}?${query}`, 'SELECT');
    const failure = (query) => withClient(`${base}?${query}`, async () => {}).catch(({ message }) => message);
    expect(await failure('')).toMatch(/add sslmode=verify-full or sslmode=require/);
    expect(await failure('sslmode=verify-full')).toMatch(/Add sslrootcert=FILE/);
    expect(await failure(`sslmode=verify-full&sslrootcert=${certificate}`)).toMatch(
      /host name that its certificate has/,
    );
    await connect('sslmode=require');
    expect(await failure('ssl=true')).toMatch(/Add sslrootcert=FILE.*or sslmode=require/);
    await connect('ssl=true&sslmode=require');
    await connect(`sslmode=verify-ca&sslrootcert=${certificate}`);
    await connect(`sslmode=verify-full&sslrootcert=${certificate}`, base.replace('127.0.0.1', 'localhost'));
  });
});
