// The record of attempts, and what each does to its cursor and its webhook.
import { randomUUID } from 'node:crypto';
import type { Output } from '../api/endpoint.js';
import type { CampaignEvent } from '../api/events.js';
import { TEST_TYPE, type listWebhookDeliveries, type Webhook, type WebhookDelivery } from '../api/webhooks.js';
import type { Database, Transaction } from '../db/database.js';
import type { WebhookDelivery as DeliveryRow } from '../db/generated/client.js';
import { newestFirst } from '../db/paging.js';
import { unmoved, type Cursor } from './cursors.js';
import { askedWaitMs, backoffMs, isHopeless } from './retries.js';
import type { Attempt } from './sender.js';

const KEPT_DAYS = 14;
const FORGOTTEN_AT_ONCE = 10_000;

/** A webhook as it stands under its lock, with the database's time. */
interface Standing {
  url: string;
  status: Webhook['status'];
  failingSince: Date | null;
  quietUntil: Date | null;
  now: Date;
}

function deliveryOf({ webhookId: _, createdAt, ...row }: DeliveryRow): WebhookDelivery {
  return { ...row, at: createdAt.toISOString(), ok: row.error === null };
}

const columnsOf = ({ status, error, milliseconds }: Attempt) => ({ id: randomUUID(), status, error, milliseconds });

/** Records an attempt at an event. Returns the webhook's new status if that has stopped it. */
export function recordAttempt(
  database: Database,
  cursor: Cursor,
  { version, type }: Pick<CampaignEvent, 'version' | 'type'>,
  attempt: Attempt,
): Promise<Webhook['status'] | undefined> {
  const { webhookId, campaignId } = cursor;
  return database.transaction(async (tx) => {
    const [standing] = await tx.$queryRaw<Standing[]>`
      SELECT url, webhooks.status, failing_since AS "failingSince", quiet_until AS "quietUntil", clock_timestamp() AS now
      FROM campaigns, webhooks WHERE campaigns.id = ${campaignId}::uuid AND webhooks.id = ${webhookId}::uuid
      FOR KEY SHARE OF campaigns FOR NO KEY UPDATE OF webhooks`;
    // One of the two was deleted while the receiver answered.
    if (!standing) return undefined;
    const about = { webhookId, campaignId, version, type, attempt: cursor.failures + 1, createdAt: standing.now };
    await tx.webhookDelivery.createMany({ data: { ...about, ...columnsOf(attempt) } });

    if (attempt.error === null) {
      await tx.webhookCursor.updateMany({ where: unmoved(cursor), data: { version, failures: 0 } });
      if (standing.failingSince) await tx.webhook.update({ where: { id: webhookId }, data: { failingSince: null } });
      return undefined;
    }
    // What an earlier URL answered says nothing of the present one.
    return standing.url === cursor.webhook.url ? recordFailure(tx, cursor, standing, attempt) : undefined;
  });
}

async function recordFailure(tx: Transaction, cursor: Cursor, standing: Standing, attempt: Attempt) {
  const { now } = standing;
  const after = (ms: number) => new Date(now.getTime() + ms);
  const failures = cursor.failures + 1;
  await tx.webhookCursor.updateMany({ where: unmoved(cursor), data: { failures, nextAt: after(backoffMs(failures)) } });

  const failingSince = standing.failingSince ?? now;
  const failingMs = now.getTime() - failingSince.getTime();
  const verdict = attempt.status === 410 ? 'gone' : isHopeless(failingMs, failures) ? 'failed' : undefined;
  const status = standing.status === 'active' ? verdict : undefined;
  // Retry-After speaks for the receiver, so it holds back the other campaigns too.
  const asked = after(askedWaitMs(attempt.retryAfter, now));
  const quietUntil = asked > now && asked > (standing.quietUntil ?? now) ? asked : undefined;
  await tx.webhook.update({ where: { id: cursor.webhookId }, data: { failingSince, status, quietUntil } });
  return status;
}

export async function recordTest(tx: Transaction, webhookId: string, attempt: Attempt): Promise<WebhookDelivery> {
  const data = { webhookId, type: TEST_TYPE, attempt: 1, ...columnsOf(attempt) };
  return deliveryOf(await tx.webhookDelivery.create({ data }));
}

export function findDeliveries(
  { prisma }: Database,
  webhookId: string,
  { ok, campaignId, ...paging }: Output<typeof listWebhookDeliveries, 'query'>,
) {
  const where = { webhookId, campaignId, ...(ok !== undefined && { error: ok ? null : { not: null } }) };
  return newestFirst(
    paging,
    (page) => prisma.webhookDelivery.findMany({ ...page, where: { ...page.where, ...where } }),
    deliveryOf,
  );
}

/** Drops old deliveries, a batch at a time, and the replaced secrets that no longer sign. */
export async function forgetOld({ prisma }: Database): Promise<void> {
  const now = new Date();
  await prisma.webhook.updateMany({
    where: { previousSecretUntil: { lt: now } },
    data: { previousSecret: null, previousSecretUntil: null },
  });
  const createdAt = { lt: new Date(now.getTime() - KEPT_DAYS * 86_400_000) };
  for (const { id: webhookId } of await prisma.webhook.findMany({ select: { id: true } })) {
    const batch = { where: { webhookId, createdAt }, limit: FORGOTTEN_AT_ONCE };
    while ((await prisma.webhookDelivery.deleteMany(batch)).count === FORGOTTEN_AT_ONCE);
  }
}
