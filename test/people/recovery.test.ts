// Erasure when things go wrong: a restore, a crash, and commands at the same moment.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { withClient } from '../../dist/db/connect.js';
import { runKhop, serveKhop } from '../../scripts/lib/khop.mjs';
import { createDatabase, withFolder } from '../../scripts/lib/postgres.mjs';
import { restored } from '../promises/restored.js';
import { Api, edges, ok, range, TestService, until, useService } from '../support/service.js';
import { backupOf, ended, erase, tablesHolding } from './traces.js';

const service = useService();
const { api } = service;

test('the ledger repeats the erasures on an older backup, without holding the ids', () =>
  withFolder(async (folder) => {
    const words = ['quentin', 'Quentin Ray', 'added_one', 'only_listed'];
    const campaign = await api.campaign(
      await api.network('quentin-bo', { users: [{ id: 'quentin', label: 'Quentin Ray' }] }),
    );
    await ok(
      campaign.outcome({ user: 'quentin', accepted: true, edges: edges('quentin+added_one'), unknown: 'add' }),
      201,
    );
    await ok(api.post(`${campaign.path}/corrections`, { version: 2, reason: 'Quentin Ray never answered' }), 201);
    await ok(api.post('/v1/exclusions', { users: ['only_listed'], excluded: true }), 201);
    const [backup, ledger] = ['older.khop', 'erasures.json'].map((name) => path.join(folder, name));
    fs.writeFileSync(backup, await backupOf(service));

    const here = { KHOP_URL: service.url };
    const { standIn } = JSON.parse((await runKhop(['erase', 'quentin', '--json'], here)).stdout);
    for (const user of ['added_one', 'only_listed']) await erase(api, user);
    expect(await runKhop(['erasures', 'export', ledger], here)).toMatchObject({ code: 0 });
    expect(fs.readFileSync(ledger, 'utf8')).not.toMatch(new RegExp(words.join('|')));

    const again = await (await restored({ backup })).start();
    try {
      const there = { KHOP_URL: again.url };
      expect(await tablesHolding(again, words)).toContain('events');
      expect(await runKhop(['erasures', 'export', ledger], there)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('3 erasures that this installation lacks'),
      });
      expect(await runKhop(['erasures', 'repeat', ledger], there)).toMatchObject({
        code: 0,
        stdout: expect.stringContaining(standIn),
      });
      expect(await tablesHolding(again, words)).toEqual([]);
      expect(await again.api.on(campaign).read('/verification')).toMatchObject({ ok: true, events: 4 });
      expect((await again.api.on(campaign).items('/events'))[1].data.user).toBe(standIn);
    } finally {
      await again.stop();
    }
  }));

test('an erasure that cannot be whole changes nothing, says why, and can be asked for again', async () => {
  const [first, newer] = [await api.network('ulrike-bo'), await api.network('a-b')];
  await service.sql('UPDATE networks SET format = 99 WHERE id = $1', [newer.id]);
  const failed = await ended(api, await ok(api.post('/v1/erasures', { user: 'ulrike' }), 202));
  expect(failed).toMatchObject({ status: 'failed', error: expect.stringContaining('newer khop') });
  expect(await tablesHolding(service, ['ulrike'])).toEqual(['network_chunks']);
  const logged = service.logs.splice(0).filter(({ level }) => level >= 50);
  expect(logged).toMatchObject([{ msg: 'an erasure failed', erasures: [failed.id] }]);

  await ok(api.delete(`/v1/networks/${newer.id}`), 204);
  expect((await erase(api, 'ulrike')).id).toBe(failed.id);
  await ok(api.get(`/v1/networks/${first.id}/users/${failed.standIn}`));
});

/**
 * Holds up an erasure at its last step, when all else is rewritten, for as long as `during` takes. Nothing but that
 * step is held, so neither does a sweep pass for the erasure, nor does it use up a connection that a command needs.
 */
function stalled(url, during) {
  return withClient(url, async (client) => {
    const table = (name) => `"${client.schema}".${name}`;
    const waiting = async (lock) => {
      const here = 'database = (SELECT oid FROM pg_database WHERE datname = current_database())';
      return (await client.query(`SELECT FROM pg_locks WHERE NOT granted AND ${here} AND ${lock}`)).rowCount;
    };
    await client.query(`
      CREATE OR REPLACE FUNCTION ${table('stall')}() RETURNS trigger LANGUAGE plpgsql SET lock_timeout = 0
        AS 'BEGIN PERFORM pg_advisory_xact_lock(7, 7); RETURN NEW; END';
      CREATE OR REPLACE TRIGGER stall BEFORE UPDATE ON ${table('erasures')}
        FOR EACH ROW WHEN (NEW.status = 'done') EXECUTE FUNCTION ${table('stall')}()`);
    await client.query('BEGIN; SELECT pg_advisory_xact_lock(7, 7)');
    return during({
      isStalled: () => waiting("locktype = 'advisory' AND classid = 7 AND objid = 7"),
      waitersFor: (names) => waiting(`relation IN (${names.map((name) => `'${table(name)}'::regclass`)})`),
    });
  });
}

