// What a request asks to be played: a network from nothing, a campaign on from its latest version, or a campaign again.
import type { Output } from '../api/endpoint.js';
import { isGuess } from '../api/guess.js';
import { Refusal } from '../api/problems.js';
import type { createSimulation, Simulation } from '../api/simulations.js';
import { wasGuessing } from '../campaigns/beliefs.js';
import type { CampaignState } from '../campaigns/model/state.js';
import { noSuchCampaign } from '../campaigns/store/head.js';
import type { CampaignStore } from '../campaigns/store/store.js';
import type { Database } from '../db/database.js';
import type { Strategy } from '../engine/index.js';
import { idIn } from '../http/route.js';
import { describeNetwork, noSuchNetwork } from '../networks/storage.js';
import { DEFAULT_STRATEGIES } from './runs.js';

type Request = Output<typeof createSimulation, 'body'>;
export type Plan = Pick<
  Simulation,
  'networkId' | 'startingRevenue' | 'revenuePerHop' | 'budget' | 'strategies' | 'chances'
> &
  Partial<Pick<Simulation, 'campaignId' | 'campaignVersion' | 'earned'>>;

export interface PlanNeeds {
  database: Database;
  /** The store, with any refit that is due made first. */
  refits: Pick<CampaignStore, 'read'>;
}

/** What a promoter would have done without khop. */
const BASELINES: Strategy[] = ['max-degree', 'random'];

export async function planOf({ database, refits }: PlanNeeds, body: Request): Promise<Plan> {
  const { networkId, campaignId, revenuePerHop, budget, fromStart } = body;
  const strategies = body.strategies && [...new Set(body.strategies)];
  if (campaignId !== undefined) {
    if (networkId !== undefined || revenuePerHop !== undefined)
      throw new Refusal(
        'invalid_request',
        'A campaign brings its own network and revenuePerHop. Leave them out, or leave out campaignId.',
      );
    return refits.read(idIn(campaignId, noSuchCampaign), undefined, (state) => planOn(state, { ...body, strategies }));
  }
  if (fromStart) throw new Refusal('invalid_request', 'fromStart plays a campaign again. Give campaignId too.');
  if (networkId === undefined || revenuePerHop === undefined || budget === undefined)
    throw new Refusal('invalid_request', 'Give campaignId, or else all of networkId, revenuePerHop and budget.');
  if (budget === 0) throw nothingToSimulate();
  const network = await describeNetwork(database, idIn(networkId, noSuchNetwork));
  const chances = isGuess({ given: network.given, graph: network }, revenuePerHop.length - 1) ? 'guessed' : 'given';
  const played = { revenuePerHop, budget, strategies: strategies ?? DEFAULT_STRATEGIES };
  return { networkId: network.id, startingRevenue: 0, chances, ...played };
}

const nothingToSimulate = () =>
  new Refusal('invalid_request', 'With a budget of 0 there is nothing to simulate. Give 1 or more.');

function planOn(state: CampaignState, { budget, strategies, fromStart }: Request): Plan {
  const { id: campaignId, version: campaignVersion, network, terms, realization, graph } = state;
  const chances = wasGuessing(state) ? 'guessed' : graph.chances ? 'learned' : 'given';
  const common = {
    networkId: network.id,
    campaignId,
    campaignVersion,
    revenuePerHop: terms.revenuePerHop,
    chances,
  } as const;
  if (!fromStart) {
    budget ??= Math.min(state.budgetLeft, graph.userCount);
    return { ...common, startingRevenue: realization.revenue, budget, strategies: strategies ?? [terms.strategy] };
  }
  if (budget === 0) throw nothingToSimulate();
  budget ??= [...state.invitations.keys()].filter((user) => realization.statusOf(user) !== 'pending').length;
  if (budget === 0)
    throw new Refusal('invalid_request', 'No invitation is answered yet, so there is nothing to compare with.');
  return { ...common, startingRevenue: 0, earned: realization.revenue, budget, strategies: strategies ?? BASELINES };
}
