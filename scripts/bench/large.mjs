// A large network through the real server: its import, and what others feel meanwhile.
import fs from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import copy from 'pg-copy-streams';
import { withClient } from '../../dist/db/connect.js';
import { createRandom, generatePreferential } from '../../dist/engine/index.js';
import { fileOf, writeCsv } from '../lib/networks.mjs';
import { heading, median, peakMegabytes, quantile, short, table, timed } from '../lib/report.mjs';
import { isTrial, probeDuring, smallCampaigns, withServer } from './server.mjs';

export async function benchLarge(users) {
  const network = generatePreferential({ users, edgesPerUser: 10 });
  const { sources, targets, acceptance } = network;
  heading(`Import of a CSV with ${sources.length.toLocaleString('en-US')} edges`);
  const row = table(
    'Rows',
    'MB',
    'COPY (s)',
    'khop (s)',
    'Ratio',
    "Server's peak (MB)",
    'Other requests, p99 and worst (ms)',
  );
  const random = createRandom(1);
  const shapes = {
    '`17,4,0.25`': (edge) => `${sources[edge]},${targets[edge]},${random().toFixed(2)}`,
    '`user_17,user_4,0.2512345678901234`': (edge) => `user_${sources[edge]},user_${targets[edge]},${random()}`,
  };
  for (const [shape, cells] of Object.entries(shapes)) {
    await withServer(async (bench) =>
      row(
        shape,
        ...(await timeImport(
          bench,
          writeCsv(path.join(bench.folder, 'edges.csv'), 'source,target,probability', sources.length, cells),
        )),
      ),
    );
  }

  await withServer(async (bench) => {
    const edges = writeCsv(
      path.join(bench.folder, 'edges.csv'),
      'source,target',
      sources.length,
      (edge) => `${sources[edge]},${targets[edge]}`,
    );
    const table = writeCsv(
      path.join(bench.folder, 'users.csv'),
      'id,acceptance',
      users,
      (user) => `${user},${acceptance[user]}`,
    );
    const { id } = await bench.khop.createNetwork({ edges: await fileOf(edges), users: await fileOf(table) });
    await timeNeighbours(bench, id, isTrial(users) ? 200 : 8000);
  });
}

async function timeImport({ server, khop, databaseUrl, call }, file) {
  const copyMs = await withClient(databaseUrl, async (client) => {
    await client.query('CREATE TABLE bare (source text, target text, probability float8)');
    const stream = () => client.query(copy.from('COPY bare FROM STDIN (FORMAT csv, HEADER)'));
    const ms = await timed(() => pipeline(fs.createReadStream(file, { highWaterMark: 1 << 20 }), stream()));
    await client.query('DROP TABLE bare');
    await client.query('CHECKPOINT');
    return ms;
  });
  const edges = await fileOf(file);
  const importing = timed(() => khop.createNetwork({ edges }));
  const others = await probeDuring(importing, () => call('/v1/networks'), 50);
  const ms = await importing;
  return [
    ...[edges.size / 1e6, copyMs / 1000, ms / 1000, ms / copyMs, peakMegabytes(server.pid)].map(short),
    `${short(quantile(others, 0.99))}, ${short(Math.max(...others))}`,
  ];
}

async function timeNeighbours({ khop, call }, networkId, ms) {
  const small = await (await smallCampaigns(khop, 2000))();
  const probe = () => call(`${small.path}/outcomes`, small.outcome()).then(() => call(`${small.path}/recommendations`));
  await probeDuring(sleep(ms / 3), probe);
  const quiet = await probeDuring(sleep(ms), probe);
  async function compute() {
    for (const start = performance.now(); performance.now() - start < ms;) {
      const { id } = await khop.createCampaign({ networkId, name: 'heavy', budget: 50, revenuePerHop: [8, 6, 4, 2] });
      await khop.getRecommendations({ id, limit: 5 });
    }
  }
  const busy = await probeDuring(compute(), probe);
  heading("A small campaign's outcome and next recommendation, beside the large one at k = 3");
  const row = table('', 'Median (ms)', 'p99 (ms)');
  const figures = (times) => [median(times), quantile(times, 0.99)];
  row('Quiet', ...figures(quiet).map(short));
  row('While the large one is computed', ...figures(busy).map(short));
  row('Ratio', ...figures(busy).map((value, column) => short(value / figures(quiet)[column])));
}
