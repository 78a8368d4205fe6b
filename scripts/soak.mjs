// npm run soak: real processes on loopback, killed over and over while they are written to. It takes about 3 minutes.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from '../dist/client/index.js';
import { createRandom } from '../dist/engine/index.js';
import { ADMIN_KEY, serveKhop, spawnKhop, until } from './lib/khop.mjs';
import { createDatabase, postmasterOf, sql, withPostgres } from './lib/postgres.mjs';

const KILLS = { instance: 20, postgres: 5, listener: 2 };
const TAKEOVER_MS = 60_000;
const random = createRandom(1);
const oneOf = (values) => values[Math.floor(random() * values.length)];

setTimeout(() => assert.fail('the soak has not ended in 15 minutes'), 15 * 60_000).unref();

/** A client whose every try goes to either instance, as it would behind a load balancer. */
function balanced(ports) {
  const fetchAny = (url, options) => fetch(Object.assign(new URL(url), { port: oneOf(ports) }), options);
  return createClient({ url: `http://127.0.0.1:${ports[0]}`, key: ADMIN_KEY, retrySeconds: 120, fetch: fetchAny });
}

/** Claims, answers and now and then corrects. None of these is safe to repeat without its idempotency key. */
async function write(khop, id, acknowledged, signal) {
  while (!signal.aborted) {
    const { event } = await khop.invite({ id, count: 1 });
    const [user] = event.data.users;
    const { items } = await khop.listFriends({ id, user, limit: 3 });
    // Whether an edge joins depends on its ends alone, so that writers never contradict each other.
    const edges = items.map((friend) => ({
      source: user,
      target: friend.user,
      joined: (user.length + friend.user.length) % 2 === 0,
    }));
    const answer = await khop.recordOutcome({ id, user, accepted: random() < 0.5, edges });
    acknowledged.push(event, answer.event);
    if (random() < 0.03)
      acknowledged.push((await khop.correct({ id, version: answer.event.version, reason: 'soak' })).event);
    await sleep(20);
  }
}

async function soakWrites(DATABASE_URL, dataDir) {
  const instances = await Promise.all([1, 2].map(() => serveKhop({ DATABASE_URL })));
  const everyInstance = [...instances];
  const ports = instances.map(({ port }) => port);
  const khop = balanced(ports);
  const { id: networkId } = await khop.createSampleNetwork({ userCount: 20_000 });
  const stop = new AbortController();
  const campaigns = [];
  for (const name of ['one', 'two', 'three']) {
    const { id } = await khop.createCampaign({ networkId, name, budget: 20_000, revenuePerHop: [8, 6, 4] });
    const subscribers = instances.map(({ url }) => {
      const events = [];
      return {
        events,
        subscription: createClient({ url, key: ADMIN_KEY }).subscribe(id, {
          after: 0,
          limit: 1,
          onEvent: (event) => events.push(event),
        }),
      };
    });
    const acknowledged = [];
    campaigns.push({
      id,
      subscribers,
      acknowledged,
      writers: [1, 2, 3].map(() => write(khop, id, acknowledged, stop.signal)),
    });
  }
  const written = () => campaigns.reduce((sum, { acknowledged }) => sum + acknowledged.length, 0);

  const FAULTS = {
    async instance() {
      const which = oneOf([0, 1]);
      await instances[which].stop('SIGKILL');
      everyInstance.push((instances[which] = await serveKhop({ DATABASE_URL, PORT: ports[which] })));
    },
    async postgres() {
      const pid = postmasterOf(dataDir);
      process.kill(pid, 'SIGKILL');
      await until(() =>
        sql(DATABASE_URL, 'SELECT').then(
          () => postmasterOf(dataDir) !== pid,
          () => false,
        ),
      );
    },
    async listener() {
      const drop =
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name LIKE 'khop listener %'";
      await until(async () => (await sql(DATABASE_URL, drop)).length > 0);
    },
  };
  const plan = Object.entries(KILLS).flatMap(([fault, count]) =>
    Array.from({ length: count }, () => [random(), fault]),
  );
  for (const [, fault] of plan.sort(([a], [b]) => a - b)) {
    // Each fault strikes while writes are flowing.
    const before = written();
    await until(() => written() > before + 60);
    await FAULTS[fault]();
  }
  stop.abort();
  await Promise.all(campaigns.flatMap(({ writers }) => writers));

  for (const { id, subscribers, acknowledged } of campaigns) {
    const log = [];
    for await (const event of khop.all('listEvents', { id })) log.push(event);
    assert.deepEqual(
      log.slice(1),
      acknowledged.toSorted((a, b) => a.version - b.version),
    );
    assert.deepEqual(await khop.verifyCampaign({ id }), { ok: true, events: log.length, head: log.at(-1).hash });
    for (const { events, subscription } of subscribers) {
      await until(() => events.length >= log.length);
      subscription.close();
      assert.deepEqual(events, log);
    }
  }
  assert.deepEqual(await Promise.all(instances.map((instance) => instance.stop())), [0, 0]);
  assert.deepEqual(
    everyInstance.flatMap(({ stderr }) => stderr.match(/.*"level":"error".*/g) ?? []),
    [],
  );
  console.log(
    `ok: through ${KILLS.instance} kills of an instance, ${KILLS.postgres} of Postgres and ${KILLS.listener} dropped LISTENs, the logs hold ` +
      `exactly the ${written()} acknowledged events, they verify, and all ${2 * campaigns.length} subscribers saw each in order`,
  );
}

async function soakWorkers(DATABASE_URL) {
  const server = await serveKhop({ DATABASE_URL, KHOP_SIMULATION_THREADS: '0' });
  const khop = createClient({ url: server.url, key: ADMIN_KEY });
  const workers = [1, 2].map(() => spawnKhop(['worker', '--threads', '1'], { DATABASE_URL }));
  await Promise.all(workers.map((worker) => worker.printed(/working/)));
  const { id: networkId } = await khop.createSampleNetwork({ userCount: 2000 });
  const plan = { networkId, revenuePerHop: [8, 6, 4], budget: 30, runs: 2400, strategies: ['algorithm2'] };
  const finished = (id) => until(async () => (await sleep(200), (await khop.getSimulation({ id })).results), 300_000);
  const undisturbed = await finished((await khop.createSimulation(plan)).id);

  const { id } = await khop.createSimulation(plan);
  const parts = (condition) =>
    sql(DATABASE_URL, `SELECT FROM simulation_parts WHERE ${condition}`).then(({ length }) => length);
  await until(async () => (await parts('attempts > 0 AND revenues IS NULL')) === 2);
  await workers[0].stop('SIGKILL');
  const killedAt = performance.now();
  await until(() => parts('attempts > 1'), TAKEOVER_MS);
  const seconds = (performance.now() - killedAt) / 1000;
  assert.deepEqual(await finished(id), undisturbed);
  assert.deepEqual(await Promise.all([workers[1].stop(), server.stop()]), [0, 0]);
  console.log(
    `ok: two workers shared a simulation; ${seconds.toFixed(0)} s after one was killed the other took over its part, with the same results`,
  );
}

await withPostgres(async ({ url, dataDir }) => {
  await soakWrites(url, dataDir);
  await soakWorkers(await createDatabase(url));
});
