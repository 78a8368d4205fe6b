import { Piscina } from 'piscina';
import { Refusal } from '../api/problems.js';
import type run from './worker.js';
import type { Task, TASKS } from './worker.js';

type Result<T extends Task> = Awaited<ReturnType<(typeof TASKS)[T]>>;

function createThreads(): Piscina {
  // A thread that is idle ends, which is what gives its memory back.
  const filename = new URL('../../dist/networks/worker.js', import.meta.url).href;
  return new Piscina({ filename, minThreads: 0, maxThreads: 2, idleTimeout: 3000, execArgv: [], atomics: 'disabled' });
}

/** Runs the slow work on networks and files off the main thread. */
export class NetworkThreads {
  readonly #reading = createThreads();
  /** Apart, so that a campaign's network does not wait behind uploads. */
  readonly #indexing = createThreads();

  /** `signal` ends the thread that is working on it. */
  async run<T extends Task>(task: T, args: Parameters<(typeof TASKS)[T]>, signal?: AbortSignal): Promise<Result<T>> {
    const threads = task === 'index' ? this.#indexing : this.#reading;
    const outcome = await (threads.run({ task, args }, { signal }) as ReturnType<typeof run>).catch(
      (error: unknown) => {
        signal?.throwIfAborted();
        throw error;
      },
    );
    if ('problem' in outcome) throw Refusal.from(outcome.problem);
    return outcome.result as Result<T>;
  }

  async close(): Promise<void> {
    await Promise.all([this.#reading.destroy(), this.#indexing.destroy()]);
  }
}
