// What the threads need to play a stored simulation.
import { barredMask } from '../campaigns/model/audience.js';
import type { CampaignState } from '../campaigns/model/state.js';
import type { CampaignStore } from '../campaigns/store/store.js';
import type { Simulation } from '../db/generated/client.js';
import type { NetworkCache } from '../networks/cache.js';
import type { Scenario } from './worker.js';

type Start = Pick<Scenario, 'graph' | 'observations' | 'barred'>;

export async function scenarioOf(
  { networks, store }: { networks: NetworkCache; store: CampaignStore },
  { networkId, campaignId, campaignVersion, earned, revenuePerHop, budget, wave, seed }: Simulation,
): Promise<Scenario> {
  const terms = { revenuePerHop, budget, wave, seed: Number(seed) };
  if (!campaignId) return { ...terms, graph: (await networks.get(networkId)).graph };
  // Lists outside the campaign's log have no past, so they hold as they are now.
  const lists = await store.read(campaignId, undefined, ({ bars }) => bars?.lists ?? []);
  const start = await store.read(campaignId, campaignVersion ?? 1, (state) => {
    const barred = new Uint8Array(state.users.count);
    barred.set(barredMask(state) ?? []);
    for (const { ids } of lists) for (const id of ids) barred[state.users.indexOf(id)] = 1;
    return earned === null ? asItIs(state, barred) : asItBegan(state, barred);
  });
  return { ...terms, ...start };
}

function asItIs({ graph, observations }: CampaignState, barred: Uint8Array): Start {
  return { graph: graph.recipe(), observations: [...observations], barred };
}

/** With its estimates and its exclusions, and without its outcomes and what they added. */
function asItBegan({ graph, observations, network }: CampaignState, barred: Uint8Array): Start {
  const { userCount } = network.graph;
  return {
    graph: { ...graph.recipe(), additions: { acceptance: [], sources: [], targets: [] } },
    observations: observations.filter((one) => one.kind === 'exclude' && one.user < userCount),
    barred: barred.subarray(0, userCount),
  };
}
