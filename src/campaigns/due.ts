// The background work for what happens by the clock.
import { z } from 'zod';
import { CLOCK_ACTOR } from '../api/events.js';
import { Refusal } from '../api/problems.js';
import type { Database } from '../db/database.js';
import { addJobs, type Background } from '../db/queue.js';
import { settleDue } from './model/outcomes.js';
import { DUE_TASK, dueJob } from './store/schedule.js';
import type { CampaignStore } from './store/store.js';

export function dueWork({ database, store }: { database: Database; store: CampaignStore }): Background {
  return {
    tasks: { [DUE_TASK]: (payload) => checkDue(store, payload) },
    concurrency: 2,
    sweep: () => requeueOverdue(database),
  };
}

async function checkDue(store: CampaignStore, payload: unknown): Promise<void> {
  const { campaignId } = z.object({ campaignId: z.string() }).parse(payload);
  try {
    await store.withLock(campaignId, ({ state, now, append }) => append(settleDue.decide(state, { now }), CLOCK_ACTOR));
  } catch (error) {
    // The campaign may have been deleted since the job was queued.
    if (!(error instanceof Refusal && error.code === 'not_found')) throw error;
  }
}

/** Queues a check where one has failed, died with its worker, or was left out of a backup. */
async function requeueOverdue({ prisma }: Database): Promise<void> {
  const overdue = await prisma.$queryRaw<{ id: string }[]>`
    SELECT DISTINCT campaigns.id FROM invitations JOIN campaigns ON campaigns.id = campaign_id
    WHERE due_at < now() - interval '2 seconds' AND campaigns.status <> 'closed'`;
  await addJobs(
    prisma,
    overdue.map(({ id }) => dueJob(id)),
  );
}
