import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { Advisor, createGraph, generateClustered, generatePreferential } from '../../dist/engine/index.js';
import { uniformGraph } from '../lib/networks.mjs';
import { heading, median, short, table } from '../lib/report.mjs';
import { INVITATIONS, timeCampaign } from './campaign.mjs';
import { plainOnEmpty, timeSweep } from './sweep.mjs';

const CASES = [
  { strategy: 'algorithm2', k: 2, p: 0.5 },
  { strategy: 'refined', k: 2, p: 0.5 },
  { strategy: 'algorithm2', k: 2, p: 0.1 },
  { strategy: 'algorithm2', k: 3, p: 0.5 },
  { strategy: 'algorithm2', k: 3, p: 0.1 },
  { strategy: 'refined', k: 3, p: 0.1 },
];

/** The unit must compute what the engine does. */
function checkUnit(graph, revenuePerHop) {
  const [{ user, gain }] = new Advisor(graph, { revenuePerHop }).gainsOf([0]);
  const plain = plainOnEmpty(graph, revenuePerHop)(user);
  if (Math.abs(plain - gain) > 1e-9 * gain) throw new Error(`the plain gain is ${plain}, and the engine's ${gain}`);
}

export async function benchSelection(files, users) {
  const generated = (generate, options) => (probability) => createGraph(generate({ ...options, probability }));
  const networks =
    files.length > 0
      ? files.map((file) => [path.basename(file), (probability) => uniformGraph(file, probability)])
      : [
          ['clustered', generated(generateClustered, { users: 3000, edgesPerUser: 24 })],
          ['preferential', generated(generatePreferential, { users, edgesPerUser: 10 })],
        ];
  for (const [name, graphAt] of networks) {
    const graphs = { 0.5: await graphAt(0.5), 0.1: await graphAt(0.1) };
    const { userCount, edgeCount } = graphs[0.5];
    heading(
      `Selection of ${INVITATIONS} on ${name}: ${userCount.toLocaleString('en-US')} users, ${edgeCount.toLocaleString('en-US')} edges`,
    );
    const row = table(
      'Strategy',
      'k',
      'p',
      'Sweep (ms)',
      'Selection (ms)',
      'Sweeps',
      'With recording',
      'Gains computed',
    );
    for (const { strategy, k, p } of CASES) {
      const [graph, revenuePerHop] = [graphs[p], [8, 6, 4, 2].slice(0, k + 1)];
      checkUnit(graph, revenuePerHop);
      const sweep = await timeSweep(graph, revenuePerHop);
      // The first campaigns warm the compiler, as the sweep's first sample does.
      const runs = [];
      for (const start = performance.now(); runs.length < 15 && performance.now() - start < 10_000;) {
        runs.push(timeCampaign(graph, { revenuePerHop, strategy }, runs.length));
      }
      const middle = (figure) => median(runs.slice(runs.length > 2 ? 1 : 0).map(figure));
      const selection = middle((run) => run.selection);
      const withRecording = middle((run) => run.selection + run.recording);
      row(
        strategy,
        k,
        p,
        short(sweep),
        short(selection),
        short(selection / sweep),
        short(withRecording / sweep),
        middle((run) => run.evaluations),
      );
    }
  }
}

export function benchScale(users) {
  const script = fileURLToPath(new URL('footprint.mjs', import.meta.url));
  const measure = (count) => {
    const runs = [1, 2, 3].map(() =>
      JSON.parse(execFileSync(process.execPath, ['--expose-gc', script, String(count)])),
    );
    return Object.fromEntries(Object.keys(runs[0]).map((name) => [name, median(runs.map((run) => run[name]))]));
  };
  heading('Scale: preferential attachment with 10 edges a user, each size in a fresh process');
  const sizes = [Math.round(users / 10), users];
  const [small, large] = sizes.map(measure);
  const row = table('', ...sizes.map((count) => `${count.toLocaleString('en-US')} users`), 'Ratio');
  const FIGURES = {
    'A pass (ms)': ({ pass }) => pass,
    "The process's first recommendation (ms)": ({ cold }) => cold,
    'The same in passes': ({ cold, pass }) => cold / pass,
    "A later campaign's first recommendation, in passes": ({ warm, pass }) => warm / pass,
    [`Selection of ${INVITATIONS} (ms)`]: ({ selection }) => selection,
    'Peak memory (MB)': ({ megabytes }) => megabytes,
  };
  for (const [name, of] of Object.entries(FIGURES)) {
    row(name, short(of(small)), short(of(large)), name.includes('passes') ? '' : short(of(large) / of(small)));
  }
}
