import { randomUUID } from 'node:crypto';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from '../../dist/client/index.js';
import { createRandom, generatePreferential } from '../../dist/engine/index.js';
import { ADMIN_KEY, serveKhop } from '../lib/khop.mjs';
import { withPostgres } from '../lib/postgres.mjs';
import { timed } from '../lib/report.mjs';

/** Runs `use` with a `khop serve` process on a throwaway Postgres. `main` is the CLI of another release. */
export function withServer(use, main) {
  return withPostgres(({ url, dataDir }) => withServerOn({ databaseUrl: url, folder: dataDir, main }, use));
}

export async function withServerOn({ databaseUrl, folder, main }, use) {
  const server = await serveKhop({ DATABASE_URL: databaseUrl, KHOP_GAIN_SECONDS: '600' }, { main });
  const agent = new http.Agent({ keepAlive: true });
  try {
    const khop = createClient({ url: server.url, key: ADMIN_KEY, retrySeconds: 0 });
    return await use({
      server,
      khop,
      databaseUrl,
      folder,
      main,
      call: (path, body) => call(agent, server.url + path, body),
    });
  } finally {
    agent.destroy();
    await server.stop();
  }
}

/** Lighter than `fetch`, which matters when the load is made on the server's own cores. Keyed, as the client is. */
export function call(agent, url, body) {
  return new Promise((resolve, reject) => {
    const headers = { Authorization: `Bearer ${ADMIN_KEY}`, ...(body && { 'Idempotency-Key': randomUUID() }) };
    const options = { agent, method: body ? 'POST' : 'GET', headers };
    const request = http.request(url, options, (response) => {
      let text = '';
      response.setEncoding('utf8').on('data', (piece) => (text += piece));
      response.on('end', () => (response.statusCode < 300 ? resolve(JSON.parse(text)) : reject(new Error(text))));
    });
    request.on('error', reject).end(body && JSON.stringify(body));
  });
}

/** The times of `probe`, sent over and over for as long as `work` takes. */
export async function probeDuring(work, probe, pauseMs = 5) {
  let isDone = false;
  const working = work.finally(() => (isDone = true));
  working.catch(() => {});
  const times = [];
  while (!isDone) {
    times.push(await timed(probe));
    await sleep(pauseMs);
  }
  await working;
  return times;
}

/** Below this many users a benchmark is run only to see that it works, so it cuts its rounds and waits short. */
export const isTrial = (users) => users < 100_000;

/** A network with hubs, and a probability from 0 to 0.1 for each edge. */
export function socialNetwork(users) {
  const network = generatePreferential({ users, edgesPerUser: 10 });
  const random = createRandom(1);
  return { ...network, probability: Float64Array.from(network.sources, () => Math.round(1000 * random()) / 10_000) };
}

/** A function that gives another outcome of one edge each time, spread over the network. */
export function outcomesOn({ sources, targets }) {
  let count = 0;
  return () => {
    const edge = (++count * 1_000_003) % sources.length;
    return { edges: [{ source: sources[edge], target: targets[edge], joined: edge % 2 === 0 }] };
  };
}

/** Stores a `socialNetwork`, and gives a function that starts a campaign on it. */
export async function smallCampaigns(khop, users) {
  const network = socialNetwork(users);
  const rows = Array.from(
    network.sources,
    (source, edge) => `${source},${network.targets[edge]},${network.probability[edge]}\n`,
  );
  const { id: networkId } = await khop.createNetwork({
    edges: new File(['source,target,probability\n', ...rows], 'small.csv'),
  });
  return async () => {
    const { id } = await khop.createCampaign({ networkId, name: 'small', budget: users, revenuePerHop: [8, 6, 4] });
    return { id, path: `/v1/campaigns/${id}`, outcome: outcomesOn(network) };
  };
}
