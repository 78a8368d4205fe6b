import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { GUESS_NOTE } from '../api/guess.js';
import { describeChances, pointAt } from '../api/simulations.js';
import { plural } from '../api/words.js';
import type { Client, InputOf, StrategyResult } from '../client/index.js';
import { createGraph, STRATEGIES, type Strategy } from '../engine/index.js';
import { plotRevenue } from '../simulations/plot.js';
import { EXIT, Failure } from './exit.js';
import { examples, revenue, strategies, whole, withNetworkOptions, type NetworkOptions } from './options.js';
import { fixed, Progress, show, table } from './output.js';
import { onCampaign, remoteCommand, type OnCampaign } from './remote.js';

/** Revenues that one simulation may hold in memory: 800 MB of them. */
const MOST_POINTS = 100e6;

interface RunOptions {
  budget?: number;
  runs: number;
  strategies?: Strategy[];
  wave: number;
  seed: number;
  plot?: string;
}

function withRunOptions(command: Command, defaultStrategies: string): Command {
  return command
    .option('--runs <n>', 'worlds to play', whole(1), 50)
    .option('--strategies <list>', `of ${STRATEGIES.join(', ')} (default: ${defaultStrategies})`, strategies)
    .option('--wave <n>', 'invitations sent before any is answered', whole(1), 1)
    .option('--seed <n>', 'one seed gives the same figures', whole(0), 1)
    .option('--plot <file.svg>', 'draw revenue over budget');
}

/** The mean at a few budgets, and the spread at the last. */
function describeResults(results: StrategyResult[]): string {
  const budget = results[0].curve.length;
  const earlier = [...new Set([0, 1, 2, 3].map((quarter) => Math.round((budget * quarter) / 4)))].filter(
    (at) => at < budget && (at > 0 || results[0].start),
  );
  // What a campaign has earned or in flight already is no strategy's doing.
  const before = pointAt(results[0], 0).mean;
  const best = Math.max(...results.map((result) => pointAt(result, budget).mean)) - before;
  return table(
    [
      'strategy',
      ...earlier.map((at) => `>after ${at}`),
      `>after ${budget}`,
      '>95% CI',
      '>sd',
      '>90% of runs',
      before > 0 ? '>adds, of best' : '>of best',
    ],
    results.map((result) => {
      const { mean, ci95, sd, low, high } = pointAt(result, budget);
      const spread = [`±${fixed(ci95)}`, fixed(sd), `${fixed(low, 0)} to ${fixed(high, 0)}`];
      return [
        result.strategy,
        ...earlier.map((at) => fixed(pointAt(result, at).mean)),
        fixed(mean),
        ...spread,
        best > 0 ? `${fixed((100 * (mean - before)) / best)}%` : '',
      ];
    }),
  );
}

function writePlot(file: string, results: StrategyResult[], title: string, setting: string, guessed: boolean): void {
  fs.writeFileSync(file, plotRevenue(results, title, guessed ? `A guess: ${setting}` : setting));
}

async function simulateFile(
  file: string,
  options: NetworkOptions & RunOptions & { revenue: number[]; budget: number; threads: number },
  command: Command,
) {
  const [{ isLocalGuess, readLocalNetwork }, { simulate }, { DEFAULT_STRATEGIES }] = await Promise.all([
    import('./local-network.js'),
    import('../simulations/local.js'),
    import('../simulations/runs.js'),
  ]);
  const { revenue: revenuePerHop, budget, runs, wave, seed, threads, plot, strategies = DEFAULT_STRATEGIES } = options;
  if (budget * runs * strategies.length > MOST_POINTS)
    throw new Failure(
      `budget × runs × strategies may be ${MOST_POINTS.toLocaleString('en-US')} at most. Lower one.`,
      EXIT.usage,
    );
  if (plot) fs.accessSync(path.dirname(plot), fs.constants.W_OK);
  const network = await readLocalNetwork(file, options);
  const graph = createGraph(network);
  const results = await Progress.during((progress) =>
    simulate(
      { graph, revenuePerHop, budget, wave, seed },
      { strategies, runs, threads, onProgress: (done, all) => progress.update(`${done} of ${all} runs`, done / all) },
    ),
  );
  const setting = `R = (${revenuePerHop.join(', ')}), ${plural(runs, 'run')}${wave > 1 ? `, waves of ${wave}` : ''}, seed ${seed}`;
  const guessed = isLocalGuess(network, revenuePerHop);
  if (plot) writePlot(plot, results, path.basename(file), setting, guessed);
  const size = `${plural(graph.userCount, 'user')}, ${plural(graph.edgeCount, 'edge')}${network.drawn ? ', acceptances drawn from the seed' : ''}`;
  show(command, { results }, () =>
    paragraphs(
      `${path.basename(file)}: ${size}\nMean revenue; ${setting}`,
      describeResults(results),
      guessed && GUESS_NOTE,
    ),
  );
}

