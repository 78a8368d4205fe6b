// A join log through the real server, at two sizes: time and memory must grow with the log, not faster.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGraph, createRandom, generatePreferential } from '../../dist/engine/index.js';
import { fileOf, writeCsv } from '../lib/networks.mjs';
import { heading, peakMegabytes, short, table, timed } from '../lib/report.mjs';
import { probeDuring, withServer, withServerOn } from './server.mjs';

const START = Date.UTC(2025, 2, 1);

/** A week of games: mostly friends, a fifth new players, and some repeats, walk-ins and joins past hop k. */
function playLog({ offsets, friends, userCount }, size) {
  const random = createRandom(size);
  const below = (count) => Math.floor(random() * count);
  const invitees = [...new Set(Array.from({ length: Math.ceil(size / 100) }, () => below(userCount)))];
  const rows = invitees.map((user) => [user, '']);
  const askers = [...invitees];
  while (rows.length < size) {
    const [draw, asker] = [random(), askers[Math.floor(random() ** 2 * askers.length)]];
    const friend = friends[offsets[asker] + below(offsets[asker + 1] - offsets[asker])];
    if (draw < 0.03) rows.push(rows[below(rows.length)]);
    else if (draw < 0.05) rows.push([`walker${rows.length}`, '']);
    else if (draw < 0.25) rows.push([`new${rows.length}`, asker]);
    else {
      rows.push([friend, asker]);
      if (draw < 0.4) askers.push(friend);
    }
  }
  const timeOf = (row) => new Date(START + (row / size) * 7 * 86_400_000).toISOString().slice(0, 19);
  return { invitees, cells: (row) => `${rows[row][0]},${timeOf(row)},${rows[row][1]}` };
}

/** On Linux, starts a process's peak memory afresh from what it holds now. */
function resetPeak(pid) {
  if (fs.existsSync(`/proc/${pid}/clear_refs`)) fs.writeFileSync(`/proc/${pid}/clear_refs`, '5');
  return peakMegabytes(pid);
}

async function timeLog({ khop, call, server, folder }, networkId, graph, size) {
  async function prepare(rows) {
    const { invitees, cells } = playLog(graph, rows);
    const terms = { networkId, name: 'joins', budget: rows, revenuePerHop: [8, 6, 4], strategy: 'max-degree' };
    const { id } = await khop.createCampaign(terms);
    await khop.invite({ id, users: invitees });
    const file = writeCsv(path.join(folder, `joins-${id}.csv`), 'player_id,joined_at,referrer_id', rows, cells);
    return { id, outcomes: await fileOf(file), unknown: 'add', timeZone: 'Europe/Berlin', complete: true };
  }
  const [warmUp, input] = [await prepare(100), await prepare(size)];
  await sleep(1000);
  await khop.importOutcomes(warmUp);

  const before = resetPeak(server.pid);
  let result, ms;
  const importing = timed(async () => (result = await khop.importOutcomes(input))).then((took) => (ms = took));
  const waits = await probeDuring(importing, () => call('/healthz'));
  const megabytes = peakMegabytes(server.pid) - before;
  if (result.totals.rows !== size) throw new Error(`${result.totals.rows} of ${size} rows were accounted for`);
  const undo = await timed(() =>
    khop.correct({ id: input.id, version: result.firstVersion, reason: 'benchmark', wholeImport: true }),
  );
  return [size, ms / 1000, megabytes, Math.max(...waits), undo / 1000];
}

export function benchJoins(users) {
  return withServer(async (bench) => {
    const network = generatePreferential({ users, edgesPerUser: 10 });
    const { sources, targets } = network;
    const row = (edge) => `${sources[edge]},${targets[edge]}`;
    const edges = writeCsv(path.join(bench.folder, 'edges.csv'), 'source,target', sources.length, row);
    const { id } = await bench.khop.createNetwork({ edges: await fileOf(edges) });
    const graph = createGraph(network);

    heading(`Import of a join log, on ${users.toLocaleString('en-US')} users`);
    const print = table(
      'Rows',
      'Time (s)',
      'Memory above idle (MB)',
      'Longest wait of another request (ms)',
      'Undo (s)',
    );
    const runs = [];
    for (const size of [users / 100, users / 10].map(Math.round)) {
      // A new process for each, so that neither finds the heap grown by the other.
      runs.push(await withServerOn(bench, (fresh) => timeLog(fresh, id, graph, size)));
      print(...runs.at(-1).map(short));
    }
    print(...runs[1].map((value, column) => `×${short(value / runs[0][column])}`));
  });
}
