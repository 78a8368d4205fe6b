// Rules without a database: a history, a command, and its outcome.
import { expect } from '@jest/globals';
import { decide } from '../../src/campaigns/model/command.js';
import { record, seal } from '../../src/campaigns/model/record.js';
import { CampaignState } from '../../src/campaigns/model/state.js';
import { createGraph } from '../../src/engine/index.js';
import { buildNetwork } from '../../src/files/builder/build-network.js';
import { UserTable } from '../../src/files/user-table.js';

export const START = new Date('2026-03-01T09:00:00Z');

/** @param pairs Such as 'a-b b-c'. */
export function networkOf(id, pairs, users = []) {
  const edges = pairs.split(' ').map((pair) => ({ source: pair.split('-')[0], target: pair.split('-')[1] }));
  const { data } = buildNetwork({ users, edges });
  return {
    id,
    graph: createGraph(data),
    users: new UserTable(data.users),
    attributes: data.attributes,
    given: data.given,
  };
}

/**
 * A campaign on the first of the networks, after some commands. Each may be a function of the events so far.
 * `when` gives the facts that one more command decides on, or the code that it is refused with.
 */
export async function given({ networks, ...choices }, ...history) {
  const [network] = networks;
  const terms = { networkId: network.id, name: 'test', budget: 3, revenuePerHop: [8, 6, 4], answerWithinSeconds: null };
  Object.assign(terms, { strategy: 'algorithm2', seed: 1 }, choices);
  let state = new CampaignState('campaign', network, terms, START.toISOString());
  const events = [await seal(state, { type: 'campaign_created', data: terms }, 'admin')];
  const log = {
    campaignId: state.id,
    events: (after, through) => events.slice(after, through),
    network: async (id) => networks.find((candidate) => candidate.id === id),
  };
  const factsOf = (command, more) =>
    decide(state, typeof command === 'function' ? command(events) : command, { now: START, ...more });
  for (const command of history) {
    const recorded = await record(log, state, await factsOf(command), { actor: 'admin', now: START });
    expect(recorded.events).not.toEqual([]);
    events.push(...recorded.events);
    state = recorded.state;
  }
  const when = (command, more) =>
    factsOf(command, more).catch((error) => (error.name === 'Refusal' ? error.code : Promise.reject(error)));
  return { state, events, when };
}
