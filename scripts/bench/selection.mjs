import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import * as engine from '../../dist/engine/index.js';
import { readFiles } from '../lib/networks.mjs';
import { heading, median, short, table } from '../lib/report.mjs';
import { ANSWERS, timeAnswers, timePicks, timeWave, withDrawnProbabilities } from './campaign.mjs';
import { importReleased } from './released.mjs';
import { plainOnEmpty, timeSweep } from './sweep.mjs';

const count = (number) => number.toLocaleString('en-US');

/** The unit must compute what the engine does. */
function checkUnit(graph, revenuePerHop) {
  const [{ user, gain }] = new engine.Advisor(graph, { revenuePerHop }).gainsOf([0]);
  const plain = plainOnEmpty(graph, revenuePerHop)(user);
  if (Math.abs(plain - gain) > 1e-9 * gain) throw new Error(`the plain gain is ${plain}, and the engine's ${gain}`);
}

/** For each engine, in turns: the median of as many runs as fit in 15 s, up to nine. The first of several only warms up. */
function typical(engines, measure) {
  const rounds = [];
  for (const end = performance.now() + 15_000; rounds.length < 9 && performance.now() < end;)
    rounds.push(engines.map(measure));
  return engines.map((_, at) => median(rounds.slice(rounds.length > 1 ? 1 : 0).map((times) => times[at])));
}

/** One table. Each edge has its own probability, from 0 to 0.1, unless `probability` gives one for all. */
async function benchCase(released, name, network, { k, wave, probability }) {
  const graph = probability
    ? engine.createGraph({ ...network, probability: new Float64Array(network.sources.length).fill(probability) })
    : withDrawnProbabilities(engine, network);
  const options = { revenuePerHop: [8, 6, 4, 2].slice(0, k + 1) };
  checkUnit(graph, options.revenuePerHop);
  const sweep = await timeSweep(graph, options.revenuePerHop, { byProcessor: true });
  heading(
    `Selection on ${name}: ${count(graph.userCount)} users, ${count(graph.edgeCount)} edges, k = ${k}, ` +
      `p ${probability ? `= ${probability}` : 'from 0 to 0.1'}; a sweep takes ${short(sweep)} ms`,
  );
  const engines = released ? [engine, released] : [engine];
  const printRow = table('', 'Time (ms)', 'Sweeps', ...(released ? ['Released (ms)', 'Times as fast'] : []));
  const row = (label, [now, before]) =>
    printRow(label, short(now), short(now / sweep), ...(released ? [short(before), short(before / now)] : []));
  const timed = (label, measure) => {
    const times = typical(engines, measure);
    row(label, times);
    return times;
  };

  timed('The first recommendation', (each) => timeWave(each, graph, options, 1, 'recommend'));
  if (wave > 50) timed('50 picks, one at a time', (each) => timePicks(each, graph, options, 50));
  const single = timed(`${wave} picks, one at a time`, (each) => timePicks(each, graph, options, wave));
  const withGames = timed('The same, with writing their games into ψ', (each) =>
    timePicks(each, graph, options, wave, { withGames: true }),
  );
  const atOnce = timed(`A wave of ${wave} picks`, (each) => timeWave(each, graph, options, wave, 'pick'));
  timed(`A wave of ${count(2 * wave)} recommendations`, (each) =>
    timeWave(each, graph, options, 2 * wave, 'recommend'),
  );

  const pending = new engine.Advisor(graph, options).pick(wave).map(({ user }) => user);
  const answers = engines.map((each) => timeAnswers(each, graph, options, pending, 2));
  const of = (figure) => answers.map(figure);
  for (const kind of ANSWERS)
    row(
      `With ${wave} pending: ${kind} to top ten`,
      of((times) => times[kind]),
    );
  row(
    'The mean of those three',
    of((times) => ANSWERS.reduce((sum, kind) => sum + times[kind], 0) / ANSWERS.length),
  );
  row(
    'The top ten after a restart there',
    of((times) => times.restart),
  );

  const ratios = [];
  for (const end = performance.now() + 60_000; ratios.length < 7 && performance.now() < end;) {
    const [alone, whole, playing] = [
      timePicks(engine, graph, options, wave),
      timeWave(engine, graph, options, wave, 'pick'),
      timePicks(engine, graph, options, wave, { withGames: true }),
    ];
    ratios.push([whole / alone, whole / playing]);
  }
  const [strictly, playing] = [single, withGames].map((times, column) => {
    const now = short(median(ratios.map((round) => round[column])));
    return released ? `${now} (released: ${short(atOnce[1] / times[1])})` : now;
  });
  console.log(
    `\nThe wave over its picks one at a time, timed in turns: ${strictly}; with their games: ${playing}. ` +
      `Each is the median of ${ratios.length}.`,
  );
}

export async function benchSelection(files, users, releasedFolder) {
  const released = await importReleased(releasedFolder, 'engine/index.js');
  for (const file of files) {
    const data = await readFiles(file, undefined, { weights: 'ignore' });
    const network = { ...data, acceptance: data.acceptance.map(engine.createRandom(1)) };
    for (const options of [{ k: 2 }, { k: 3 }, { k: 2, probability: 0.5 }]) {
      await benchCase(released, path.basename(file), network, { ...options, wave: 20 });
    }
  }
  if (files.length > 0) return;
  const preferential = (size) => engine.generatePreferential({ users: Math.round(size), edgesPerUser: 10 });
  const name = 'preferential attachment';
  await benchCase(released, name, preferential(users), { k: 2, wave: Math.min(500, Math.round(users / 100)) });
  await benchCase(released, name, preferential(users / 10), { k: 3, wave: Math.min(50, Math.round(users / 200)) });
}

export function benchScale(users) {
  const script = fileURLToPath(new URL('footprint.mjs', import.meta.url));
  const measure = (size) => JSON.parse(execFileSync(process.execPath, ['--expose-gc', script, String(size)]));
  heading('Scale: preferential attachment with 10 edges a user, k = 2, each size in a fresh process');
  const sizes = [Math.round(users / 10), users];
  const [small, large] = sizes.map(measure);
  const row = table('', ...sizes.map((size) => `${count(size)} users`), 'Ratio');
  for (const name of Object.keys(small))
    row(name, short(small[name]), short(large[name]), short(large[name] / small[name]));
}
