import { randomUUID } from 'node:crypto';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from '../../dist/client/index.js';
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

/** A campaign on a ring, and a function that gives a new one-edge outcome for it each time. */
export async function ringCampaign(khop, networkId, size) {
  const { id } = await khop.createCampaign({ networkId, name: 'ring', budget: size, revenuePerHop: [8, 6, 4] });
  let next = 0;
  const outcome = () => ({ edges: [{ source: next, target: ++next % size, joined: next % 2 === 0 }] });
  return { id, path: `/v1/campaigns/${id}`, outcome };
}

export async function ringNetwork(khop, size) {
  const rows = Array.from({ length: size }, (_, user) => `${user} ${(user + 1) % size}\n`);
  return (await khop.createNetwork({ edges: new File(rows, 'ring.txt') })).id;
}
