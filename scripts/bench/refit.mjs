// A learning campaign on a large network with 20 attributes, through the real server.
import path from 'node:path';
import { createGraph, generatePreferential } from '../../dist/engine/index.js';
import { keyOf, uniformAt, uniformAtEdge } from '../../dist/engine/random.js';
import { sigmoid } from '../../dist/learning/logistic.js';
import { fileOf, writeCsv } from '../lib/networks.mjs';
import { heading, median, peakMegabytes, short, table, timed } from '../lib/report.mjs';
import { madeUpCells } from './learning-data.mjs';
import { joinLog } from './learning-worlds.mjs';
import { probeDuring, withServer, withServerOn } from './server.mjs';
import { timeSweep } from './sweep.mjs';

const revenuePerHop = [8, 6, 4];
const WAVES = 6;

export async function benchRefit(users) {
  const network = generatePreferential({ users, edgesPerUser: 10 });
  const { sources, targets } = network;
  const cells = madeUpCells(20);
  const names = cells.map((_, at) => `a${at + 1}`);
  // The first three attributes matter.
  const traits = [];
  const rowOf = (user) => {
    const row = cells.map((cell) => cell());
    traits[user] = { lean: 0.5 * Number(row[0]) - (row[1] === 'True'), group: row[2] };
    return [user, ...row].join(',');
  };
  const [answers, edges] = [keyOf(1, 1), keyOf(1, 2)];
  const world = {
    accepts: (user) => uniformAt(answers, user) < sigmoid(traits[user].lean),
    joins: (a, b) =>
      uniformAtEdge(edges, a, b) <
      sigmoid(-3 + (traits[a].lean + traits[b].lean) / 2 + (traits[a].group === traits[b].group)),
  };

  await withServer(async (bench) => {
    const write = (name, ...rest) => fileOf(writeCsv(path.join(bench.folder, name), ...rest));
    const { id: networkId } = await bench.khop.createNetwork({
      edges: await write('edges.csv', 'source,target', sources.length, (edge) => `${sources[edge]},${targets[edge]}`),
      users: await write('users.csv', `id,${names}`, users, rowOf),
      attributeColumns: names.join(','),
    });
    const graph = createGraph(network);
    const sweep = await timeSweep(graph, revenuePerHop);
    // Another process, so that its peak memory is not the import's.
    await withServerOn(bench, async ({ server, khop }) => {
      const { id } = await khop.createCampaign({
        networkId,
        name: 'learning',
        budget: 200,
        revenuePerHop,
        learn: true,
      });
      heading(`Refits on ${users.toLocaleString('en-US')} users with 20 attributes; a sweep takes ${short(sweep)} ms`);
      const row = table(
        'Answers',
        'Asked friends',
        'Until the next recommendation (ms)',
        'Sweeps',
        'Outcomes meanwhile, median and worst (ms)',
      );
      let spare = sources.length;
      const reportOne = () =>
        khop.recordOutcome({ id, edges: [{ source: sources[--spare], target: targets[spare], joined: true }] });
      for (let wave = 0; wave < WAVES; wave++) {
        await playWave(khop, id, world, graph);
        const advising = timed(() => khop.getRecommendations({ id }));
        const others = await probeDuring(advising, reportOne, 100);
        const { acceptance, joining } = await khop.getEstimates({ id });
        const meanwhile = `${short(median(others))}, ${short(Math.max(...others))}`;
        row(
          acceptance.outcomes,
          short(joining.outcomes),
          short(await advising),
          short((await advising) / sweep),
          meanwhile,
        );
      }
      console.log(`\nThe server's peak memory is ${short(peakMegabytes(server.pid))} MB.`);
    });
  });
}

async function playWave(khop, id, world, graph) {
  const { event } = await khop.invite({ id, count: 10 });
  for (const user of event.data.users) {
    const accepted = world.accepts(Number(user));
    const { sources, targets } = joinLog(world, graph, Number(user));
    const edges = accepted ? sources.map((source, at) => ({ source, target: targets[at], joined: true })) : [];
    await khop.recordOutcome({ id, user, accepted, edges, complete: accepted });
  }
}
