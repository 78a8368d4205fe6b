// The history: filtered pages, and exports of any length.
import type { listEvents } from '../api/audit.js';
import { csvLine } from '../api/csv.js';
import type { Output } from '../api/endpoint.js';
import type { CampaignEvent } from '../api/events.js';
import { Refusal } from '../api/problems.js';
import { eventsIn, readRetractions, type EventRange, type Reader } from '../campaigns/store/log.js';
import { Prisma } from '../db/generated/client.js';
import { ROWS_HEADER, rowsOf } from './event-rows.js';

type Query = Output<typeof listEvents, 'query'>;

/** A page ends early once its events hold this many edges and users, so that it stays a few megabytes. */
const PAGE_ENTRIES = 200_000;
const PIECE_LENGTH = 1 << 16;
const EVENTS_HEADER = 'version,type,at,actor,data,revenue,hash,users,retracted_by\r\n';

function rangeOf({ after, order, type, user, actor, from, to }: Query, id: string, version: number): EventRange {
  const conditions = [Prisma.sql`version <= ${version}`];
  if (type) conditions.push(Prisma.sql`type = ANY(${type}::text[])`);
  if (actor !== undefined) conditions.push(Prisma.sql`actor = ${actor}`);
  if (from) conditions.push(Prisma.sql`at >= ${timeOf(from, '00:00:00.000')}::timestamptz`);
  if (to) conditions.push(Prisma.sql`at <= ${timeOf(to, '23:59:59.999')}::timestamptz`);
  if (user !== undefined) {
    const mentions = [{ user }, { users: [user] }, { edges: [{ source: user }] }, { edges: [{ target: user }] }];
    const namesUser = Prisma.sql`data @> ANY(${mentions.map((mention) => JSON.stringify(mention))}::jsonb[])`;
    // Whoever sees a report must see its correction too.
    conditions.push(Prisma.sql`(${namesUser} OR type = 'event_retracted' AND
      coalesce(data->'versions', data->'version') @> ANY(ARRAY(
        SELECT to_jsonb(version) FROM events WHERE campaign_id = ${id}::uuid AND ${namesUser})))`);
  }
  return { after, descending: order === 'desc', where: Prisma.join(conditions, ' AND ') };
}

function timeOf(text: string, timeOfDay: string): string {
  const time = new Date(text.includes('T') ? text : `${text}T${timeOfDay}Z`).toISOString();
  if (!/^[1-9]/.test(time))
    throw new Refusal('invalid_request', `${text} is too far from now. Give a year from 1000 to 9999.`);
  return time;
}

export async function pageOfEvents(
  reader: Reader,
  id: string,
  version: number,
  query: Query,
): Promise<Output<typeof listEvents, 'response'>> {
  const items: CampaignEvent[] = [];
  let next: string | null = null;
  let entries = 0;
  for await (const event of eventsIn(reader, id, rangeOf(query, id, version), query.limit + 1)) {
    if (items.length === query.limit || entries > PAGE_ENTRIES) {
      next = String(items[items.length - 1].version);
      break;
    }
    items.push(event);
    entries += usersOf(event).length + (event.type === 'outcome_recorded' ? (event.data.edges?.length ?? 0) : 0);
  }
  const retractions = await readRetractions(reader, id, version);
  const retracted = items.flatMap(({ version }) => {
    const by = retractions.get(version);
    return by === undefined ? [] : { version, by };
  });
  return { items, next, retracted };
}

/** @param labelOf For `flat`. */
export async function exportEvents(
  reader: Reader,
  id: string,
  version: number,
  query: Query,
  labelOf: (user: string) => string | undefined,
): Promise<AsyncIterable<string>> {
  const range = rangeOf(query, id, version);
  const retractions = await readRetractions(reader, id, version);
  function linesOf(event: CampaignEvent): Iterable<string> {
    const retractedBy = retractions.get(event.version);
    if (query.flat) return rowsOf(event, retractedBy, { labelOf, only: query.user });
    return [query.format === 'csv' ? csvRow(event, retractedBy) : `${JSON.stringify(event)}\n`];
  }
  return (async function* () {
    let piece = query.flat ? ROWS_HEADER : query.format === 'csv' ? EVENTS_HEADER : '';
    for await (const event of eventsIn(reader, id, range)) {
      for (const line of linesOf(event)) {
        piece += line;
        if (piece.length < PIECE_LENGTH) continue;
        yield piece;
        piece = '';
      }
    }
    yield piece;
  })();
}

function usersOf({ data }: CampaignEvent): string[] {
  return 'users' in data ? data.users : 'user' in data && data.user !== undefined ? [data.user] : [];
}

function csvRow(event: CampaignEvent, retractedBy: number | undefined): string {
  const { version, type, at, actor, data, revenue, hash } = event;
  // Some spreadsheets start a new cell at a semicolon. As an escape it starts none, and the JSON means the same.
  const json = JSON.stringify(data).replaceAll(';', '\\u003b');
  return csvLine([version, type, at, actor, json, revenue, hash, usersOf(event).join(' | '), retractedBy]);
}
