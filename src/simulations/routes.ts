import { randomUUID } from 'node:crypto';
import type { Output } from '../api/endpoint.js';
import { Refusal } from '../api/problems.js';
import * as api from '../api/simulations.js';
import { findCampaign } from '../campaigns/store/catalogue.js';
import { noSuchCampaign } from '../campaigns/store/head.js';
import type { Settings } from '../config/settings.js';
import type { Database } from '../db/database.js';
import type { Simulation } from '../db/generated/client.js';
import { once, recall } from '../db/idempotency.js';
import { newestFirst } from '../db/paging.js';
import { addJobs } from '../db/queue.js';
import type { Strategy } from '../engine/index.js';
import { idIn, reading, route, type Route } from '../http/route.js';
import { findNetwork, holdNetwork, noSuchNetwork } from '../networks/storage.js';
import { endSimulation, partJob } from './parts.js';
import { DEFAULT_STRATEGIES, splitRuns } from './runs.js';

const MAX_BUDGET = 10_000;
/** For each strategy: enough to keep many workers busy, and to lose little when one dies. */
const PARTS = 16;

const withProgress = { parts: { select: { runsDone: true } } } as const;

function summaryOf(
  row: Omit<Simulation, 'results'> & { parts: { runsDone: number }[] },
): Omit<api.Simulation, 'results'> {
  const {
    id,
    name,
    networkId,
    campaignId,
    campaignVersion,
    startingRevenue,
    revenuePerHop,
    budget,
    runs,
    wave,
    error,
  } = row;
  const runsDone = row.parts.reduce((sum, part) => sum + part.runsDone, 0);
  return {
    ...{ id, name, networkId, campaignId, campaignVersion, startingRevenue, revenuePerHop, budget, runs, wave, error },
    status: row.status as api.Simulation['status'],
    progress: row.status === 'done' ? 1 : runsDone / (runs * row.strategies.length),
    strategies: row.strategies as Strategy[],
    seed: Number(row.seed),
    createdAt: row.createdAt.toISOString(),
  };
}

interface Needs {
  database: Database;
  settings: Settings;
}

export function simulationRoutes(needs: Needs): Route[] {
  const { database } = needs;
  const { prisma } = database;

  // At one moment: the last part's end deletes the parts, which must not be seen beside a status from before it.
  async function find(id: string): Promise<api.Simulation> {
    const row = await database.snapshot((tx) => tx.simulation.findUnique({ where: { id }, include: withProgress }));
    if (!row) throw new Refusal('not_found', `There is no simulation ${id}. GET /v1/simulations lists them.`);
    return { ...summaryOf(row), results: row.results as api.Simulation['results'] };
  }

  return [
    route(api.createSimulation, async (call) => {
      const { name, runs, wave, seed } = call.body;
      const idempotency = call.idempotency(call.body);
      const earlier = await recall<api.Simulation>(prisma, idempotency);
      if (earlier) return earlier;
      const plan = await planOf(needs, call.body);
      checkSize(plan, runs, needs.settings.maxSimulation);
      return once(database, idempotency, async (tx) => {
        await holdNetwork(tx, plan.networkId);
        const data = {
          ...plan,
          id: randomUUID(),
          name,
          status: 'queued',
          runs,
          wave,
          seed,
          createdBy: call.caller.name,
        };
        const row = await tx.simulation.create({ data });
        const parts = splitRuns(plan.strategies, runs, PARTS).map((part, position) => ({
          ...part,
          simulationId: row.id,
          position,
        }));
        await tx.simulationPart.createMany({ data: parts });
        await addJobs(tx, parts.map(partJob));
        return { status: 202, body: { ...summaryOf({ ...row, parts: [] }), results: null } };
      });
    }),
    reading(api.listSimulations, ({ query: { networkId, campaignId, ...paging } }) =>
      newestFirst(
        paging,
        (page) =>
          prisma.simulation.findMany({
            ...page,
            where: { ...page.where, networkId, campaignId },
            omit: { results: true },
            include: withProgress,
          }),
        summaryOf,
      ),
    ),
    reading(api.getSimulation, ({ params }) => find(params.id)),
    reading(api.cancelSimulation, async ({ params }) => {
      await database.transaction((tx) => endSimulation(tx, params.id, { status: 'cancelled' }));
      return find(params.id);
    }),
  ];
}

/** What to play: a network from nothing, or a campaign on from its latest version. */
async function planOf({ database }: Needs, body: Output<typeof api.createSimulation, 'body'>) {
  const { networkId, campaignId, revenuePerHop, budget } = body;
  const strategies = body.strategies && [...new Set(body.strategies)];
  if (campaignId === undefined) {
    if (networkId === undefined || revenuePerHop === undefined || budget === undefined)
      throw new Refusal('invalid_request', 'Give campaignId, or else all of networkId, revenuePerHop and budget.');
    if (budget === 0)
      throw new Refusal('invalid_request', 'With a budget of 0 there is nothing to simulate. Give 1 or more.');
    const { id } = await findNetwork(database, idIn(networkId, noSuchNetwork));
    return { networkId: id, startingRevenue: 0, revenuePerHop, budget, strategies: strategies ?? DEFAULT_STRATEGIES };
  }
  if (networkId !== undefined || revenuePerHop !== undefined)
    throw new Refusal(
      'invalid_request',
      'A campaign brings its own network and revenuePerHop. Leave them out, or leave out campaignId.',
    );
  const campaign = await findCampaign(database, idIn(campaignId, noSuchCampaign));
  const left = campaign.budget - campaign.invitationsSent;
  const { userCount } = await findNetwork(database, campaign.networkId);
  return {
    networkId: campaign.networkId,
    campaignId: campaign.id,
    campaignVersion: campaign.version,
    startingRevenue: campaign.revenue,
    revenuePerHop: campaign.revenuePerHop,
    budget: budget ?? Math.min(left, userCount),
    strategies: strategies ?? [campaign.strategy],
  };
}

function checkSize(
  { budget, strategies }: { budget: number; strategies: Strategy[] },
  runs: number,
  most: number,
): void {
  if (budget > MAX_BUDGET)
    throw new Refusal('too_large', `A simulation plays at most ${MAX_BUDGET} invitations. Give a smaller budget.`);
  const size = Math.max(1, budget) * runs * strategies.length;
  if (size > most)
    throw new Refusal(
      'too_large',
      `budget × runs × strategies is ${size}, and may be ${most}. Lower one, or raise KHOP_MAX_SIMULATION.`,
    );
}
