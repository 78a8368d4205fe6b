// Real `khop` processes on loopback. `npm run soak` puts them through more.
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { pipeline } from 'node:stream';
import { afterAll, afterEach, expect, test } from '@jest/globals';
import { runKhop, serveKhop } from '../../scripts/lib/khop.mjs';
import { createDatabase, makeFolder, postmasterOf, removeFolder, sql } from '../../scripts/lib/postgres.mjs';
import { Api, edges, ok, range, refused, until } from '../support/service.js';

const folder = makeFolder();
const servers = [];
afterEach(() => Promise.all(servers.splice(0).map((server) => server.stop())));
afterAll(() => removeFolder(folder));

async function serve(env) {
  const server = await serveKhop(env);
  servers.push(server);
  return Object.assign(server, { api: new Api(server) });
}

const sample = (api) => ok(api.post('/v1/networks/sample', { userCount: 120 }), 201);
const stateOf = (campaign) =>
  Promise.all(
    ['', '/invitations', '/participants', '/edges', '/recommendations?limit=3', '/events'].map((route) =>
      campaign.read(route),
    ),
  );

async function halfPlayed(api, terms) {
  const campaign = await api.campaign(await api.network('a-b b-c c-d d-e e-f f-a b-e'), terms);
  await ok(campaign.invite({ count: 2 }), 201);
  await ok(campaign.outcome({ user: 'b', accepted: true, edges: edges('b+c b-a') }), 201);
  return campaign;
}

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

  process.kill(postmasterOf(env.KHOP_DATA_DIR), 'SIGKILL');
  await until(async () => (await campaign.get()).status !== 200);
  await until(async () => {
    const { status } = await campaign.get();
    expect([200, 503]).toContain(status);
    return status === 200;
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

test('a Postgres that goes silent gives 503, and is used again when it is back', async () => {
  const postgres = new URL(await createDatabase());
  const links = [];
  let isSilent = false;
  const relay = net.createServer((client) => {
    const upstream = net.connect(Number(postgres.port), postgres.hostname);
    links.push(upstream);
    if (isSilent) upstream.cork();
    pipeline(client, upstream, client, () => {});
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  const server = await serve({ DATABASE_URL: Object.assign(new URL(postgres), { port: relay.address().port }).href });
  await Promise.all(range(1, 8).map(() => ok(server.api.get('/readyz'))));
  isSilent = true;
  for (const link of links) link.cork();
  await Promise.all(['/readyz', '/v1/networks'].map((route) => refused(server.api.get(route), 503, 'unavailable')));
  isSilent = false;
  for (const link of links) link.uncork();
  await ok(server.api.get('/v1/networks'));
  await server.stop();
  relay.close();
});

test('on SIGTERM a request under way is finished, and sockets are told to come back', async () => {
  const DATABASE_URL = await createDatabase();
  const server = await serve({ DATABASE_URL });
  const campaign = await halfPlayed(server.api);
  const live = await campaign.live();
  const isAny = async (condition) =>
    (await sql(DATABASE_URL, `SELECT FROM pg_stat_activity WHERE datname = current_database() AND ${condition}`))
      .length > 0;
  const holding = sql(DATABASE_URL, 'BEGIN; SELECT FROM campaigns FOR UPDATE; SELECT pg_sleep(60)').catch(() => {});
  await until(() => isAny("wait_event = 'PgSleep'"));
  const underWay = ok(campaign.exclude(['f']), 201);
  await until(() => isAny("wait_event_type = 'Lock'"));
  const exited = server.stop();
  expect(await live.closed).toBe(1001);
  await sql(
    DATABASE_URL,
    "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()",
  );
  await Promise.all([underWay, holding]);
  expect(await exited).toBe(0);
});

test('a backup, taken while khop serves and restored into an empty installation, verifies and recommends the same', async () => {
  const [from, into] = [{ DATABASE_URL: await createDatabase() }, { KHOP_DATA_DIR: path.join(folder, 'restored') }];
  const file = path.join(folder, 'backup.khop');
  const { api } = await serve(from);
  const campaign = await halfPlayed(api, { name: 'tab\\t \\. é', answerWithinSeconds: 86_400 });
  const { key } = await api.makeKey('auditor');
  expect(await runKhop(['backup', file], from)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1 campaign and 3 events'),
  });

  const bytes = fs.readFileSync(file);
  for (const damaged of [bytes.subarray(0, -4), Buffer.from('no backup')]) {
    fs.writeFileSync(`${file}.damaged`, damaged);
    expect(await runKhop(['restore', `${file}.damaged`], into)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Nothing was restored'),
    });
  }
  expect(await runKhop(['restore', file], from)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has networks already'),
  });
  expect((await runKhop(['restore', file], into)).code).toBe(0);

  const restored = (await serve(into)).api.as(key).on(campaign);
  expect(await stateOf(restored)).toEqual(await stateOf(campaign));
  expect(await restored.read('/verification')).toEqual({ ...(await campaign.read('/verification')), ok: true });
  expect((await runKhop(['backup', `${file}.2`], into)).code).toBe(0);
  await ok(restored.get());
});

test('a port in use, a wrong database and a changed migration each stop the start with a plain message', async () => {
  const DATABASE_URL = await createDatabase();
  const { port } = await serve({ DATABASE_URL });
  const fails = async (env, message) =>
    expect(await runKhop(['serve'], env)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  await fails({ DATABASE_URL, PORT: port }, /^khop: Port \d+ on 127.0.0.1 is in use/);
  await fails({ DATABASE_URL: `${DATABASE_URL}_missing` }, /^khop: Postgres at .* does not exist/);
  await sql(DATABASE_URL, "UPDATE _prisma_migrations SET checksum = 'other'");
  await fails({ DATABASE_URL }, /^khop: The migration \w+ differs/);
});
