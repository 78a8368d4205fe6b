import { isDeepStrictEqual } from 'node:util';
import { CampaignEvent } from '../api/events.js';
import { Refusal } from '../api/problems.js';
import type { Verification } from '../api/verification.js';
import { campaignOf } from '../campaigns/store/catalogue.js';
import { eventsIn } from '../campaigns/store/log.js';
import type { Changes, Part } from '../campaigns/model/changes.js';
import type { Log } from '../campaigns/model/replay.js';
import type { CampaignState } from '../campaigns/model/state.js';
import { PARTS, storedRows, TABLES, type Row, type Table } from '../campaigns/store/tables.js';
import { isUnavailable, type Transaction } from '../db/database.js';
import type { Campaign as CampaignRow } from '../db/generated/client.js';
import { ChainCheck, earliest, missing, type Fault } from './chain-check.js';
import { History } from './history.js';
import { firstFaultInNetworks } from './network-check.js';

/** For each row of ψ, by its key, the last event that changed it. */
type Authors = Record<Part, Map<string, number>>;
const keyText = ({ key }: Table, row: Row) => key.map(([field]) => row[field]).join('\n');

/** Checks the log, its networks and the tables as one transaction sees them. */
export async function verify(
  tx: Transaction,
  campaign: CampaignRow,
  log: Log,
  keptHead?: string,
): Promise<Verification> {
  const [chain, replay] = [new ChainCheck(campaign.id, keptHead), new Replay(log)];
  // Networks come first, so that a damaged one is never loaded.
  const inNetworks = await firstFaultInNetworks(tx, campaign.id);
  // The log is read to its end whatever is found, since an erasure there may explain an earlier hash.
  for await (const event of eventsIn(tx, campaign.id, { ofAnyType: true })) {
    const isWhole = chain.add(event);
    if (isWhole && event.version < (inNetworks?.version ?? Infinity)) await replay.step(event);
  }
  const { history, authors } = replay;
  const isCut = chain.version < Math.max(1, campaign.version);
  const found = earliest(inNetworks, replay.fault, isCut ? missing(chain.version + 1) : undefined);
  const verdict = chain.verdict(found);
  // Tables are compared only with a replay that can be trusted.
  if (!verdict.ok || !history) return verdict;
  return chain.verdict(await firstFaultInTables(tx, campaign, history.state, authors));
}

/** Replays events up to the first that cannot be, or that gives another revenue than it states. */
class Replay {
  readonly authors = Object.fromEntries(PARTS.map((part) => [part, new Map()])) as Authors;
  history: History | undefined;
  fault: Fault | undefined;

  constructor(private readonly log: Log) {}

  async step(stored: CampaignEvent): Promise<void> {
    if (this.fault) return;
    const { version } = stored;
    try {
      const event = CampaignEvent.parse(stored);
      if (this.history) record(this.authors, await this.history.step(event), this.history.state);
      else this.history = await History.start(this.log, event);
      const { revenue } = this.history.state.realization;
      const detail = `Event ${version} states the revenue ${event.revenue}; the replay gives ${revenue}.`;
      if (revenue !== event.revenue) this.fault = { version, code: 'revenue_mismatch', detail };
    } catch (error) {
      if (isUnavailable(error) || (error instanceof Refusal && error.code === 'unavailable')) throw error;
      const detail = `Event ${version} cannot be replayed: ${(error as Error).message}`;
      this.fault = { version, code: 'event_invalid', detail };
    }
  }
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
