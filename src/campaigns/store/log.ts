import type { CampaignEvent } from '../../api/events.js';
import { Refusal } from '../../api/problems.js';
import type { Transaction } from '../../db/database.js';
import { Prisma } from '../../db/generated/client.js';
import { EVENT_FORMAT } from '../model/chain.js';
import { checkKnown } from '../model/facts.js';

/** The client, or a transaction's. */
export type Reader = Pick<Transaction, '$queryRaw'>;

export interface EventRange {
  /** Start past this version. */
  after?: number;
  /** Stop at this version. */
  through?: number;
  descending?: boolean;
  /** A further condition on the columns of `events`. */
  where?: Prisma.Sql;
  /** An expression to read in place of the column `data`. */
  data?: Prisma.Sql;
  /** For verification, to which an unknown type is a finding and no reason to stop. */
  ofAnyType?: boolean;
}

interface EventRow extends Omit<CampaignEvent, 'data'> {
  data: string;
  format: number;
}

const BATCH_EVENTS = 1000;
/** As stored, which is compressed. One event may carry megabytes, so a count alone bounds nothing. */
const BATCH_BYTES = 1 << 20;

/** The next events of a range: at most `limit`, fewer when they are large, and none only at its end. */
export async function readEvents(
  reader: Reader,
  campaignId: string,
  { after, through, descending, where, data = Prisma.sql`data`, ofAnyType }: EventRange,
  limit = BATCH_EVENTS,
): Promise<CampaignEvent[]> {
  const conditions = [Prisma.sql`campaign_id = ${campaignId}::uuid`];
  if (after !== undefined)
    conditions.push(descending ? Prisma.sql`version < ${after}` : Prisma.sql`version > ${after}`);
  if (through !== undefined)
    conditions.push(descending ? Prisma.sql`version >= ${through}` : Prisma.sql`version <= ${through}`);
  if (where) conditions.push(Prisma.sql`(${where})`);
  const order = descending ? Prisma.sql`ORDER BY version DESC` : Prisma.sql`ORDER BY version`;
  const rows = await reader.$queryRaw<EventRow[]>`
    SELECT version, type, to_char(at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"') AS at,
      actor, ${data}::text AS data, revenue, hash, format
    FROM (
      SELECT *, sum(pg_column_size(data)) OVER (${order}) - pg_column_size(data) AS bytes_before
      FROM (SELECT * FROM events WHERE ${Prisma.join(conditions, ' AND ')} ${order} LIMIT ${limit}) AS batch
    ) AS sized WHERE bytes_before < ${BATCH_BYTES} ${order}`;
  return rows.map(({ version, type, at, actor, data, revenue, hash, format }) => {
    if (format > EVENT_FORMAT)
      throw new Refusal('unavailable', `Event ${version} was written by a newer khop. Upgrade this instance.`);
    if (!ofAnyType) checkKnown({ type, version });
    return { version, type, at, actor, data: JSON.parse(data) as unknown, revenue, hash } as CampaignEvent;
  });
}

/** Every event of a range, in bounded memory. */
export async function* eventsIn(
  reader: Reader,
  campaignId: string,
  range: EventRange,
  batchSize = BATCH_EVENTS,
): AsyncGenerator<CampaignEvent> {
  for (let { after } = range; after === undefined || after !== range.through;) {
    const batch = await readEvents(reader, campaignId, { ...range, after }, Math.min(batchSize, BATCH_EVENTS));
    if (batch.length === 0) return;
    yield* batch;
    after = batch[batch.length - 1].version;
  }
}

/** Each event that the corrections up to a version retract, with its correction. */
export async function readRetractions(
  reader: Reader,
  campaignId: string,
  through: number,
): Promise<Map<number, number>> {
  const rows = await reader.$queryRaw<{ target: number; version: number }[]>`
    SELECT target::int, version
    FROM events, jsonb_array_elements_text(coalesce(data->'versions', jsonb_build_array(data->'version'))) AS target
    WHERE campaign_id = ${campaignId}::uuid AND type = 'event_retracted' AND version <= ${through}`;
  return new Map(rows.map(({ target, version }) => [target, version]));
}
