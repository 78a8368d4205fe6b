// What a receiver is sent. It is made from the log for each attempt and never stored, so an erasure reaches it too.
import { randomUUID } from 'node:crypto';
import type { CampaignEvent } from '../api/events.js';
import { TEST_TYPE, type EventSummary, type WebhookMessage } from '../api/webhooks.js';
import { readEvents, type Reader } from '../campaigns/store/log.js';
import { Prisma } from '../db/generated/client.js';
import type { Cursor } from './cursors.js';
import type { Message } from './signature.js';

/** With the rest of the message, this stays under the 20 kB that Standard Webhooks advises. */
const DATA_BYTES = 18_000;

/**
 * An event's data as a list of `Field`s. A value that cannot fit stays in Postgres, since it may be a million edges.
 * jsonb takes at most ten times the bytes of its text.
 */
const FIELDS = Prisma.sql`(
  SELECT coalesce(json_agg(json_build_object(
    'name', key,
    'text', CASE WHEN pg_column_size(value) <= ${10 * DATA_BYTES} THEN value::text END,
    'items', CASE WHEN jsonb_typeof(value) = 'array' THEN jsonb_array_length(value) END)), '[]')
  FROM jsonb_each(data))`;

interface Field {
  name: string;
  text: string | null;
  items: number | null;
}

export type EventMessage = Message & Pick<CampaignEvent, 'version' | 'type'>;

/** The message of the first event past a cursor that its webhook wants, if there is one. */
export async function readNextMessage(reader: Reader, cursor: Cursor): Promise<EventMessage | undefined> {
  const { campaignId, types } = cursor;
  const where = types.length > 0 ? Prisma.sql`type = ANY(${types})` : undefined;
  const range = { after: cursor.version, through: cursor.last, where, data: FIELDS };
  const [row] = await readEvents(reader, campaignId, range, 1);
  if (!row) return undefined;

  const { version, type, at: timestamp, hash } = row;
  const { data, omitted } = fit(row.data as unknown as Field[]);
  const link = `/v1/campaigns/${campaignId}/events?after=${version - 1}&limit=1`;
  const summary = Object.keys(omitted).length > 0 && { omitted, link };
  const body = JSON.stringify({ type, timestamp, data: { campaignId, event: { ...row, data }, ...summary } });
  // The id comes from the hash, since after a restore a version can come to mean another event.
  return { id: `msg_${hash.slice(0, 32)}`, body, version, type };
}

/** Keeps the smallest fields that fit. So a wave loses its advice before it loses its users. */
function fit(fields: Field[]) {
  const bytesOf = ({ text }: Field) => (text === null ? Number.MAX_SAFE_INTEGER : Buffer.byteLength(text));
  const data: Record<string, unknown> = {};
  const omitted: EventSummary['omitted'] = {};
  let total = 0;
  for (const field of fields.sort((a, b) => bytesOf(a) - bytesOf(b))) {
    total += bytesOf(field);
    if (field.text !== null && total <= DATA_BYTES) data[field.name] = JSON.parse(field.text);
    else omitted[field.name] = field.items;
  }
  return { data, omitted };
}

export function testMessageOf(webhookId: string): Message {
  const message: WebhookMessage = { type: TEST_TYPE, timestamp: new Date().toISOString(), data: { webhookId } };
  return { id: `msg_${randomUUID().replaceAll('-', '')}`, body: JSON.stringify(message) };
}
