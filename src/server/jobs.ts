import { setTimeout as sleep } from 'node:timers/promises';
import { makeWorkerUtils, run, type TaskList } from 'graphile-worker';
import type pg from 'pg';
import { DUE_TASK, requeueOverdue, settleDue } from '../campaigns/due.js';
import { createPool, isUnavailable } from '../db/database.js';
import type { Core } from './core.js';
import { forgetOldKeys } from '../db/idempotency.js';
import { PART_TASK, PartWorker, requeueAbandoned } from '../simulations/parts.js';
import { JOB_SCHEMA, jobLogger } from '../db/queue.js';

const SWEEP_MS = 3000;
const TIDY_MS = 3_600_000;

/** The background work of one process: expiry, simulations, and putting back what a dead process dropped. */
export class Jobs {
  readonly #pool: pg.Pool;
  readonly #parts: PartWorker | undefined;
  readonly #stopping = new AbortController();
  readonly #loops: Promise<void>[];

  constructor(private readonly core: Core) {
    const { database, settings, store } = core;
    this.#pool = createPool(database.url, 4 + settings.simulationThreads);
    const due: TaskList = { [DUE_TASK]: (payload) => settleDue(store, payload) };
    this.#loops = [
      // Two runners, so that no expiry waits behind a simulation.
      this.#repeat(1000, () => this.#work(due, 2)),
      this.#repeat(SWEEP_MS, () => Promise.all([requeueOverdue(database), requeueAbandoned(database)])),
      this.#repeat(TIDY_MS, () => this.#tidy()),
    ];
    if (settings.simulationThreads === 0) return;
    const parts = (this.#parts = new PartWorker(core, this.#stopping.signal));
    this.#loops.push(
      this.#repeat(1000, () =>
        this.#work({ [PART_TASK]: (payload) => parts.run(payload) }, settings.simulationThreads),
      ),
    );
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all(this.#loops);
    await this.#parts?.close();
    await this.#pool.end();
  }

  get #queue() {
    return { pgPool: this.#pool, schema: JOB_SCHEMA, logger: jobLogger(this.core.log) };
  }

  async #repeat(pauseMs: number, work: () => Promise<unknown>): Promise<void> {
    const { signal } = this.#stopping;
    do {
      await work().catch(
        (error: unknown) => isUnavailable(error) || this.core.log.error({ err: error }, 'background work failed'),
      );
    } while (await sleep(pauseMs, true, { signal }).catch(() => false));
  }

  async #work(taskList: TaskList, concurrency: number): Promise<void> {
    const { signal } = this.#stopping;
    const runner = await run({
      ...this.#queue,
      taskList,
      concurrency,
      pollInterval: 500,
      noHandleSignals: true,
      parsedCronItems: [],
      // Unbatched, nothing awaits a job's release, and a database that is away at that moment ends the process.
      preset: { worker: { completeJobBatchDelay: 0, failJobBatchDelay: 0 } },
    });
    const stop = () => void runner.stop().catch(() => {});
    if (signal.aborted) stop();
    signal.addEventListener('abort', stop);
    await runner.promise.finally(() => signal.removeEventListener('abort', stop));
  }

  async #tidy(): Promise<void> {
    await forgetOldKeys(this.core.database);
    const utils = await makeWorkerUtils(this.#queue);
    await utils.cleanup({ tasks: ['DELETE_PERMAFAILED_JOBS'] }).finally(() => utils.release());
  }
}
