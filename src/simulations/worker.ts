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

export interface Scenario {
  graph: Graph;
  revenuePerHop: number[];
  budget: number;
  wave: number;
  seed: number;
  /** The ψ to play on from. */
  observations?: Observation[];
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
 */
export default function playPart({
  graph,
  revenuePerHop,
  strategy,
  observations = [],
  ...task
}: PartTask): Float64Array {
  const revenues = new Float64Array(task.runs * (task.budget + 1));
  for (let run = 0; run < task.runs; run++) {
    const seed = deriveSeed(task.seed, task.firstRun + run);
    const advisor = new Advisor(graph, { revenuePerHop, strategy, seed });
    for (const observation of observations) advisor.observe(observation);
    const [world, first] = [createWorld(graph, seed), run * (task.budget + 1)];
    playCampaign(advisor, world, { budget: 0 });
    revenues[first] = advisor.realization.revenue;
    revenues.set(playCampaign(advisor, world, task), first + 1);
    Atomics.add(task.progress, 0, 1);
  }
  return revenues;
}
