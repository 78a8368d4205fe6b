import type { CampaignEvent } from '../../api/events.js';
import { jsonOf } from '../../api/long-lists.js';
import type { Transaction } from '../../db/database.js';
import { Prisma } from '../../db/generated/client.js';
import { formatOf } from '../model/chain.js';
import type { Recorded } from '../model/record.js';
import type { CampaignState } from '../model/state.js';
import { list, names, PARTS, TABLES, type Column, type Row, type Table } from './tables.js';

/** Carries `campaignId:version` after each commit, or `*` when bars have changed. It only wakes readers. */
export const CAMPAIGN_CHANNEL = 'khop_campaigns';

/** A statement holds about this many rows. Building more at once would keep other requests waiting. */
const BATCH_ROWS = 4000;

interface Write {
  sql: Prisma.Sql;
  rows: number;
}

/** Appends the events, brings the campaign's row and the ψ tables up to the state, and notifies. */
export async function writeRecorded(tx: Transaction, recorded: Recorded): Promise<void> {
  const { id, version } = recorded.state;
  const run = (writes: Write[], result: Prisma.Sql) => {
    const steps = writes.map(({ sql }, index) => Prisma.sql`${Prisma.raw(`step${index}`)} AS (${sql})`);
    return tx.$executeRaw`WITH ${Prisma.join(steps)} SELECT ${result}`;
  };
  // All of an ordinary command fits one statement, and so one round trip.
  let batch: Write[] = [];
  for (const write of writesOf(recorded)) {
    batch.push(write);
    if (batch.reduce((sum, { rows }) => sum + rows, 0) < BATCH_ROWS) continue;
    await run(batch, Prisma.sql`1`);
    batch = [];
  }
  batch.push({ sql: updateCampaign(recorded.state), rows: 1 });
  await run(batch, Prisma.sql`pg_notify(${CAMPAIGN_CHANNEL}, ${`${id}:${version}`})`);
}

function* writesOf({ state, events, changes, dropped }: Recorded): Generator<Write> {
  for (const some of batchesOf(events)) yield { sql: insertEvents(state.id, some), rows: some.length };
  for (const { type, data } of events) {
    if (type !== 'campaign_moved') continue;
    const sql = Prisma.sql`
      INSERT INTO former_networks (campaign_id, network_id) VALUES (${state.id}::uuid, ${data.from}::uuid)
      ON CONFLICT DO NOTHING`;
    yield { sql, rows: 1 };
  }
  for (const part of PARTS) {
    const table = TABLES[part];
    const gone: Row[] = [...(dropped?.[part] ?? [])];
    for (const indices of batchesOf([...changes[part]])) {
      const rows: Row[] = [];
      for (const index of indices) {
        const row = table.rowOf(state, index);
        if (row) rows.push(row);
        else gone.push(table.keyOf(state, index));
      }
      if (rows.length > 0) yield { sql: upsert(table, state.id, rows), rows: rows.length };
    }
    for (const keys of batchesOf(gone)) yield { sql: remove(table, state.id, keys), rows: keys.length };
  }
}

function* batchesOf<Item>(items: Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += BATCH_ROWS) yield items.slice(start, start + BATCH_ROWS);
}

function insertEvents(campaignId: string, events: CampaignEvent[]): Prisma.Sql {
  const rows = `[${events.map((event) => jsonOf({ ...event, format: formatOf(event) })).join(',')}]`;
  return Prisma.sql`
    INSERT INTO events (campaign_id, format, version, type, at, actor, data, revenue, hash)
    SELECT ${campaignId}::uuid, r.* FROM json_to_recordset(${rows}::json)
      AS r(format int, version int, type text, at timestamptz, actor text, data jsonb, revenue float8, hash text)`;
}

function updateCampaign(state: CampaignState): Prisma.Sql {
  const campaign = state.toCampaign();
  const { id, networkId, name, status, version, budget, invitationsSent, revenue, participantsByHop } = campaign;
  const { learn, learnFrom, audience, skipInvitedIn } = campaign;
  return Prisma.sql`
    UPDATE campaigns SET network_id = ${networkId}::uuid, name = ${name}, status = ${status}, version = ${version},
      budget = ${budget}, invitations_sent = ${invitationsSent}, revenue = ${String(revenue)}::float8,
      participants_by_hop = ${participantsByHop}::int[], head = ${state.head}, learn = ${learn},
      learn_from = ${learnFrom}::uuid[], audience = ${JSON.stringify(audience)}::jsonb,
      skip_invited_in = ${skipInvitedIn}::uuid[]
    WHERE id = ${id}::uuid`;
}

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
