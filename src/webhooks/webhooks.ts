// Webhooks as rows: making, reading and changing them.
import { randomUUID } from 'node:crypto';
import type { Output } from '../api/endpoint.js';
import type { EventType } from '../api/events.js';
import { Refusal } from '../api/problems.js';
import type { updateWebhook, Webhook, WebhookBacklog } from '../api/webhooks.js';
import { noSuchCampaign } from '../campaigns/store/head.js';
import type { Transaction } from '../db/database.js';
import { Prisma, type Webhook as WebhookRow } from '../db/generated/client.js';
import { FOLLOWED } from './cursors.js';
import { newSecret } from './signature.js';

const LONGEST_BACKLOG = 100;

export function noSuchWebhook(id: string): Refusal {
  return new Refusal('not_found', `There is no webhook ${id}. GET /v1/webhooks lists them.`);
}

export async function findWebhook(tx: Transaction, id: string): Promise<WebhookRow> {
  const row = await tx.webhook.findUnique({ where: { id } });
  if (!row) throw noSuchWebhook(id);
  return row;
}

/** Reads a webhook, and keeps it as it is until the transaction ends. */
export async function lockWebhook(tx: Transaction, id: string): Promise<WebhookRow> {
  await tx.$executeRaw`SELECT FROM webhooks WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
  return findWebhook(tx, id);
}

/** The versions of one campaign or of all, which cannot be deleted until the transaction ends. */
async function holdCampaigns(tx: Transaction, id: string | null) {
  const held = await tx.$queryRaw<{ campaignId: string; version: number }[]>`
    SELECT id AS "campaignId", version FROM campaigns WHERE ${id}::uuid IS NULL OR id = ${id}::uuid FOR KEY SHARE`;
  if (id !== null && held.length === 0) throw noSuchCampaign(id);
  return held;
}

/** Its cursors start at the present end of each log. */
export async function addWebhook(
  tx: Transaction,
  terms: Pick<WebhookRow, 'url' | 'campaignId' | 'types' | 'createdBy'>,
): Promise<WebhookRow> {
  const campaigns = await holdCampaigns(tx, terms.campaignId);
  const row = await tx.webhook.create({ data: { ...terms, id: randomUUID(), status: 'active', secret: newSecret() } });
  await tx.webhookCursor.createMany({ data: campaigns.map((campaign) => ({ ...campaign, webhookId: row.id })) });
  return row;
}

/** What a cursor is set to when its next event is to be tried afresh, at once. */
const AFRESH = { failures: 0, nextAt: new Date(0) };

export async function changeWebhook(
  tx: Transaction,
  id: string,
  { url, types, status }: Output<typeof updateWebhook, 'body'>,
): Promise<WebhookRow> {
  const before = await lockWebhook(tx, id);
  const startsAfresh = status === 'active' || (url !== undefined && url !== before.url);
  if (startsAfresh) await tx.webhookCursor.updateMany({ where: { webhookId: id, failures: { gt: 0 } }, data: AFRESH });
  const data = { url, status, types: types === null ? [] : types && [...new Set(types)] };
  return tx.webhook.update({
    where: { id },
    data: { ...data, ...(startsAfresh && { failingSince: null, quietUntil: null }) },
  });
}

export async function replaceSecret(tx: Transaction, id: string, overlapSeconds: number): Promise<WebhookRow> {
  const { secret } = await lockWebhook(tx, id);
  const previous =
    overlapSeconds > 0
      ? { previousSecret: secret, previousSecretUntil: new Date(Date.now() + 1000 * overlapSeconds) }
      : { previousSecret: null, previousSecretUntil: null };
  return tx.webhook.update({ where: { id }, data: { secret: newSecret(), ...previous } });
}

/** Sets a cursor to just before an event. It moves forward, past events that were never delivered, only with `skip`. */
export async function moveCursor(
  tx: Transaction,
  webhookId: string,
  { campaignId: given, from, skip }: { campaignId?: string; from: number; skip: boolean },
): Promise<WebhookRow> {
  const followed = (await findWebhook(tx, webhookId)).campaignId;
  const campaignId = given ?? followed;
  if (campaignId === null)
    throw new Refusal('invalid_request', 'This webhook follows all campaigns. Say which one to replay.');
  if (followed !== null && campaignId !== followed)
    throw new Refusal('invalid_request', `This webhook follows only the campaign ${followed}.`);
  const [{ version: last }] = await holdCampaigns(tx, campaignId);
  if (from > (skip ? last + 1 : last))
    throw new Refusal('not_found', `There is no version ${from} yet: the campaign is at version ${last}.`);

  const row = await lockWebhook(tx, webhookId);
  const where = { webhookId_campaignId: { webhookId, campaignId } };
  const reached = (await tx.webhookCursor.findUnique({ where }))?.version ?? 0;
  const update = { version: skip ? from - 1 : Math.min(from - 1, reached), ...AFRESH };
  await tx.webhookCursor.upsert({ where, update, create: { webhookId, campaignId, ...update } });
  return row;
}

/** The events that wait for a webhook, as a row for each campaign that has some. */
const backlogOf = (ids: string[]) => Prisma.sql`
  SELECT webhooks.id AS "webhookId", campaigns.id AS "campaignId", campaigns.name, wanted.version, wanted.waiting,
    coalesce(failures, 0) AS failures, greatest(CASE WHEN failures > 0 THEN next_at END, quiet_until) AS "nextAt"
  FROM ${FOLLOWED}, LATERAL (
    SELECT min(version) AS version, count(*)::int AS waiting FROM events
    WHERE campaign_id = campaigns.id AND version > coalesce(cursors.version, 0)
      AND (cardinality(types) = 0 OR type = ANY(types))
  ) AS wanted
  WHERE webhooks.id = ANY(${ids}::uuid[]) AND campaigns.version > coalesce(cursors.version, 0) AND wanted.waiting > 0`;

export async function webhooksOf(tx: Transaction, rows: WebhookRow[]): Promise<Webhook[]> {
  const totals = await tx.$queryRaw<{ webhookId: string; waiting: number; isFailing: boolean }[]>`
    SELECT "webhookId", sum(waiting)::float8 AS waiting, max(failures) > 0 AS "isFailing"
    FROM (${backlogOf(rows.map(({ id }) => id))}) AS backlog GROUP BY 1`;
  const totalOf = new Map(totals.map((total) => [total.webhookId, total]));
  return rows.map(({ id, url, campaignId, types, status, failingSince, previousSecretUntil: until, ...row }) => ({
    id,
    url,
    campaignId,
    types: types.length > 0 ? (types as EventType[]) : null,
    status: status as Webhook['status'],
    isFailing: totalOf.get(id)?.isFailing ?? false,
    failingSince: failingSince?.toISOString() ?? null,
    waiting: totalOf.get(id)?.waiting ?? 0,
    previousSecretUntil: until && until > new Date() ? until.toISOString() : null,
    createdAt: row.createdAt.toISOString(),
    createdBy: row.createdBy,
  }));
}

export async function withSecret(tx: Transaction, row: WebhookRow): Promise<Webhook & { secret: string }> {
  const [webhook] = await webhooksOf(tx, [row]);
  return { ...webhook, secret: row.secret };
}

export async function withBacklog(tx: Transaction, row: WebhookRow): Promise<Webhook & { backlog: WebhookBacklog[] }> {
  const [webhook] = await webhooksOf(tx, [row]);
  const rows = await tx.$queryRaw<(Omit<WebhookBacklog, 'nextAttemptAt'> & { nextAt: Date | null })[]>`
    SELECT "campaignId", name, version, waiting, failures, "nextAt" FROM (${backlogOf([row.id])}) AS backlog
    ORDER BY failures DESC, waiting DESC, "campaignId" LIMIT ${LONGEST_BACKLOG}`;
  const backlog = rows.map(({ nextAt, ...campaign }) => ({
    ...campaign,
    nextAttemptAt: nextAt && row.status === 'active' ? nextAt.toISOString() : null,
  }));
  return { ...webhook, backlog };
}
