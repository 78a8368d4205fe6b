// The job queue only says when to look. What is to be done stands in khop's own tables, so a lost job is made again.
import { Logger as JobLogger, runMigrations } from 'graphile-worker';
import type { Logger } from 'pino';
import { createPool, type Transaction } from './database.js';
import { Prisma } from './generated/client.js';

/** Not graphile-worker's default, which another application in the database may use. */
export const JOB_SCHEMA = 'khop_jobs';
const schema = Prisma.raw(JOB_SCHEMA);

/** A worker that has not been heard of for this long is taken for dead. */
export const SILENCE_SECONDS = 15;

export interface Job {
  task: string;
  payload: object;
  /** A waiting job with the same key is replaced. */
  key: string;
  runAt?: Date;
  /** Lower goes first. */
  priority?: number;
}

export async function addJobs(tx: Pick<Transaction, '$executeRaw'>, jobs: Job[]): Promise<void> {
  if (jobs.length === 0) return;
  await tx.$executeRaw`
    SELECT ${schema}.add_job(task, payload, run_at => "runAt", max_attempts => 1, job_key => key, priority => priority)
    FROM json_to_recordset(${JSON.stringify(jobs)}::json) AS job(task text, payload json, key text, "runAt" timestamptz, priority int)`;
}

/** The condition that the job of a key is waiting its turn, or has only just been taken. */
export function isQueued(key: Prisma.Sql): Prisma.Sql {
  return Prisma.sql`EXISTS (
    SELECT FROM ${schema}.jobs WHERE key = ${key}
      AND (locked_at IS NULL AND attempts < max_attempts OR locked_at > now() - make_interval(secs => ${SILENCE_SECONDS})))`;
}

/** graphile-worker reports each lost connection as an error, and then heals it; that makes it a warning. */
export function jobLogger(log: Logger): JobLogger {
  return new JobLogger(
    () => (level, message) => log[String(level) === 'error' ? 'warn' : 'debug']({ source: 'jobs' }, message),
  );
}

export async function migrateJobs(url: string, log: Logger): Promise<void> {
  const pgPool = createPool(url, 1);
  try {
    await runMigrations({ pgPool, schema: JOB_SCHEMA, logger: jobLogger(log) });
  } finally {
    await pgPool.end();
  }
}
