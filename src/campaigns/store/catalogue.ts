// Campaigns as rows: starting one, and reading them without their ψ.
import { randomUUID } from 'node:crypto';
import type { Audience } from '../../api/audience.js';
import type { Campaign, createCampaign, listCampaigns } from '../../api/campaigns.js';
import type { Output } from '../../api/endpoint.js';
import { Refusal } from '../../api/problems.js';
import type { Database, Transaction } from '../../db/database.js';
import type { Campaign as CampaignRow } from '../../db/generated/client.js';
import { newestFirst } from '../../db/paging.js';
import { digestOf } from '../../networks/digest.js';
import type { LoadedNetwork } from '../../networks/loaded.js';
import { holdNetwork } from '../../networks/storage.js';
import { NO_HASH } from '../model/chain.js';
import { Changes } from '../model/changes.js';
import { seal } from '../model/record.js';
import { termsOf } from '../model/settings.js';
import { CampaignState } from '../model/state.js';
import { noSuchCampaign } from './head.js';
import { Writer } from './write.js';

export async function startCampaign(
  tx: Transaction,
  network: LoadedNetwork,
  body: Output<typeof createCampaign, 'body'>,
  actor: string,
): Promise<Campaign> {
  const id = randomUUID();
  // Once the network is held, no erasure can change its digest.
  const now = await holdNetwork(tx, network.id);
  const terms = { campaignId: id, ...termsOf(network, body), networkDigest: await digestOf(tx, network.id) };
  const state = new CampaignState(id, network, terms, now.toISOString());
  const campaign = state.toCampaign();
  const { k, ...columns } = campaign;
  await tx.campaign.create({ data: { ...columns, head: NO_HASH }, select: { id: true } });
  // Prisma's models round a number to 16 digits on the way in.
  await tx.$executeRaw`
    UPDATE campaigns SET revenue_per_hop = ${terms.revenuePerHop.map(String)}::float8[] WHERE id = ${id}::uuid`;
  const events = [await seal(state, { type: 'campaign_created', data: terms }, actor)];
  await new Writer(tx).finish({ state, events, changes: new Changes() });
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
    learn: row.learn,
    learnFrom: row.learnFrom,
    audience: row.audience as Audience,
    skipInvitedIn: row.skipInvitedIn,
    invitationsSent: row.invitationsSent,
    revenue: row.revenue,
    participantsByHop: row.participantsByHop,
    createdAt: row.createdAt.toISOString(),
  };
}

export async function findCampaign({ prisma }: Database, id: string): Promise<Campaign> {
  const row = await prisma.campaign.findUnique({ where: { id } });
  if (row) return campaignOf(row);
  const note = await prisma.deletion.findUnique({ where: { id } });
  if (!note) throw noSuchCampaign(id);
  const when = note.createdAt.toISOString();
  throw new Refusal('not_found', `Campaign ${id} was deleted at ${when}. GET /v1/deletions has the note.`);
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
