// Real `khop` processes on loopback. `npm run soak` puts them through more.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { runKhop } from '../../scripts/lib/khop.mjs';
import { createDatabase, postmasterOf, sql } from '../../scripts/lib/postgres.mjs';
import { readLock } from '../../src/db/lock-file.js';
import { ok, range, refused, until } from '../support/service.js';
import { halfPlayed, someoneWaitsForLock, stateOf, useCleanUp, whileLocked } from './support.js';

const { folder, serve } = useCleanUp();
const sample = (api) => ok(api.post('/v1/networks/sample', { userCount: 120 }), 201);

test('the embedded database and the generated key outlive kill -9 of khop, and of Postgres', async () => {
  const env = { KHOP_DATA_DIR: path.join(folder, 'embedded'), KHOP_ADMIN_KEY: '' };
  const first = await serve(env);
  const keyFile = path.join(env.KHOP_DATA_DIR, 'admin-key');
  const key = fs.readFileSync(keyFile, 'utf8').trim();
  expect([fs.statSync(keyFile).mode & 0o777, first.stdout.includes(keyFile)]).toEqual([0o600, true]);
  const campaign = await halfPlayed(first.api.as(key));
  const before = await stateOf(campaign);

  await first.stop('SIGKILL');
  const second = await serve({ ...env, PORT: first.port });
  expect(await stateOf(campaign)).toEqual(before);

  const killed = postmasterOf(env.KHOP_DATA_DIR);
  process.kill(killed, 'SIGKILL');
  await until(async () => {
    const { isReady, pid } = readLock(path.join(env.KHOP_DATA_DIR, 'pgdata'));
    const { status } = await campaign.get();
    expect([200, 503]).toContain(status);
    return isReady && pid !== killed && status === 200;
  });
  expect(await stateOf(campaign)).toEqual(before);

  expect(await second.stop()).toBe(0);
  expect(fs.existsSync(path.join(env.KHOP_DATA_DIR, 'pgdata', 'postmaster.pid'))).toBe(false);
  expect(first.stdout + first.stderr + second.stdout + second.stderr).not.toContain(key);
});

test('two instances that start together on an empty database act as one', async () => {
  const DATABASE_URL = await createDatabase();
  const instances = await Promise.all([serve({ DATABASE_URL }), serve({ DATABASE_URL })]);
  const made = await instances[0].api.campaign(await sample(instances[1].api), { budget: 7 });
  const [one, two] = instances.map(({ api }) => api.on(made));
  const subscribers = await Promise.all([one.live(), two.live()]);

  const replies = await Promise.all(range(1, 30).map((n) => (n % 2 ? one : two).invite({ count: 1 })));
  const invited = replies.filter(({ status }) => status === 201).map(({ body }) => body.event.data.users[0]);
  expect([invited.length, new Set(invited).size]).toEqual([7, 7]);
  expect(replies.filter(({ body }) => body.code === 'budget_spent')).toHaveLength(23);

  const dropped = await sql(
    DATABASE_URL,
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name LIKE 'khop listener %' AND datname = current_database()",
  );
  expect(dropped).toHaveLength(2);
  await ok(one.correct(8), 201);
  await ok(two.outcome({ user: (await two.items('/invitations'))[0].user, accepted: true }), 201);
  expect(await stateOf(one)).toEqual(await stateOf(two));
  for (const subscriber of subscribers) {
    await subscriber.find('recommendations', ({ version }) => version === 10);
    expect(subscriber.versions()).toEqual(range(2, 10));
  }

  const { id, key } = await instances[0].api.makeKey('auditor');
  const watching = await instances[1].api.as(key).on(made).live();
  await ok(instances[0].api.delete(`/v1/keys/${id}`), 204);
  await refused(instances[1].api.as(key).get('/v1/me'), 401, 'unauthorized');
  expect(await watching.closed).toBe(4401);
});

test('on SIGTERM a request under way is finished, and sockets are told to come back', async () => {
  const DATABASE_URL = await createDatabase();
  const server = await serve({ DATABASE_URL });
  const campaign = await halfPlayed(server.api);
  const live = await campaign.live();
  const { underWay, exited } = await whileLocked(DATABASE_URL, 'SELECT FROM campaigns FOR UPDATE', async () => {
    const underWay = ok(campaign.exclude(['f']), 201);
    await someoneWaitsForLock(DATABASE_URL);
    const exited = server.stop();
    expect(await live.closed).toBe(1001);
    return { underWay, exited };
  });
  await underWay;
  expect(await exited).toBe(0);
});

test('a port in use, a wrong database and a changed migration each stop the start with a plain message', async () => {
  const DATABASE_URL = await createDatabase();
  const { port } = await serve({ DATABASE_URL });
  const fails = async (env, message) =>
    expect(await runKhop(['serve'], env)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  await fails({ DATABASE_URL, PORT: port }, /^khop: Port \d+ on 127.0.0.1 is in use/m);
  await fails({ DATABASE_URL: DATABASE_URL.replace('/khop_', '/missing_') }, /^khop: Postgres at .* does not exist/m);
  await sql(DATABASE_URL, "UPDATE _prisma_migrations SET checksum = 'other'");
  await fails({ DATABASE_URL }, /^khop: The migration \w+ differs/m);
});
