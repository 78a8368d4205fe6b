import { randomUUID } from 'node:crypto';
import { Refusal } from '../api/problems.js';
import * as api from '../api/simulations.js';
import type { Settings } from '../config/settings.js';
import type { Transaction } from '../db/database.js';
import type { Simulation } from '../db/generated/client.js';
import { once, recall } from '../db/idempotency.js';
import { newestFirst } from '../db/paging.js';
import { addJobs } from '../db/queue.js';
import type { Strategy } from '../engine/index.js';
import { reading, route, type Route } from '../http/route.js';
import { holdNetwork } from '../networks/storage.js';
import { endSimulation, partJob } from './parts.js';
import { planOf, type Plan, type PlanNeeds } from './plan.js';
import { splitRuns } from './runs.js';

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
    earned: row.earned,
    chances: row.chances as api.Simulation['chances'],
    status: row.status as api.Simulation['status'],
    progress: row.status === 'done' ? 1 : runsDone / (runs * row.strategies.length),
    strategies: row.strategies as Strategy[],
    seed: Number(row.seed),
    createdAt: row.createdAt.toISOString(),
  };
}

interface Needs extends PlanNeeds {
  settings: Settings;
}

/** Prisma's models round a number to 16 digits on the way in. */
async function storeExactly(
  tx: Transaction,
  { id, revenuePerHop, startingRevenue, earned = null }: Plan & { id: string },
) {
  await tx.$executeRaw`
    UPDATE simulations SET revenue_per_hop = ${revenuePerHop.map(String)}::float8[],
      starting_revenue = ${String(startingRevenue)}::float8, earned = ${earned?.toString() ?? null}::float8
    WHERE id = ${id}::uuid`;
  return { revenuePerHop, startingRevenue, earned };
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
        const row = { ...(await tx.simulation.create({ data })), ...(await storeExactly(tx, data)) };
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
