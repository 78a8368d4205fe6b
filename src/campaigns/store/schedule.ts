// The `invitations` table says what is due by the clock. A job only says when to check it.
import type { Transaction } from '../../db/database.js';
import { addJobs, type Job } from '../../db/queue.js';
import type { Recorded } from '../model/record.js';

export const DUE_TASK = 'campaign-due';

export function dueJob(campaignId: string, runAt?: Date): Job {
  return {
    task: DUE_TASK,
    payload: { campaignId },
    key: `${DUE_TASK}:${campaignId}:${runAt?.getTime() ?? 'now'}`,
    runAt,
  };
}

/** Queues a check for each time that a command has set, in the transaction that sets it. */
export async function scheduleDue(tx: Transaction, { state, events, changes }: Recorded, now: Date): Promise<void> {
  if (state.terms.answerWithinSeconds === null) return;
  const times = new Set<number | undefined>();
  for (const user of changes.invitations) times.add(state.dueAt(user)?.getTime());
  // Jobs that ran while the campaign was closed did nothing, so reopening it needs a new one.
  if (events.some((event) => event.type === 'campaign_updated' && event.data.status === 'active'))
    times.add(now.getTime());
  await addJobs(
    tx,
    [...times].flatMap((time) => (time === undefined ? [] : dueJob(state.id, new Date(time)))),
  );
}
