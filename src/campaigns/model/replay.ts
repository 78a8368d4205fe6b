// From a log to a state. Where the events and the networks come from is the caller's business.
import { retractedBy, type CampaignEvent } from '../../api/events.js';
import { Refusal } from '../../api/problems.js';
import type { LoadedNetwork } from '../../networks/loaded.js';
import type { Fact } from './facts.js';
import { movedTo } from './move.js';
import { pacer } from './pace.js';
import { CampaignState } from './state.js';

/** One campaign's log. */
export interface Log {
  campaignId: string;
  /** The events past `after`, up to `through`, in order. */
  events(after: number, through: number): AsyncIterable<CampaignEvent> | Iterable<CampaignEvent>;
  network(id: string): Promise<LoadedNetwork>;
}

/** The state at a version, without the events that `retracted` names. */
export async function replay(
  log: Log,
  version: number,
  retracted: ReadonlyMap<number, number>,
): Promise<CampaignState> {
  const pace = pacer();
  let state: CampaignState | undefined;
  for await (const event of log.events(0, version)) {
    if (event.version !== (state?.version ?? 0) + 1) break;
    if (state) state = await stateFor(log, state, event);
    else if (event.type !== 'campaign_created') break;
    else
      state = new CampaignState(
        log.campaignId,
        await log.network(event.data.networkId),
        event.data,
        event.at,
        retracted,
      );
    await state.replay(event);
    await pace();
  }
  if (state?.version !== version)
    throw new Refusal(
      'internal_error',
      `The log lacks event ${(state?.version ?? 0) + 1}. Run the verification, and restore a backup.`,
    );
  return state;
}

/**
 * The state to apply the next fact to. Nearly always that is `state` itself. A move takes a new one on the other
 * network, and a correction a new one replayed without what it retracts; `state` is then left as it is.
 */
export async function stateFor(log: Log, state: CampaignState, fact: Fact): Promise<CampaignState> {
  if (fact.type === 'campaign_moved') return movedTo(state, await log.network(fact.data.networkId));
  if (fact.type !== 'event_retracted' || state.retracted.has(fact.data.version)) return state;
  const retracted = new Map(state.retracted);
  for (const version of retractedBy(fact.data)) retracted.set(version, state.version + 1);
  return replay(log, state.version, retracted);
}
