// A stored simulation's parts as jobs: any worker may take one, and one that falls silent is queued again.
import type { Logger } from 'pino';
import { z } from 'zod';
import type { CampaignStore } from '../campaigns/store/store.js';
import type { Settings } from '../config/settings.js';
import type { Database, Transaction } from '../db/database.js';
import { Prisma, type SimulationPart } from '../db/generated/client.js';
import { addJobs, isQueued, SILENCE_SECONDS, type Job } from '../db/queue.js';
import type { Strategy } from '../engine/index.js';
import type { NetworkCache } from '../networks/cache.js';
import { progressCounter, SimulationThreads } from './runs.js';
import { scenarioOf } from './scenario.js';
import { summarise } from './summary.js';
import type { Part } from './worker.js';

interface Needs {
  database: Database;
  networks: NetworkCache;
  store: CampaignStore;
  settings: Settings;
  log: Logger;
}

export const PART_TASK = 'simulation-part';
const HEARTBEAT_MS = 1000;
/** A part that has been dropped this often is taken to be what kills its workers. */
const MOST_ATTEMPTS = 5;

const PartKey = z.object({ simulationId: z.string(), position: z.int() });
type PartKey = z.infer<typeof PartKey>;

/** The first parts of every simulation go before the later ones of any, so a small one does not wait for a large. */
export function partJob({ simulationId, position }: PartKey): Job {
  return {
    task: PART_TASK,
    payload: { simulationId, position },
    key: `${PART_TASK}:${simulationId}:${position}`,
    priority: position,
  };
}

export async function requeueAbandoned({ prisma }: Database): Promise<void> {
  const abandoned = await prisma.$queryRaw<PartKey[]>`
    SELECT simulation_id AS "simulationId", position FROM simulation_parts
    WHERE revenues IS NULL AND (seen_at IS NULL OR seen_at < now() - make_interval(secs => ${SILENCE_SECONDS}))
      AND NOT ${isQueued(Prisma.sql`${PART_TASK} || ':' || simulation_id || ':' || position`)}`;
  await addJobs(prisma, abandoned.map(partJob));
}

/** Ends a simulation, unless it has ended. Its workers find their parts gone, and stop. */
export async function endSimulation(
  tx: Transaction,
  id: string,
  data: Prisma.SimulationUpdateManyMutationInput,
): Promise<void> {
  await tx.simulation.updateMany({ where: { id, status: { in: ['queued', 'running'] } }, data });
  await tx.simulationPart.deleteMany({ where: { simulationId: id } });
}

function partOf({ strategy, firstRun, runs }: SimulationPart): Part {
  return { strategy: strategy as Strategy, firstRun, runs };
}

export class PartWorker {
  readonly #threads: SimulationThreads;

  /** @param stopping Has the parts under way handed back. */
  constructor(
    private readonly needs: Needs,
    private readonly stopping: AbortSignal,
  ) {
    this.#threads = new SimulationThreads(needs.settings.simulationThreads, needs.settings.simulationNiceness);
  }

  close(): Promise<void> {
    return this.#threads.close();
  }

  async run(payload: unknown): Promise<void> {
    const { database, log } = this.needs;
    const key = PartKey.parse(payload);
    const part = await this.#claim(key);
    if (!part) return;
    const fail = (error: string) =>
      database.transaction((tx) => endSimulation(tx, key.simulationId, { status: 'failed', error }));
    if (part.attempts > MOST_ATTEMPTS)
      return fail(`${MOST_ATTEMPTS} workers stopped while on one part of it. Check their logs and memory.`);

    const dropped = new AbortController();
    const drop = () => dropped.abort();
    const progress = progressCounter();
    // While the database is away the work goes on; the next beat tells whether the part is still this worker's.
    const beat = () =>
      void this.#beat(part, Atomics.load(progress, 0)).then(
        (isOurs) => isOurs || drop(),
        () => {},
      );
    const timer = setInterval(beat, HEARTBEAT_MS);
    this.stopping.addEventListener('abort', drop);
    try {
      const scenario = await scenarioOf(this.needs, part.simulation);
      if (this.stopping.aborted) drop();
      const revenues = await this.#threads
        .play(scenario, partOf(part), progress, dropped.signal)
        .catch(async (error: Error) => {
          if (dropped.signal.aborted) return;
          log.error({ err: error, ...key }, 'a simulation failed');
          await fail(`A worker failed: ${error.message}`);
        });
      clearInterval(timer);
      if (revenues) await database.transaction((tx) => finishPart(tx, key, revenues));
      else if (this.stopping.aborted) await this.#handBack(part);
    } finally {
      clearInterval(timer);
      this.stopping.removeEventListener('abort', drop);
    }
  }

  #claim({ simulationId, position }: PartKey) {
    return this.needs.database.transaction(async (tx) => {
      await tx.simulation.updateMany({
        where: { id: simulationId, status: { in: ['queued', 'running'] } },
        data: { status: 'running' },
      });
      const claimed = await tx.$executeRaw`
        UPDATE simulation_parts SET attempts = attempts + 1, seen_at = now()
        WHERE simulation_id = ${simulationId}::uuid AND position = ${position} AND revenues IS NULL`;
      return claimed > 0
        ? tx.simulationPart.findFirst({ where: { simulationId, position }, include: { simulation: true } })
        : null;
    });
  }

  /** Progress never goes back, even when a part starts over. */
  async #beat({ simulationId, position, attempts }: SimulationPart, runsDone: number): Promise<boolean> {
    const updated = await this.needs.database.prisma.$executeRaw`
      UPDATE simulation_parts SET seen_at = now(), runs_done = greatest(runs_done, ${runsDone})
      WHERE simulation_id = ${simulationId}::uuid AND position = ${position} AND attempts = ${attempts} AND revenues IS NULL`;
    return updated > 0;
  }

  async #handBack({ simulationId, position, attempts }: SimulationPart): Promise<void> {
    const data = { seenAt: null, attempts: attempts - 1 };
    await this.needs.database.prisma.simulationPart.updateMany({ where: { simulationId, position, attempts }, data });
  }
}

/** Stores a part. Under the simulation's lock, so that exactly one worker sees that it has finished the last. */
async function finishPart(tx: Transaction, { simulationId, position }: PartKey, revenues: Float64Array): Promise<void> {
  const [simulation] = await tx.$queryRaw<{ budget: number; isOfCampaign: boolean }[]>`
    SELECT budget, campaign_id IS NOT NULL AND earned IS NULL AS "isOfCampaign"
    FROM simulations WHERE id = ${simulationId}::uuid AND status = 'running' FOR NO KEY UPDATE`;
  if (!simulation) return;
  await tx.$executeRaw`
    UPDATE simulation_parts SET revenues = ${new Uint8Array(revenues.buffer)}, runs_done = runs
    WHERE simulation_id = ${simulationId}::uuid AND position = ${position}`;
  if ((await tx.simulationPart.count({ where: { simulationId, revenues: null } })) > 0) return;
  const parts = await tx.simulationPart.findMany({ where: { simulationId }, orderBy: { position: 'asc' } });
  const played = parts.map((part) => ({
    ...partOf(part),
    revenues: new Float64Array(new Uint8Array(part.revenues ?? []).buffer),
  }));
  await endSimulation(tx, simulationId, {
    status: 'done',
    results: summarise(played, simulation.budget, simulation.isOfCampaign),
  });
}
