import { Piscina } from 'piscina';
import type { Strategy } from '../engine/index.js';
import type { Part, PartTask, Scenario } from './worker.js';

/** `monte-carlo` is left out unless asked for: it takes many times as long as all these together. */
export const DEFAULT_STRATEGIES: Strategy[] = [
  'algorithm2',
  'refined',
  'max-degree-prob',
  'max-degree',
  'max-prob',
  'random',
];

/** Cuts each strategy's runs into at most `pieces` parts. */
export function splitRuns(strategies: Strategy[], runs: number, pieces: number): Part[] {
  const size = Math.ceil(runs / pieces);
  return strategies.flatMap((strategy) =>
    Array.from({ length: Math.ceil(runs / size) }, (_, piece) => {
      return { strategy, firstRun: piece * size, runs: Math.min(size, runs - piece * size) };
    }),
  );
}

export function progressCounter(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

export class SimulationThreads {
  readonly #threads: Piscina<PartTask, Float64Array>;

  /** @param niceness How far to lower the threads' priority, where the system allows it. */
  constructor(maxThreads: number, niceness = 0) {
    this.#threads = new Piscina({
      filename: new URL('../../dist/simulations/worker.js', import.meta.url).href,
      minThreads: 0,
      maxThreads,
      idleTimeout: 3000,
      niceIncrement: process.platform === 'linux' ? niceness : 0,
      execArgv: [],
    });
  }

  /** `signal` ends the thread that is working on it. */
  play(
    scenario: Scenario,
    { strategy, firstRun, runs }: Part,
    progress: Int32Array,
    signal?: AbortSignal,
  ): Promise<Float64Array> {
    return this.#threads.run({ ...scenario, strategy, firstRun, runs, progress }, { signal });
  }

  close(): Promise<void> {
    return this.#threads.destroy();
  }
}
