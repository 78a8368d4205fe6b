import type { CampaignEvent } from '../../api/events.js';
import type { Transaction } from '../../db/database.js';
import { Prisma } from '../../db/generated/client.js';
import { EVENT_FORMAT } from '../model/chain.js';
import type { CampaignState, Changes } from '../model/state.js';
import { list, names, TABLES, type Column, type Part, type Row, type Table } from './tables.js';

/** Carries `campaignId:version` after each commit. It only wakes readers, who then read the log. */
export const CAMPAIGN_CHANNEL = 'khop_campaigns';

/** Any number of rows as one parameter. */
function recordset(columns: Column[], rows: Row[]): Prisma.Sql {
  return Prisma.sql`json_to_recordset(${JSON.stringify(rows)}::json) AS r(${list(columns, ([field, , type]) => `"${field}" ${type}`)})`;
}

function upsert({ name, key, values }: Table, campaignId: string, rows: Row[]): Prisma.Sql {
  const columns = [...key, ...values];
  const onConflict =
    values.length > 0 ? Prisma.sql`UPDATE SET ${list(values, ([, c]) => `${c} = excluded.${c}`)}` : Prisma.sql`NOTHING`;
  return Prisma.sql`
    INSERT INTO ${Prisma.raw(name)} (campaign_id, ${names(columns)})
    SELECT ${campaignId}::uuid, r.* FROM ${recordset(columns, rows)}
    ON CONFLICT (campaign_id, ${names(key)}) DO ${onConflict}`;
}

function remove({ name, key }: Table, campaignId: string, rows: Row[]): Prisma.Sql {
  return Prisma.sql`
    DELETE FROM ${Prisma.raw(name)}
    WHERE campaign_id = ${campaignId}::uuid AND (${names(key)}) IN (SELECT r.* FROM ${recordset(key, rows)})`;
}

function tableWrites(state: CampaignState, table: Table, changed: Set<number>): Prisma.Sql[] {
  const present: Row[] = [];
  const gone: Row[] = [];
  for (const index of changed) {
    const row = table.rowOf(state, index);
    if (row) present.push(row);
    else gone.push(table.keyOf(state, index));
  }
  const writes = [];
  if (present.length > 0) writes.push(upsert(table, state.id, present));
  if (gone.length > 0) writes.push(remove(table, state.id, gone));
  return writes;
}

/** Appends the events, brings the campaign's row and the ψ tables up to the state, and notifies: one statement. */
export async function writeEvents(
  tx: Transaction,
  state: CampaignState,
  events: CampaignEvent[],
  changes: Changes,
): Promise<void> {
  const { id, name, status, version, budget, invitationsSent, revenue, participantsByHop } = state.toCampaign();
  const writes = [
    Prisma.sql`
      INSERT INTO events (campaign_id, format, version, type, at, actor, data, revenue, hash)
      SELECT ${id}::uuid, ${EVENT_FORMAT}::int, r.* FROM json_to_recordset(${JSON.stringify(events)}::json)
        AS r(version int, type text, at timestamptz, actor text, data jsonb, revenue float8, hash text)`,
    Prisma.sql`
      UPDATE campaigns SET name = ${name}, status = ${status}, version = ${version}, budget = ${budget},
        invitations_sent = ${invitationsSent}, revenue = ${String(revenue)}::float8,
        participants_by_hop = ${participantsByHop}::int[], head = ${state.head}
      WHERE id = ${id}::uuid`,
    ...(Object.keys(TABLES) as Part[]).flatMap((part) => tableWrites(state, TABLES[part], changes[part])),
  ];
  const steps = writes.map((write, index) => Prisma.sql`${Prisma.raw(`step${index}`)} AS (${write})`);
  await tx.$executeRaw`WITH ${Prisma.join(steps)} SELECT pg_notify(${CAMPAIGN_CHANNEL}, ${`${id}:${version}`})`;
}
