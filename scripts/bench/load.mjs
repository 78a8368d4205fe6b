import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { Database } from '../../dist/db/database.js';
import { ADMIN_KEY, until } from '../lib/khop.mjs';
import { heading, median, quantile, short, table } from '../lib/report.mjs';
import { isTrial, smallCampaigns, withServer } from './server.mjs';

const many = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));

/** How many times a second the tasks finish, each run over and over at the same time. */
async function rateOf(tasks, ms) {
  const start = performance.now();
  let count = 0;
  await many(tasks.length, async (index) => {
    for (; performance.now() - start < ms; count++) await tasks[index]();
  });
  return (1000 * count) / (performance.now() - start);
}

/** Lock, insert, update and notify through Prisma's models, on khop's own tables. */
function bareTransaction({ prisma }, id) {
  return () =>
    prisma.$transaction(async (tx) => {
      const [{ version }] =
        await tx.$queryRaw`SELECT version + 1 AS version FROM campaigns WHERE id = ${id}::uuid FOR UPDATE`;
      const event = {
        campaignId: id,
        version,
        type: 'bare',
        at: new Date(),
        actor: 'bench',
        data: {},
        revenue: 0,
        hash: '',
        format: 1,
      };
      await tx.event.createMany({ data: [event] });
      await tx.campaign.updateMany({ where: { id }, data: { version } });
      await tx.$executeRaw`SELECT pg_notify('bare', ${id})`;
    });
}

export function benchThroughput(users) {
  const [turns, turnMs] = isTrial(users) ? [3, 100] : [7, 2000];
  return withServer(async ({ khop, call, databaseUrl }) => {
    const start = await smallCampaigns(khop, Math.min(users, 10_000));
    const database = new Database(databaseUrl, 10, 'public');
    heading('Recording an outcome of one edge with an idempotency key, each client on a campaign of its own');
    const row = table('Clients', 'Bare Prisma transaction (/s)', 'khop over REST (/s)', 'Ratio');
    for (const clients of [1, 8]) {
      const campaigns = () => many(clients, start);
      const ways = [
        (await campaigns()).map(({ id }) => bareTransaction(database, id)),
        (await campaigns()).map(
          ({ path, outcome }) =>
            () =>
              call(`${path}/outcomes`, outcome()),
        ),
      ];
      const rates = ways.map(() => []);
      // In turns, and the first two turns only warm up.
      for (let turn = 0; turn < turns; turn++)
        for (const [way, tasks] of ways.entries()) rates[way].push(await rateOf(tasks, turnMs));
      const [bare, rest] = rates.map((values) => median(values.slice(2)));
      row(clients, short(bare), short(rest), short(rest / bare));
    }
    await database.close();
  });
}

export function benchSubscribers(users) {
  const [CAMPAIGNS, EACH, SECONDS] = isTrial(users) ? [3, 2, 2] : [100, 10, 20];
  return withServer(async ({ server, khop, call }) => {
    const campaigns = await many(CAMPAIGNS, await smallCampaigns(khop, 1000));
    const delays = { event: [], recommendations: [] };
    const subscribers = [];
    for (const campaign of campaigns) {
      campaign.sentAt = new Map();
      subscribers.push(...(await many(EACH, () => subscribe(server.url, campaign, delays))));
    }
    await until(() => subscribers.every(({ advisedAt }) => advisedAt === 1));

    const start = performance.now();
    await many(CAMPAIGNS, async (index) => {
      const { path, outcome, sentAt } = campaigns[index];
      for (let second = 0; second < SECONDS; second++) {
        await sleep(start + 1000 * (second + index / CAMPAIGNS) - performance.now());
        sentAt.set(second + 2, performance.now());
        await call(`${path}/outcomes`, outcome());
      }
    });
    const rate = (CAMPAIGNS * SECONDS * 1000) / (performance.now() - start);
    await until(() => subscribers.every(({ advisedAt }) => advisedAt === SECONDS + 1));
    const whole = subscribers.filter(
      ({ versions }) => versions.length === SECONDS && versions.every((version, at) => version === at + 2),
    );
    for (const { socket } of subscribers) socket.close();

    heading(`${subscribers.length.toLocaleString('en-US')} subscribers over ${CAMPAIGNS} campaigns`);
    console.log(
      `At ${short(rate)} outcomes a second for ${SECONDS} s, ${short(whole.length)} subscribers got every event in order.\n`,
    );
    const row = table('From sending the outcome to', 'Median (ms)', 'p99 (ms)');
    for (const [name, times] of Object.entries(delays))
      row(`its ${name}`, short(median(times)), short(quantile(times, 0.99)));
  });
}

function subscribe(url, { path, sentAt }, delays) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}${path}/live`, {
    headers: { Authorization: `Bearer ${ADMIN_KEY}` },
  });
  const subscriber = { socket, versions: [], advisedAt: 0 };
  socket.on('message', (data) => {
    const { type, event, version = event?.version } = JSON.parse(data);
    if (type === 'event') subscriber.versions.push(version);
    if (type === 'recommendations') subscriber.advisedAt = version;
    if (sentAt.has(version)) delays[type].push(performance.now() - sentAt.get(version));
  });
  return new Promise((resolve, reject) => socket.once('open', () => resolve(subscriber)).once('error', reject));
}
