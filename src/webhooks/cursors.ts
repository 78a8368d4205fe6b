// How far each webhook has got in each campaign's log. The cursors say what is to be sent; jobs only say when to look.
// Locks are taken in the order in which a deletion cascades: the campaign, the webhook, the cursor.
import { randomUUID } from 'node:crypto';
import type { Database } from '../db/database.js';
import { Prisma, type Webhook as WebhookRow } from '../db/generated/client.js';
import { addJobs, SILENCE_SECONDS } from '../db/queue.js';
import type { Secrets } from './signature.js';

export const WEBHOOK_TASK = 'webhook';

/** The campaigns that one receiver is sent at once, over all instances. */
const MOST_AT_ONCE = 4;
/** A retry that is further off is left to a later sweep. */
const AHEAD_SECONDS = 5;

/** The right to send one campaign's events to one webhook. Only one sender has it, which keeps them in order. */
export interface Lease {
  webhookId: string;
  campaignId: string;
  holder: string;
}

/** Each webhook with each campaign that it follows, and their cursor if there is one yet. */
export const FOLLOWED = Prisma.sql`
  webhooks JOIN campaigns ON webhooks.campaign_id IS NULL OR webhooks.campaign_id = campaigns.id
  LEFT JOIN webhook_cursors AS cursors ON cursors.webhook_id = webhooks.id AND cursors.campaign_id = campaigns.id`;

const IS_HELD = Prisma.sql`coalesce(cursors.seen_at > now() - make_interval(secs => ${SILENCE_SECONDS}), false)`;

/** Queues a job for each webhook that is behind a log, with nobody sending. It finds new campaigns and dead senders too. */
export async function queueWaiting({ prisma }: Database, campaignIds?: string[]): Promise<void> {
  const waiting = await prisma.$queryRaw<{ webhookId: string; runAt: Date }[]>`
    SELECT * FROM (
      SELECT webhooks.id AS "webhookId", min(greatest(next_at, quiet_until, now())) AS "runAt" FROM ${FOLLOWED}
      WHERE webhooks.status = 'active' AND campaigns.version > coalesce(cursors.version, 0) AND NOT ${IS_HELD}
        ${campaignIds ? Prisma.sql`AND campaigns.id = ANY(${campaignIds}::uuid[])` : Prisma.empty}
      GROUP BY webhooks.id
    ) AS waiting WHERE "runAt" < now() + make_interval(secs => ${AHEAD_SECONDS}) ORDER BY "webhookId"`;
  await addJobs(
    prisma,
    waiting.map(({ webhookId, runAt }) => ({
      task: WEBHOOK_TASK,
      payload: { webhookId },
      key: `${WEBHOOK_TASK}:${webhookId}`,
      runAt,
    })),
  );
}

/** Takes those of a webhook's cursors that are behind and due, the longest waiting first. */
export function takeLeases(database: Database, webhookId: string): Promise<Lease[]> {
  return database.transaction(async (tx) => {
    // This also locks the webhook, so that two instances do not both fill the same free places.
    const ready = await tx.$executeRaw`
      UPDATE webhooks SET quiet_until = NULL
      WHERE id = ${webhookId}::uuid AND status = 'active' AND (quiet_until IS NULL OR quiet_until <= now())`;
    if (ready === 0) return [];
    await tx.$executeRaw`
      INSERT INTO webhook_cursors (webhook_id, campaign_id, version, next_at)
      SELECT webhooks.id, campaigns.id, 0, campaigns.created_at FROM ${FOLLOWED}
      WHERE webhooks.id = ${webhookId}::uuid AND cursors.version IS NULL FOR KEY SHARE OF campaigns SKIP LOCKED`;
    return tx.$queryRaw<Lease[]>`
      WITH due AS (
        SELECT cursors.campaign_id FROM webhook_cursors AS cursors JOIN campaigns ON campaigns.id = cursors.campaign_id
        WHERE webhook_id = ${webhookId}::uuid AND campaigns.version > cursors.version
          AND next_at <= clock_timestamp() AND NOT ${IS_HELD}
        ORDER BY next_at
        LIMIT (
          SELECT greatest(0, ${MOST_AT_ONCE} - count(*)) FROM webhook_cursors AS cursors
          WHERE webhook_id = ${webhookId}::uuid AND ${IS_HELD})
        FOR NO KEY UPDATE OF cursors SKIP LOCKED)
      UPDATE webhook_cursors SET holder = ${randomUUID()}::uuid, seen_at = now()
      WHERE webhook_id = ${webhookId}::uuid AND campaign_id IN (SELECT campaign_id FROM due)
      RETURNING webhook_id AS "webhookId", campaign_id AS "campaignId", holder`;
  });
}

const heldBy = ({ webhookId, campaignId, holder }: Lease) =>
  Prisma.sql`webhook_id = ${webhookId}::uuid AND campaign_id = ${campaignId}::uuid AND holder = ${holder}::uuid`;

/** Whether the lease is still this sender's. */
export async function renewLease({ prisma }: Database, lease: Lease): Promise<boolean> {
  return (await prisma.$executeRaw`UPDATE webhook_cursors SET seen_at = now() WHERE ${heldBy(lease)}`) > 0;
}

/** The cursor goes to the back of the line, so that a long log does not keep other campaigns waiting. */
export async function returnLease({ prisma }: Database, lease: Lease, pauseSeconds: number): Promise<void> {
  await prisma.$executeRaw`
    UPDATE webhook_cursors
    SET holder = NULL, seen_at = NULL, next_at = greatest(next_at, now() + make_interval(secs => ${pauseSeconds}))
    WHERE ${heldBy(lease)}`;
}

/** A cursor that is behind its log, with what sending needs of its webhook. */
export interface Cursor extends Lease, Secrets, Pick<WebhookRow, 'url' | 'types'> {
  version: number;
  failures: number;
  /** The campaign's version. */
  last: number;
}

/**
 * The cursor as it is now. Nothing if it is at the end of the log, the lease is lost, or the webhook is to be sent
 * nothing at present. It is read for each event, so it is one query where Prisma's models would make three.
 */
export async function readCursor({ prisma }: Database, lease: Lease): Promise<Cursor | undefined> {
  const [row] = await prisma.$queryRaw<Omit<Cursor, keyof Lease>[]>`
    SELECT cursors.version, failures, campaigns.version AS last, url, types,
      secret, previous_secret AS "previousSecret", previous_secret_until AS "previousSecretUntil"
    FROM (SELECT * FROM webhook_cursors WHERE ${heldBy(lease)}) AS cursors
    JOIN webhooks ON webhooks.id = webhook_id JOIN campaigns ON campaigns.id = cursors.campaign_id
    WHERE webhooks.status = 'active' AND quiet_until IS NULL AND campaigns.version > cursors.version`;
  return row && { ...lease, ...row };
}

/** Matches a cursor only if nothing has moved it since it was read: neither a replay nor a later holder. */
export const unmoved = (cursor: Cursor) => Prisma.sql`${heldBy(cursor)} AND version = ${cursor.version}`;

/** Moves a cursor past the rest of the log, of which the webhook wants nothing. */
export async function passOver({ prisma }: Database, cursor: Cursor): Promise<void> {
  await prisma.$executeRaw`UPDATE webhook_cursors SET version = ${cursor.last}, failures = 0 WHERE ${unmoved(cursor)}`;
}
