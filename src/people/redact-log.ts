// Takes erased people out of one campaign: its events, its tables and its name. It then puts that on record.
import { standInsIn } from '../api/erasures.js';
import type { CampaignEvent, EventData } from '../api/events.js';
import { formatOf, hashOf, NO_HASH } from '../campaigns/model/chain.js';
import { eventsIn } from '../campaigns/store/log.js';
import { CAMPAIGN_CHANNEL } from '../campaigns/store/write.js';
import type { Transaction } from '../db/database.js';
import { Prisma } from '../db/generated/client.js';
import type { Redaction } from './redaction.js';

export interface Rewritten {
  version: number;
  /** What the event gives now. Nothing if it did not verify before: an erasure must not vouch for tampering. */
  hash: string | undefined;
  standIns: string[];
}

/** For each campaign, the events that may name the redaction's people. */
export async function findSuspects(tx: Transaction, redaction: Redaction): Promise<Map<string, number[]>> {
  const rows = await tx.$queryRaw<{ id: string; versions: number[] }[]>`
    SELECT campaign_id AS id, array_agg(version) AS versions FROM events
    WHERE lower(data::text COLLATE "C") LIKE ANY(${redaction.patterns}::text[]) GROUP BY campaign_id`;
  return new Map(rows.map(({ id, versions }) => [id, versions]));
}

/** Rewrites those of the events that name the redaction's people. Each keeps its hash, and loses its salt. */
export async function rewriteEvents(
  tx: Transaction,
  campaignId: string,
  versions: number[],
  redaction: Redaction,
): Promise<Rewritten[]> {
  const vouched = new Map<number, string>();
  for await (const event of eventsIn(tx, campaignId, { where: Prisma.sql`type = 'users_erased'` }))
    if (event.type === 'users_erased') for (const { version, hash } of event.data.events) vouched.set(version, hash);

  const rewritten: Rewritten[] = [];
  for await (const event of eventsIn(tx, campaignId, { where: Prisma.sql`version = ANY(${versions}::int[])` })) {
    const redacted: CampaignEvent['data'] & { salt?: string } = redaction.apply(event.data);
    if (redacted === event.data) continue;
    const { version } = event;
    const { salt, ...data } = redacted;
    const json = JSON.stringify(data);
    const [{ previous }] = await tx.$queryRaw<{ previous: string }[]>`
      UPDATE events SET data = ${json}::jsonb WHERE campaign_id = ${campaignId}::uuid AND version = ${version}
      RETURNING coalesce(
        (SELECT hash FROM events WHERE campaign_id = ${campaignId}::uuid AND version = ${version - 1}), ${NO_HASH}
      ) AS previous`;
    const wasIntact = hashOf(campaignId, previous, event) === (vouched.get(version) ?? event.hash);
    const hash = wasIntact ? hashOf(campaignId, previous, { ...event, data }) : undefined;
    rewritten.push({ version, hash, standIns: standInsIn(json) });
  }
  return rewritten;
}

/** The columns that hold ids, in the tables that hold ψ. */
const ID_COLUMNS = {
  invitations: ['user_id'],
  exclusions: ['user_id'],
  participants: ['user_id', 'initiator', 'via'],
  edge_outcomes: ['source', 'target'],
};

/** In SQL, as one statement for each table renames any number of people. */
async function renameInTables(tx: Transaction, campaignId: string, ids: Map<string, string>): Promise<void> {
  const standIns = Prisma.sql`${JSON.stringify(Object.fromEntries(ids))}::jsonb`;
  for (const [table, names] of Object.entries(ID_COLUMNS)) {
    const columns = names.map((name) => Prisma.raw(name));
    const renames = columns.map((column) => Prisma.sql`${column} = coalesce(${standIns} ->> ${column}, ${column})`);
    const matches = columns.map((column) => Prisma.sql`${column} = ANY(${[...ids.keys()]}::text[])`);
    await tx.$executeRaw`
      UPDATE ${Prisma.raw(table)} SET ${Prisma.join(renames)}
      WHERE campaign_id = ${campaignId}::uuid AND (${Prisma.join(matches, ' OR ')})`;
  }
}

/** A campaign's row, with the time for its next event. */
interface Last {
  name: string;
  audience: unknown;
  version: number;
  head: string;
  revenue: number;
  at: Date;
}

/** Brings the campaign's tables in line with its rewritten events, and appends the event that vouches for those. */
export async function recordErasure(
  tx: Transaction,
  campaignId: string,
  data: EventData<'users_erased'>,
  redaction: Redaction,
  actor: string,
): Promise<void> {
  await renameInTables(tx, campaignId, redaction.ids);
  const [last] = await tx.$queryRaw<Last[]>`
    SELECT name, audience, version, head, campaigns.revenue, greatest(date_trunc('milliseconds', clock_timestamp()), at) AS at
    FROM campaigns LEFT JOIN (SELECT * FROM events WHERE campaign_id = ${campaignId}::uuid) AS log USING (version)
    WHERE id = ${campaignId}::uuid`;
  const [version, at, type] = [last.version + 1, last.at.toISOString(), 'users_erased' as const];
  const { name, audience } = redaction.apply(last);
  const head = hashOf(campaignId, last.head, { version, type, at, actor, data, revenue: last.revenue });
  await tx.$executeRaw`
    WITH campaign AS (
      UPDATE campaigns SET name = ${name}, audience = ${JSON.stringify(audience)}::jsonb,
        version = ${version}, erased_version = ${version}, head = ${head}
      WHERE id = ${campaignId}::uuid RETURNING id, revenue
    ), event AS (
      INSERT INTO events (campaign_id, format, version, type, at, actor, data, revenue, hash)
      SELECT id, ${formatOf({ type, data })}::int, ${version}::int, ${type}, ${at}::timestamptz, ${actor},
        ${JSON.stringify(data)}::jsonb, revenue, ${head}
      FROM campaign
    ) SELECT pg_notify(${CAMPAIGN_CHANNEL}, ${`${campaignId}:${version}`})`;
}