test('an erasure that is killed halfway has changed nothing, and is finished by the next instance', async () => {
  const next = new TestService({ DATABASE_URL: await createDatabase() });
  const doomed = await serveKhop(next.env);
  const first = new Api(doomed);
  let campaign, erasure;
  try {
    campaign = await first.campaign(await first.network('victor-bo'));
    await ok(campaign.outcome({ user: 'victor', accepted: true, edges: edges('victor+bo') }), 201);
    await stalled(next.env.DATABASE_URL, async ({ isStalled }) => {
      erasure = await ok(first.post('/v1/erasures', { user: 'victor' }), 202);
      await until(isStalled);
      await doomed.stop('SIGKILL');
    });
  } finally {
    await doomed.stop('SIGKILL');
  }
  expect(await tablesHolding(next, [erasure.standIn])).toEqual(['erasures']);

  await next.start();
  try {
    expect(await ended(next.api, erasure)).toMatchObject({ status: 'done', changed: { events: 1 } });
    expect(await tablesHolding(next, ['victor'])).toEqual([]);
    expect(await next.api.on(campaign).read('/verification')).toMatchObject({ ok: true, events: 3 });
  } finally {
    await next.stop();
  }
});

test('commands that wait for an erasure, on another instance, do not write the person back', async () => {
  const other = await new TestService({ ...service.env, KHOP_POOL_SIZE: '12' }).start();
  try {
    const network = await api.network('wanda-a wanda-b wanda-c c-d');
    const [claiming, adding, listing] = await Promise.all(
      [network, await other.api.network('a-b'), network].map((each) => other.api.campaign(each)),
    );
    expect(await claiming.top()).toEqual(['wanda']);
    const [erasure, ...commands] = await stalled(service.env.DATABASE_URL, async ({ isStalled, waitersFor }) => {
      const erasure = await ok(api.post('/v1/erasures', { user: 'wanda' }), 202);
      await until(isStalled);
      const commands = [
        ok(claiming.invite({ count: 1 }).set('Idempotency-Key', 'claim'), 201),
        ok(adding.outcome({ user: 'a', accepted: true, edges: edges('a+wanda'), unknown: 'add' }), 201),
        other.api.network('wanda-z'),
        other.api.campaign(network),
        ok(other.api.post('/v1/exclusions', { users: ['wanda', 'z'], excluded: true }), 201),
        listing.exclude(['wanda']).then(({ body }) => body),
      ];
      const tables = ['campaigns', 'networks', 'shared_exclusion_changes'];
      const most = Math.min(commands.length, other.service.core.database.pool.options.max);
      await until(async () => (await waitersFor(tables)) >= most);
      return [erasure, ...commands];
    });
    const [claim, addition, , started, , exclusion] = await Promise.all(commands);
    await ended(api, erasure);
    expect(claim.event.data.users).toEqual(['c']);
    expect(addition.event.data.edges[0].target).toBe(erasure.standIn);
    expect(exclusion.code).toBe('unknown_user');
    expect(await tablesHolding(service, ['wanda'])).toEqual([]);
    for (const campaign of [claiming, adding, started])
      expect(await campaign.read('/verification')).toMatchObject({ ok: true });
  } finally {
    await other.stop();
  }
});

test('erasures and outcomes at the same time leave the totals true', async () => {
  const users = range(1, 12).map((n) => `racer_${n}_`);
  const campaign = await api.campaign(await api.network(users.map((user) => `hub-${user}`).join(' ')));
  await ok(campaign.outcome({ user: 'hub', accepted: true }), 201);
  const report = (user) => ok(campaign.outcome({ edges: edges(`hub+${user}`) }), 201);
  await Promise.all(users.flatMap((user, at) => (at % 3 ? report(user) : [erase(api, user), report(user)])));
  const erased = users.filter((_, at) => at % 3 === 0);
  expect(await tablesHolding(service, erased)).toEqual([]);
  expect(await campaign.read()).toMatchObject({ participantsByHop: [1, 12, 0] });
  expect(await campaign.read('/verification')).toMatchObject({ ok: true });
});
