// The paper's experiments: node scripts/experiments.mjs FILE…
// NAME.acceptance.csv beside a file gives its acceptances. It prints tables, and draws into docs/images.
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import * as engine from '../dist/engine/index.js';
import { simulate } from '../dist/simulations/local.js';
import { plotRevenue } from '../dist/simulations/plot.js';
import { timePicks } from './bench/campaign.mjs';
import { readFiles } from './lib/networks.mjs';
import { heading, median, short, table } from './lib/report.mjs';

const [BUDGET, RUNS] = [30, 50];
const whole = (value) => Math.round(value).toLocaleString('en-US');
const timings = [];

heading(`Revenue after ${BUDGET} invitations: mean ± 95% interval of ${RUNS} runs`);
const row = table('Network', 'k', ...engine.STRATEGIES);
for (const file of process.argv.slice(2)) {
  const { dir, name } = path.parse(file);
  const graph = engine.createGraph(await readFiles(file, path.join(dir, `${name}.acceptance.csv`)));
  for (const k of [1, 2, 3]) {
    const revenuePerHop = [8, 6, 4, 2].slice(0, k + 1);
    const scenario = { graph, revenuePerHop, budget: BUDGET, wave: 1, seed: 1 };
    const results = await simulate(scenario, {
      strategies: [...engine.STRATEGIES],
      runs: RUNS,
      threads: availableParallelism(),
    });
    const plot = `images/${name}-k${k}.svg`;
    fs.writeFileSync(
      path.join('docs', plot),
      plotRevenue(results, `${name}, k = ${k}`, `R = (${revenuePerHop.join(', ')}), p = 0.5, ${RUNS} runs`),
    );
    row(
      name,
      `[${k}](${plot})`,
      ...results.map(({ curve }) => `${whole(curve.at(-1).mean)} ±${whole(curve.at(-1).ci95)}`),
    );
    const selection = (strategy) =>
      median([0, 1, 2, 3, 4].map((seed) => timePicks(engine, graph, { revenuePerHop, strategy }, BUDGET, { seed })));
    timings.push([name, k, selection('algorithm2'), selection('monte-carlo')]);
  }
}

heading(`Time to select ${BUDGET} invitations`);
const timeRow = table('Network', 'k', 'algorithm2 (ms)', 'monte-carlo (ms)', 'Ratio');
for (const [name, k, algorithm2, monteCarlo] of timings)
  timeRow(name, k, short(algorithm2), short(monteCarlo), short(monteCarlo / algorithm2));
