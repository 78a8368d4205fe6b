// From the facts that a command decided on to events, and to the state that follows.
import { randomBytes } from 'node:crypto';
import { isSalted, type CampaignEvent } from '../../api/events.js';
import { hashOfNew } from './chain.js';
import { Changes } from './changes.js';
import { differences, type Dropped } from './differences.js';
import type { Fact } from './facts.js';
import { pacer } from './pace.js';
import { stateFor, type Log } from './replay.js';
import type { CampaignState } from './state.js';

/** What a command has done, in memory. */
export interface Recorded {
  events: CampaignEvent[];
  state: CampaignState;
  /** The rows of ψ to write or delete. */
  changes: Changes;
  dropped?: Dropped;
}

/**
 * Applies facts and makes events of them. It changes `before`, unless the first fact is a correction or a move, which
 * no later one may be.
 */
export async function record(
  log: Log,
  before: CampaignState,
  facts: Fact[],
  { actor, now }: { actor: string; now: Date },
): Promise<Recorded> {
  const state = facts.length > 0 ? await stateFor(log, before, facts[0]) : before;
  const [events, changes, pace]: [CampaignEvent[], Changes, ReturnType<typeof pacer>] = [[], new Changes(), pacer()];
  for (const fact of facts) {
    const had = state.graph.added;
    await state.apply(fact, { version: state.version + 1, at: now.toISOString(), actor }, changes);
    const has = state.graph.added;
    const added = { users: has.users - had.users, edges: has.edges - had.edges };
    const data = {
      ...fact.data,
      ...(added.users + added.edges > 0 && { added }),
      ...(isSalted(fact.type) && { salt: randomBytes(12).toString('base64url') }),
    };
    events.push(await seal(state, { type: fact.type, data } as Fact, actor));
    await pace();
  }
  return { events, state, ...(state === before ? { changes } : await differences(before, state)) };
}

/** Makes an event of the fact that the state has just applied, and moves the state's head to it. */
export async function seal(state: CampaignState, fact: Fact, actor: string): Promise<CampaignEvent> {
  const event = { ...state.last, ...fact, actor, revenue: state.realization.revenue };
  state.head = await hashOfNew(state.id, state.head, event);
  return { ...event, hash: state.head };
}
