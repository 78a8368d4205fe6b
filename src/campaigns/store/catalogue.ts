// Campaigns as rows: starting one, and reading them without their ψ.
import { randomUUID } from 'node:crypto';
import type { Campaign, createCampaign, listCampaigns } from '../../api/campaigns.js';
import type { Output } from '../../api/endpoint.js';
import type { Database, Transaction } from '../../db/database.js';
import type { Campaign as CampaignRow } from '../../db/generated/client.js';
import { newestFirst } from '../../db/paging.js';
import type { LoadedNetwork } from '../../networks/loaded.js';
import { holdNetwork } from '../../networks/storage.js';
import { NO_HASH, seal } from '../model/chain.js';
import { CampaignState, Changes } from '../model/state.js';
import { noSuchCampaign } from './store.js';
import { writeEvents } from './write.js';

export async function startCampaign(
  tx: Transaction,
  network: LoadedNetwork,
  { name, budget, revenuePerHop, strategy, seed, answerWithinSeconds }: Output<typeof createCampaign, 'body'>,
  actor: string,
): Promise<Campaign> {
  const now = await holdNetwork(tx, network.id);
  const terms = {
    networkId: network.id,
    name,
    budget,
    revenuePerHop,
    strategy,
    seed,
    answerWithinSeconds: answerWithinSeconds ?? null,
  };
  const state = new CampaignState(randomUUID(), network, terms, now.toISOString());
  const campaign = state.toCampaign();
  const { k, ...columns } = campaign;
  await tx.campaign.create({ data: { ...columns, head: NO_HASH }, select: { id: true } });
  // Prisma's models round a number to 16 digits on the way in.
  await tx.$executeRaw`
    UPDATE campaigns SET revenue_per_hop = ${revenuePerHop.map(String)}::float8[] WHERE id = ${state.id}::uuid`;
  await writeEvents(tx, state, [seal(state, { type: 'campaign_created', data: terms }, actor)], new Changes());
  return campaign;
}

export function campaignOf(row: CampaignRow): Campaign {
  return {
    id: row.id,
    networkId: row.networkId,
    name: row.name,
    status: row.status as Campaign['status'],
    version: row.version,
    strategy: row.strategy as Campaign['strategy'],
    seed: Number(row.seed),
    k: row.revenuePerHop.length - 1,
    revenuePerHop: row.revenuePerHop,
    budget: row.budget,
    answerWithinSeconds: row.answerWithinSeconds,
    invitationsSent: row.invitationsSent,
    revenue: row.revenue,
    participantsByHop: row.participantsByHop,
    createdAt: row.createdAt.toISOString(),
  };
}

export async function findCampaign({ prisma }: Database, id: string): Promise<Campaign> {
  const row = await prisma.campaign.findUnique({ where: { id } });
  if (!row) throw noSuchCampaign(id);
  return campaignOf(row);
}

export async function findCampaigns(
  { prisma }: Database,
  { networkId, status, ...paging }: Output<typeof listCampaigns, 'query'>,
) {
  return newestFirst(
    paging,
    (page) => prisma.campaign.findMany({ ...page, where: { ...page.where, networkId, status } }),
    campaignOf,
  );
}
