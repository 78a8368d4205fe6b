// graphile-worker, on khop's own connections.
import { EventEmitter } from 'node:events';
import { Logger as JobLogger, makeWorkerUtils, runMigrations, runTaskList, type WorkerEvents } from 'graphile-worker';
import pg from 'pg';
import type { Logger } from 'pino';
import type { Maintenance } from './session.js';
import type { Database } from './database.js';
import type { Background } from './queue.js';
import { ensureSchema, jobSchemaOf } from './schema.js';

/** Where graphile-worker's SQL announces new jobs, as `{"count": n}`. */
export const JOB_CHANNEL = 'jobs:insert';
/** How often one idle worker looks for jobs whose time has come. The others look when they are told to. */
const POLL_MS = 500;
const IDLE_WORKER_MS = 5000;

/** graphile-worker reports each lost connection as an error, and then heals it; that makes it a warning. */
function jobLogger(log: Logger): JobLogger {
  return new JobLogger(
    () => (level, message) => log[String(level) === 'error' ? 'warn' : 'debug']({ source: 'jobs' }, message),
  );
}

/**
 * As much of a pool as graphile-worker uses. Each runner asks by callback for a connection to keep and listen on, and
 * gets none: the process's one listener serves them all.
 */
function poolOf(connect: () => Promise<pg.ClientBase>): pg.Pool {
  const ignore = () => {};
  const pool = new EventEmitter().on('error', ignore).on('connect', ignore);
  return Object.assign(pool, { connect: (callback?: unknown) => (callback ? undefined : connect()) }) as pg.Pool;
}

/** Runs the jobs of some tasks until `stopping` aborts. It may end sooner, and is then to be run again. */
export async function runTasks(
  database: Database,
  { tasks = {}, concurrency = 1 }: Background,
  { log, stopping, onNewJobs }: { log: Logger; stopping: AbortSignal; onNewJobs: Set<(count: number) => void> },
): Promise<void> {
  await database.checkReady();
  if (stopping.aborted) return;
  const events = new EventEmitter() as WorkerEvents;
  const options = {
    schema: jobSchemaOf(database.schema),
    logger: jobLogger(log),
    events,
    concurrency,
    pollInterval: IDLE_WORKER_MS,
    noHandleSignals: true,
    // Unbatched, nothing awaits a job's release, and a database that is away at that moment ends the process.
    preset: { worker: { completeJobBatchDelay: 0, failJobBatchDelay: 0 } },
  };
  const pool = poolOf(() => database.pool.connect());
  const taskList = Object.entries(tasks).map(([name, run]) => [name, async (job: unknown) => void (await run(job))]);
  const workers = runTaskList(options, Object.fromEntries(taskList) as Parameters<typeof runTaskList>[1], pool);

  const nudge = (count: number) => workers.nudge(count);
  const poll = setInterval(nudge, POLL_MS, 1);
  const stop = () => onNewJobs.has(nudge) && void Promise.resolve(workers.gracefulShutdown()).catch(() => {});
  onNewJobs.add(nudge);
  stopping.addEventListener('abort', stop);
  events.once('pool:gracefulShutdown', () => {
    clearInterval(poll);
    onNewJobs.delete(nudge);
    stopping.removeEventListener('abort', stop);
  });

  // A runner looks up its tasks' ids once, and keeps a failure of that for ever.
  let hasWorked = false;
  events.once('worker:getJob:empty', () => (hasWorked = true)).once('job:start', () => (hasWorked = true));
  events.once('worker:getJob:error', () => hasWorked || setImmediate(stop));
  await workers.promise;
}

export async function forgetFailedJobs({ pool, schema }: Database, log: Logger): Promise<void> {
  const pgPool = poolOf(() => pool.connect());
  const utils = await makeWorkerUtils({ pgPool, schema: jobSchemaOf(schema), logger: jobLogger(log) });
  await utils.cleanup({ tasks: ['DELETE_PERMAFAILED_JOBS'] }).finally(() => utils.release());
}

export async function migrateJobs(client: Maintenance, log: Logger): Promise<void> {
  const schema = jobSchemaOf(client.schema);
  await ensureSchema(client, schema);
  // Where this table is missing, graphile-worker begins with CREATE SCHEMA, which the role may not be allowed.
  await client.query(`CREATE TABLE IF NOT EXISTS ${pg.escapeIdentifier(schema)}.migrations (
    id int PRIMARY KEY, ts timestamptz NOT NULL DEFAULT now(), breaking boolean NOT NULL DEFAULT false)`);
  const pgPool = poolOf(() => Promise.resolve(Object.assign(client, { release: () => {} })));
  await runMigrations({ pgPool, schema, logger: jobLogger(log) });
}
