import type { StrategyResult } from '../api/simulations.js';
import type { Strategy } from '../engine/index.js';
import { progressCounter, SimulationThreads, splitRuns } from './runs.js';
import { summarise } from './summary.js';
import type { Scenario } from './worker.js';

export interface LocalOptions {
  strategies: Strategy[];
  runs: number;
  threads: number;
  onProgress?: (runsDone: number, runsInAll: number) => void;
}

/** A whole simulation on this machine's threads, without a server or a database. */
export async function simulate(
  scenario: Scenario,
  { strategies, runs, threads, onProgress }: LocalOptions,
): Promise<StrategyResult[]> {
  const pool = new SimulationThreads(threads);
  const progress = progressCounter();
  const timer = setInterval(() => onProgress?.(Atomics.load(progress, 0), runs * strategies.length), 100);
  try {
    const parts = splitRuns(strategies, runs, 2 * threads);
    const played = await Promise.all(
      parts.map(async (part) => ({ ...part, revenues: await pool.play(scenario, part, progress) })),
    );
    return summarise(played, scenario.budget);
  } finally {
    clearInterval(timer);
    await pool.close();
  }
}
