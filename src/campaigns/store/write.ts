import type { CampaignEvent } from '../../api/events.js';
import { jsonOf } from '../../api/long-lists.js';
import type { Transaction } from '../../db/database.js';
import { Prisma } from '../../db/generated/client.js';
import { executeLong } from '../../db/long-texts.js';
import { formatOf } from '../model/chain.js';
import { pacer } from '../model/pace.js';
import type { Recorded } from '../model/record.js';
import type { CampaignState } from '../model/state.js';
import { list, names, PARTS, TABLES, type Column, type Row, type Table } from './tables.js';

/** Carries `campaignId:version` after each commit, or `*` when bars have changed. It only wakes readers. */
export const CAMPAIGN_CHANNEL = 'khop_campaigns';

/** Rows are built this many at a time. More at once would keep other requests waiting. */
const BATCH_ROWS = 1000;
/** Postgres idles between two statements until this thread is free, so one that is waiting grows up to this many rows. */
const STATEMENT_ROWS = 10_000;
/** The next statements are built while Postgres works on the first. */
const QUEUED = 3;
/** Postgres takes a long silence in a transaction for a frozen process, but a huge import can think for minutes. */
const HEARTBEAT_MS = 2000;

interface Write {
  sql: Prisma.Sql;
  rows: number;
}

const rowsIn = (writes: Write[]) => writes.reduce((sum, { rows }) => sum + rows, 0);

/** Writes what one command has recorded, in its transaction. It writes no row twice, so their order does not matter. */
export class Writer {
  /** The statements that have not ended, in order. One that fails stays here, and fails those behind it. */
  readonly #queue: Promise<unknown>[] = [];
  /** The writes of the last of them, until it is sent. */
  #unsent: Write[] | undefined;
  /** Edges' rows that do not fill a batch yet, and the edges of the batches before. */
  readonly #ahead = new Map<number, Row>();
  readonly #writtenAhead: number[] = [];

  readonly #heartbeat: NodeJS.Timeout;