/** Queues a simulation, and waits for its results. */
async function runOnServer(khop: Client, input: InputOf<'createSimulation'>) {
  let simulation = await khop.createSimulation(input);
  process.once(
    'SIGINT',
    () => void khop.cancelSimulation({ id: simulation.id }).catch(() => process.exit(EXIT.unreachable)),
  );
  await Progress.during(async (progress) => {
    while (simulation.status === 'queued' || simulation.status === 'running') {
      progress.update(simulation.status, simulation.progress);
      await sleep(250);
      simulation = await khop.getSimulation({ id: simulation.id });
    }
  });
  const { results, status, error } = simulation;
  if (!results) throw new Failure(error ?? `The simulation was ${status}.`);
  return { ...simulation, results };
}

const paragraphs = (...parts: (string | false | undefined)[]) => parts.filter(Boolean).join('\n\n');

async function compare({ khop, id, campaign, options: { plot, ...input }, command }: OnCampaign<RunOptions>) {
  const simulation = await runOnServer(khop, { campaignId: id, fromStart: true, ...input });
  const { results, budget, runs } = simulation;
  const earned = simulation.earned ?? 0;
  const setting = `${plural(runs, 'run')} from the start, simulated`;
  if (plot) writePlot(plot, results, campaign.name, setting, simulation.chances === 'guessed');
  const rows = results.map((result) => {
    const { mean, low, high } = pointAt(result, budget);
    return [
      result.strategy,
      fixed(mean),
      `${fixed(low, 0)} to ${fixed(high, 0)}`,
      mean > 0 ? `${fixed(earned / mean, 2)} times that` : '',
    ];
  });
  show(command, simulation, () =>
    paragraphs(
      `The campaign earned ${fixed(earned)}. With ${plural(budget, 'invitation')}, other strategies would have earned:`,
      table(['strategy', '>mean', '>90% of runs', '>the campaign earned'], rows),
      describeChances(simulation),
    ),
  );
}

async function forecast({ khop, id, campaign, options: { plot, ...input }, command }: OnCampaign<RunOptions>) {
  const simulation = await runOnServer(khop, { campaignId: id, ...input });
  const { results, startingRevenue, runs } = simulation;
  const setting = `${plural(runs, 'run')} on from a revenue of ${fixed(startingRevenue)}, with what is in flight`;
  if (plot) writePlot(plot, results, campaign.name, setting, simulation.chances === 'guessed');
  show(command, simulation, () =>
    paragraphs(
      `Mean revenue after further invitations; ${setting}`,
      describeResults(results),
      describeChances(simulation),
    ),
  );
}

export function addSimulateCommands(program: Command): void {
  const simulate = program
    .command('simulate <file>')
    .description('compare strategies on a network, without a server')
    .requiredOption('--revenue <list>', 'what a participant earns at hop 0, 1, … k', revenue)
    .requiredOption('--budget <n>', 'invitations to send', whole(1, 1_000_000));
  withRunOptions(simulate, 'all but monte-carlo')
    .option('--threads <n>', 'worker threads', whole(1, 256), availableParallelism())
    .option('--json', 'print JSON, for programs');
  examples(
    withNetworkOptions(simulate),
    'simulate friends.csv --revenue 8,6,4 --budget 30 --plot revenue.svg',
    'simulate friends.csv --revenue 8,6,4 --budget 20 --wave 10 --strategies algorithm2,refined',
  ).action(simulateFile);

  const forecasting = remoteCommand(program, 'forecast <campaign>', 'what the rest of a campaign will earn');
  withRunOptions(forecasting.option('--budget <n>', 'default: what is left', whole(0)), "the campaign's");
  examples(forecasting, 'forecast spring --runs 200').action(onCampaign(forecast));

  const comparing = remoteCommand(
    program,
    'compare <campaign>',
    'what inviting by number of friends, or at random, would have earned',
  );
  withRunOptions(comparing.option('--budget <n>', 'default: its answered invitations', whole(1)), 'max-degree, random');
  examples(comparing, 'compare spring').action(onCampaign(compare));
}
