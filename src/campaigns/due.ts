// What happens by the clock. The `invitations` table says what is due; jobs only say when to look.
import { z } from 'zod';
import { CLOCK_ACTOR } from '../api/events.js';
import type { Database, Transaction } from '../db/database.js';
import { addJobs, type Job } from '../db/queue.js';
import type { Draft } from './store/draft.js';
import { decideDue } from './model/rules.js';
import type { CampaignStore } from './store/store.js';

export const DUE_TASK = 'campaign-due';

function look(campaignId: string, runAt?: Date): Job {
  return {
    task: DUE_TASK,
    payload: { campaignId },
    key: `${DUE_TASK}:${campaignId}:${runAt?.getTime() ?? 'now'}`,
    runAt,
  };
}

/** Queues a look for each time that the draft has set, in the transaction that sets it. */
export async function scheduleDue(tx: Transaction, { state, events, changes, now }: Draft): Promise<void> {
  if (state.terms.answerWithinSeconds === null) return;
  const times = new Set<number | undefined>();
  for (const user of changes.invitations) times.add(state.dueAt(user)?.getTime());
  // What fell due while the campaign was closed has had its look, to no effect.
  if (events.some((event) => event.type === 'campaign_updated' && event.data.status === 'active'))
    times.add(now.getTime());
  await addJobs(
    tx,
    [...times].flatMap((time) => (time === undefined ? [] : look(state.id, new Date(time)))),
  );
}

export async function settleDue(store: CampaignStore, payload: unknown): Promise<void> {
  const { campaignId } = z.object({ campaignId: z.string() }).parse(payload);
  await store.commit(campaignId, CLOCK_ACTOR, (draft) => {
    for (const fact of decideDue(draft.state, draft.now)) draft.add(fact);
  });
}

/** Queues a look where one has failed, died with its worker, or was left out of a backup. */
export async function requeueOverdue({ prisma }: Database): Promise<void> {
  const overdue = await prisma.$queryRaw<{ id: string }[]>`
    SELECT DISTINCT campaigns.id FROM invitations JOIN campaigns ON campaigns.id = campaign_id
    WHERE due_at < now() - interval '2 seconds' AND campaigns.status <> 'closed'`;
  await addJobs(
    prisma,
    overdue.map(({ id }) => look(id)),
  );
}
