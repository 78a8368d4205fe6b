import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { dueWork } from '../campaigns/due.js';
import { isUnavailable } from '../db/database.js';
import { forgetOldKeys } from '../db/idempotency.js';
import type { Background } from '../db/queue.js';
import { forgetFailedJobs, JOB_CHANNEL, runTasks } from '../db/runner.js';
import { PART_TASK, PartWorker, requeueAbandoned } from '../simulations/parts.js';
import { Courier } from '../webhooks/courier.js';
import { peopleBackground } from '../people/background.js';
import type { Core } from './core.js';

/** Each feature's background work. `stopping` aborts at shutdown, and a job under way should then end soon. */
const FEATURES: ((core: Core, stopping: AbortSignal) => Background)[] = [
  ({ database, log }) => ({ tidy: () => forgetOldKeys(database).then(() => forgetFailedJobs(database, log)) }),
  dueWork,
  (core, stopping) => {
    const concurrency = core.settings.simulationThreads;
    const parts = concurrency > 0 ? new PartWorker(core, stopping) : undefined;
    return {
      ...(parts && { tasks: { [PART_TASK]: (payload) => parts.run(payload) }, close: () => parts.close() }),
      concurrency,
      sweep: () => requeueAbandoned(core.database),
    };
  },
  (core) => new Courier(core),
  peopleBackground,
];

const RESTART_MS = 1000;
const SWEEP_MS = 3000;
const TIDY_MS = 3_600_000;
/** How long jobs get to end at shutdown. What is left is swept up later. */
const GRACE_MS = 10_000;

/** The background work of one process. */
export class Jobs {
  readonly #stopping = new AbortController();
  readonly #features: Background[];
  readonly #loops: Promise<void>[] = [];

  constructor(private readonly core: Core) {
    const { database, log } = core;
    const stopping = this.#stopping.signal;
    // Jobs listen for it too, as many as run at once.
    setMaxListeners(0, stopping);
    const onNewJobs = new Set<(count: number) => void>();
    const wake = (count: number) => onNewJobs.forEach((nudge) => nudge(count));
    database.listen(
      JOB_CHANNEL,
      (payload) => wake(Number(/"count" *: *(\d+)/.exec(payload)?.[1] ?? 1)),
      () => wake(1),
    );
    this.#features = FEATURES.map((feature) => feature(core, stopping));
    for (const feature of this.#features) {
      const { tasks, concurrency, sweep, tidy } = feature;
      if (tasks && concurrency !== 0)
        this.#loops.push(this.#repeat(RESTART_MS, () => runTasks(database, feature, { log, stopping, onNewJobs })));
      if (sweep) this.#loops.push(this.#repeat(SWEEP_MS, sweep));
      if (tidy) this.#loops.push(this.#repeat(TIDY_MS, tidy));
    }
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.race([Promise.all(this.#loops), sleep(GRACE_MS, undefined, { ref: false })]);
    for (const feature of this.#features) await feature.close?.();
  }

  async #repeat(pauseMs: number, work: () => Promise<unknown>): Promise<void> {
    const { signal } = this.#stopping;
    do {
      await work().catch((error: unknown) => {
        // The runner reports several failures at once as an AggregateError.
        const errors = error instanceof AggregateError ? (error.errors as unknown[]) : [error];
        if (!errors.every(isUnavailable)) this.core.log.error({ err: error }, 'background work failed');
      });
    } while (await sleep(pauseMs, true, { signal }).catch(() => false));
  }
}