  /** Await `settle` before the transaction ends. */
  constructor(private readonly tx: Transaction) {
    const beat = () => this.#queue.length === 0 && this.#start([{ sql: Prisma.sql`SELECT`, rows: 0 }]);
    this.#heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  }

  /** Keeps Postgres busy while a large outcome is still being checked and applied. `finish` leaves these edges out. */
  writeAhead(campaignId: string, edge: number, row: Row): void {
    if (this.#ahead.set(edge, row).size < BATCH_ROWS) return;
    this.#start([{ sql: insert(TABLES.edges, campaignId, [...this.#ahead.values()]), rows: BATCH_ROWS }]);
    this.#writtenAhead.push(...this.#ahead.keys());
    this.#ahead.clear();
  }

  /** Appends the events, brings the campaign's row and the ψ tables up to the state, and notifies. */
  async finish(recorded: Recorded): Promise<void> {
    const { id, version } = recorded.state;
    for (const edge of this.#writtenAhead) recorded.changes.edges.delete(edge);
    // All of an ordinary command fits one statement, and so one round trip.
    let batch: Write[] = [];
    const pace = pacer();
    for (const write of writesOf(recorded)) {
      batch.push(write);
      if (rowsIn(batch) < BATCH_ROWS) continue;
      this.#start(batch);
      batch = [];
      while (this.#queue.length > QUEUED) await this.#queue[0];
      await pace();
    }
    await this.#queue.at(-1);
    batch.push({ sql: updateCampaign(recorded.state), rows: 1 });
    await this.#run(batch, Prisma.sql`pg_notify(${CAMPAIGN_CHANNEL}, ${`${id}:${version}`})`);
  }

  /** Keeps any statement from outliving the transaction, after a failure too. */
  async settle(): Promise<void> {
    clearInterval(this.#heartbeat);
    await Promise.allSettled(this.#queue);
  }

  #start(writes: Write[]): void {
    if (this.#unsent && rowsIn(this.#unsent) < STATEMENT_ROWS) return void this.#unsent.push(...writes);
    this.#unsent = writes;
    const ended = Promise.resolve(this.#queue.at(-1))
      .then(() => {
        if (this.#unsent === writes) this.#unsent = undefined;
        return this.#run(writes, Prisma.sql`1`);
      })
      .then(() => void this.#queue.shift());
    ended.catch(() => {});
    this.#queue.push(ended);
  }

  #run(writes: Write[], result: Prisma.Sql): Promise<number> {
    const steps = writes.map(({ sql }, index) => Prisma.sql`${Prisma.raw(`step${index}`)} AS (${sql})`);
    return executeLong(this.tx, Prisma.sql`WITH ${Prisma.join(steps)} SELECT ${result}`);
  }
}

function* writesOf({ state, events, changes, dropped }: Recorded): Generator<Write> {
  for (const some of batchesOf(events)) {
    const rows = some.reduce((sum, { data }) => sum + 1 + (('edges' in data && data.edges?.length) || 0), 0);
    yield { sql: insertEvents(state.id, some), rows };
  }
  for (const { type, data } of events) {
    if (type !== 'campaign_moved') continue;
    const sql = Prisma.sql`
      INSERT INTO former_networks (campaign_id, network_id) VALUES (${state.id}::uuid, ${data.from}::uuid)
      ON CONFLICT DO NOTHING`;
    yield { sql, rows: 1 };
  }
  for (const part of PARTS) {
    const table = TABLES[part];
    const isMany = (part === 'edges' || part === 'participants') && changes[part].size > BATCH_ROWS;
    yield* rowWrites(state, table, changes[part], isMany ? changes.rowless[part] : undefined, dropped?.[part]);
  }
}

/** @param rowless Those that are known to have no row yet, which is quicker to write. */
function* rowWrites(
  state: CampaignState,
  table: Table,
  indices: Iterable<number>,
  rowless: Set<number> | undefined,
  dropped: Row[] = [],
): Generator<Write> {
  const gone = [...dropped];
  // In order, neighbouring rows fall on the same page of the index.
  for (const some of batchesOf(Int32Array.from(indices).sort())) {
    const [fresh, changed]: Row[][] = [[], []];
    for (const index of some) {
      const row = table.rowOf(state, index);
      if (row) (rowless?.has(index) ? fresh : changed).push(row);
      else gone.push(table.keyOf(state, index));
    }
    if (fresh.length > 0) yield { sql: insert(table, state.id, fresh), rows: fresh.length };
    if (changed.length > 0) yield { sql: upsert(table, state.id, changed), rows: changed.length };
  }
  for (const keys of batchesOf(gone)) yield { sql: remove(table, state.id, keys), rows: keys.length };
}

function* batchesOf<Items>(items: { length: number; slice(from: number, to: number): Items }): Generator<Items> {
  for (let start = 0; start < items.length; start += BATCH_ROWS) yield items.slice(start, start + BATCH_ROWS);
}

function insertEvents(campaignId: string, events: CampaignEvent[]): Prisma.Sql {
  const rows = `[${events.map((event) => jsonOf({ ...event, format: formatOf(event) })).join(',')}]`;
  return Prisma.sql`
    INSERT INTO events (campaign_id, format, version, type, at, actor, data, revenue, hash)
    SELECT ${campaignId}::uuid, r.* FROM jsonb_to_recordset(${rows}::jsonb)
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

/** Any number of rows for a SELECT list, as one parameter for each column. Without control characters, JSON quotes as Postgres does. */
function unnested(columns: Column[], rows: Row[]): Prisma.Sql {
  const arrays = columns.map(([field, , type]) => {
    const literal = `{${JSON.stringify(rows.map((row) => row[field])).slice(1, -1)}}`;
    return Prisma.sql`unnest(${literal}::${Prisma.raw(type)}[])`;
  });
  return Prisma.join(arrays);
}

function insert({ name, key, values }: Table, campaignId: string, rows: Row[]): Prisma.Sql {
  const columns = [...key, ...values];
  return Prisma.sql`
    INSERT INTO ${Prisma.raw(name)} (campaign_id, ${names(columns)})
    SELECT ${campaignId}::uuid, ${unnested(columns, rows)}`;
}

function upsert(table: Table, campaignId: string, rows: Row[]): Prisma.Sql {
  const { key, values } = table;
  const onConflict =
    values.length > 0 ? Prisma.sql`UPDATE SET ${list(values, ([, c]) => `${c} = excluded.${c}`)}` : Prisma.sql`NOTHING`;
  return Prisma.sql`${insert(table, campaignId, rows)} ON CONFLICT (campaign_id, ${names(key)}) DO ${onConflict}`;
}

function remove({ name, key }: Table, campaignId: string, rows: Row[]): Prisma.Sql {
  return Prisma.sql`
    DELETE FROM ${Prisma.raw(name)}
    WHERE campaign_id = ${campaignId}::uuid AND (${names(key)}) IN (SELECT ${unnested(key, rows)})`;
}
