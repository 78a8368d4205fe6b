import { isDeepStrictEqual } from 'node:util';
import type { Verification } from '../api/audit.js';
import { CampaignEvent } from '../api/events.js';
import { campaignOf } from '../campaigns/store/catalogue.js';
import { hashOf, NO_HASH } from '../campaigns/model/chain.js';
import { eventsIn } from '../campaigns/store/log.js';
import type { Log } from '../campaigns/model/replay.js';
import type { CampaignState, Changes } from '../campaigns/model/state.js';
import { PARTS, storedRows, TABLES, type Part, type Row, type Table } from '../campaigns/store/tables.js';
import { isUnavailable, type Transaction } from '../db/database.js';
import type { Campaign as CampaignRow } from '../db/generated/client.js';
import { History } from './history.js';

type Fault = NonNullable<Verification['fault']>;

/** For each row of ψ, by its key, the last event that changed it. */
type Authors = Record<Part, Map<string, number>>;
const keyText = ({ key }: Table, row: Row) => key.map(([field]) => row[field]).join('\n');

/** Checks the log and the tables as one transaction sees them. */
export async function verify(tx: Transaction, campaign: CampaignRow, log: Log): Promise<Verification> {
  const authors = Object.fromEntries(PARTS.map((part) => [part, new Map()])) as Authors;
  const replayed = await replayChain(tx, campaign, log, authors);
  const fault = 'code' in replayed ? replayed : await firstFaultInTables(tx, campaign, replayed, authors);
  const events = await tx.event.count({ where: { campaignId: campaign.id } });
  return { ok: !fault, events, head: campaign.head, fault };
}

async function replayChain(
  tx: Transaction,
  campaign: CampaignRow,
  log: Log,
  authors: Authors,
): Promise<Fault | CampaignState> {
  let history: History | undefined;
  const missing = (version: number) => ({
    version,
    code: 'event_missing',
    detail: `Event ${version} is not in the log.`,
  });
  for await (const event of eventsIn(tx, campaign.id, { ofAnyType: true })) {
    const { version } = event;
    const expected = (history?.state.version ?? 0) + 1;
    if (version !== expected) return missing(expected);
    if (event.hash !== hashOf(campaign.id, history?.state.head ?? NO_HASH, event))
      return {
        version,
        code: 'hash_mismatch',
        detail: `Event ${version} does not match its hash: it, or the hash, was changed.`,
      };
    try {
      const checked = CampaignEvent.parse(event);
      if (history) record(authors, await history.step(checked), history.state);
      else if (checked.type === 'campaign_created') history = await History.start(log, checked);
      if (!history) return missing(1);
    } catch (error) {
      if (isUnavailable(error)) throw error;
      return {
        version,
        code: 'event_invalid',
        detail: `Event ${version} cannot be replayed: ${(error as Error).message}`,
      };
    }
    const { revenue } = history.state.realization;
    if (revenue !== event.revenue)
      return {
        version,
        code: 'revenue_mismatch',
        detail: `Event ${version} states the revenue ${event.revenue}; the replay gives ${revenue}.`,
      };
  }
  return history && history.state.version >= campaign.version
    ? history.state
    : missing((history?.state.version ?? 0) + 1);
}

function record(authors: Authors, changes: Changes, state: CampaignState): void {
  for (const part of PARTS) {
    const table = TABLES[part];
    for (const index of changes[part]) authors[part].set(keyText(table, table.keyOf(state, index)), state.version);
  }
}

async function firstFaultInTables(
  tx: Transaction,
  campaign: CampaignRow,
  state: CampaignState,
  authors: Authors,
): Promise<Fault | undefined> {
  let first: Fault | undefined;
  function compare(table: string, stored: unknown, replayed: unknown, version = state.version): void {
    if (isDeepStrictEqual(stored, replayed) || (first && first.version <= version)) return;
    const [has, gives] = [stored, replayed].map((row) => JSON.stringify(row) ?? 'no row');
    first = { version, code: 'state_mismatch', detail: `The table ${table} has ${has} where the log gives ${gives}.` };
  }

  for (const part of PARTS) {
    const table = TABLES[part];
    const unmet = authors[part];
    const replayedRow = (key: string) => {
      const parts = key.split('\n');
      const index = table.indexOf(state, Object.fromEntries(table.key.map(([field], at) => [field, parts[at]])));
      return index >= 0 && keyText(table, table.keyOf(state, index)) === key ? table.rowOf(state, index) : undefined;
    };
    for await (const row of storedRows(tx, table, campaign.id)) {
      const key = keyText(table, row);
      compare(table.name, row, replayedRow(key), unmet.get(key));
      unmet.delete(key);
    }
    for (const [key, version] of unmet) compare(table.name, undefined, replayedRow(key), version);
  }
  compare('campaigns', { ...campaignOf(campaign), head: campaign.head }, { ...state.toCampaign(), head: state.head });
  return first;
}
