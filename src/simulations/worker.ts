// A simulation thread.
import {
  Advisor,
  createWorld,
  deriveSeed,
  playCampaign,
  type Graph,
  type Observation,
  type Strategy,
} from '../engine/index.js';
import { buildGraph, type GraphRecipe } from '../gains/recipe.js';
import { Chances } from '../learning/chances.js';

export interface Scenario {
  /** A network's graph, or what a campaign's is built from. */
  graph: Graph | GraphRecipe;
  revenuePerHop: number[];
  budget: number;
  wave: number;
  seed: number;
  /** The ψ to play on from. */
  observations?: Observation[];
  /** 1 for each user who is not to be invited. */
  barred?: Uint8Array;
}

/** Some runs of one strategy. */
export interface Part {
  strategy: Strategy;
  firstRun: number;
  runs: number;
}

export interface PartTask extends Scenario, Part {
  /** On shared memory: counts the runs that are finished. */
  progress: Int32Array;
}

/**
 * Each run's revenue once what is in flight has landed and after each invitation, run after run. A run's world depends
 * only on the seed and its number, so all strategies meet the same worlds, however the runs are shared out.
 * Learned chances are in doubt, so each run draws its own law, while the strategy goes by the estimates.
 */
export default function playPart({
  graph: source,
  revenuePerHop,
  strategy,
  observations = [],
  barred,
  ...task
}: PartTask): Float64Array {
  const graph = 'population' in source ? buildGraph(source) : source;
  const chances = 'population' in source && source.estimates && new Chances(source.population, source.estimates);
  const revenues = new Float64Array(task.runs * (task.budget + 1));
  for (let run = 0; run < task.runs; run++) {
    const seed = deriveSeed(task.seed, task.firstRun + run);
    const advisor = new Advisor(graph, { revenuePerHop, strategy, seed });
    for (const observation of observations) advisor.observe(observation);
    advisor.bar(barred);
    const world = chances ? chances.drawWorld(graph, seed) : createWorld(graph, seed);
    const first = run * (task.budget + 1);
    playCampaign(advisor, world, { budget: 0 });
    revenues[first] = advisor.realization.revenue;
    revenues.set(playCampaign(advisor, world, task), first + 1);
    Atomics.add(task.progress, 0, 1);
  }
  return revenues;
}
