// The job queue only says when to look. What is to be done stands in khop's own tables, so a lost job is made again.
import type { Transaction } from './database.js';
import { Prisma } from './generated/client.js';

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

/** The work that a feature does in the background, in every `khop serve` and `khop worker`. */
export interface Background {
  /** What to do with a job, by the name of its task. A job that fails is not tried again, unless `sweep` queues it. */
  tasks?: Record<string, (payload: unknown) => Promise<unknown>>;
  /** How many of these jobs one process runs at once, apart from those of other features. Default 1; 0 runs none. */
  concurrency?: number;
  /** Every few seconds: queues again what has failed, died with its process, or was left out of a backup. */
  sweep?: () => Promise<unknown>;
  /** At the start, and then every hour. */
  tidy?: () => Promise<unknown>;
  /** At shutdown, once its jobs have ended. */
  close?: () => Promise<unknown>;
}

export async function addJobs(tx: Pick<Transaction, '$executeRaw'>, jobs: Job[]): Promise<void> {
  if (jobs.length === 0) return;
  await tx.$executeRaw`
    SELECT add_job(task, payload, run_at => "runAt", max_attempts => 1, job_key => key, priority => priority)
    FROM json_to_recordset(${JSON.stringify(jobs)}::json) AS job(task text, payload json, key text, "runAt" timestamptz, priority int)`;
}

/** The condition that the job of a key is waiting its turn, or has only just been taken. */
export function isQueued(key: Prisma.Sql): Prisma.Sql {
  return Prisma.sql`EXISTS (
    SELECT FROM jobs WHERE key = ${key}
      AND (locked_at IS NULL AND attempts < max_attempts OR locked_at > now() - make_interval(secs => ${SILENCE_SECONDS})))`;
}
