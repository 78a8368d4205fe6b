// The record of attempts, and what each does to its cursor and its webhook.
import { randomUUID } from 'node:crypto';
import type { Output } from '../api/endpoint.js';
import type { CampaignEvent } from '../api/events.js';
import { TEST_TYPE, type listWebhookDeliveries, type Webhook, type WebhookDelivery } from '../api/webhooks.js';
import type { Database, Transaction } from '../db/database.js';
import { Prisma, type WebhookDelivery as DeliveryRow } from '../db/generated/client.js';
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

type Sent = Pick<CampaignEvent, 'version' | 'type'>;

/** Locks the campaign and the webhook, and records the attempt. `standing` has no row if either has been deleted. */
function recording({ webhookId, campaignId, failures }: Cursor, { version, type }: Sent, attempt: Attempt) {
  return Prisma.sql`
    WITH standing AS (
      SELECT url, webhooks.status, failing_since AS "failingSince", quiet_until AS "quietUntil", clock_timestamp() AS now
      FROM campaigns, webhooks WHERE campaigns.id = ${campaignId}::uuid AND webhooks.id = ${webhookId}::uuid
      FOR KEY SHARE OF campaigns FOR NO KEY UPDATE OF webhooks
    ), recorded AS (
      INSERT INTO webhook_deliveries (id, webhook_id, campaign_id, version, type, attempt, status, error, milliseconds)
      SELECT ${randomUUID()}::uuid, ${webhookId}::uuid, ${campaignId}::uuid, ${version}, ${type}, ${failures + 1},
        ${attempt.status}, ${attempt.error}, ${attempt.milliseconds} FROM standing
    )`;
}

/** One statement: the next event waits for it, and the round trips of a transaction would be most of the time. */
export async function recordSuccess({ prisma }: Database, cursor: Cursor, sent: Sent, attempt: Attempt): Promise<void> {
  await prisma.$executeRaw`
    ${recording(cursor, sent, attempt)}, moved AS (
      UPDATE webhook_cursors SET version = ${sent.version}, failures = 0 FROM standing WHERE ${unmoved(cursor)}
    )
    UPDATE webhooks SET failing_since = NULL FROM standing
    WHERE id = ${cursor.webhookId}::uuid AND "failingSince" IS NOT NULL`;
}

/** Sets the time of the next attempt. Returns the webhook's new status if this failure has stopped it. */
export function recordFailure(database: Database, cursor: Cursor, sent: Sent, attempt: Attempt) {
  return database.transaction(async (tx) => {
    const [standing] = await tx.$queryRaw<Standing[]>`${recording(cursor, sent, attempt)} SELECT * FROM standing`;
    // What an earlier URL answered says nothing of the present one.
    if (standing?.url !== cursor.url) return undefined;
    const { now } = standing;
    const after = (ms: number) => new Date(now.getTime() + ms);
    const failures = cursor.failures + 1;
    await tx.$executeRaw`
      UPDATE webhook_cursors SET failures = ${failures}, next_at = ${after(backoffMs(failures))} WHERE ${unmoved(cursor)}`;

    const failingSince = standing.failingSince ?? now;
    const failingMs = now.getTime() - failingSince.getTime();
    const verdict = attempt.status === 410 ? 'gone' : isHopeless(failingMs, failures) ? 'failed' : undefined;
    const status = standing.status === 'active' ? verdict : undefined;
    // Retry-After speaks for the receiver, so it holds back the other campaigns too.
    const asked = after(askedWaitMs(attempt.retryAfter, now));
    const quietUntil = asked > now && asked > (standing.quietUntil ?? now) ? asked : undefined;
    await tx.webhook.update({ where: { id: cursor.webhookId }, data: { failingSince, status, quietUntil } });
    return status;
  });
}

export async function recordTest(tx: Transaction, webhookId: string, attempt: Attempt): Promise<WebhookDelivery> {
  const { status, error, milliseconds } = attempt;
  const data = { id: randomUUID(), webhookId, type: TEST_TYPE, attempt: 1, status, error, milliseconds };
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
