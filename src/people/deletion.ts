// Deleting a closed campaign, which leaves only a note.
import type { Deletion } from '../api/erasures.js';
import { quote, Refusal } from '../api/problems.js';
import { noSuchCampaign } from '../campaigns/store/head.js';
import { CAMPAIGN_CHANNEL } from '../campaigns/store/write.js';
import type { Transaction } from '../db/database.js';
import type { Deletion as DeletionRow } from '../db/generated/client.js';

export function deletionOf({ id, createdAt, createdBy, ...totals }: DeletionRow): Deletion {
  return { campaignId: id, ...totals, deletedAt: createdAt.toISOString(), deletedBy: createdBy };
}

export async function deleteCampaign(tx: Transaction, id: string, actor: string): Promise<void> {
  await tx.$executeRaw`SELECT FROM campaigns WHERE id = ${id}::uuid FOR UPDATE`;
  const campaign = await tx.campaign.findUnique({ where: { id }, select: { status: true, version: true } });
  if (!campaign) throw noSuchCampaign(id);
  if (campaign.status !== 'closed')
    throw new Refusal('campaign_not_closed', `The campaign is ${campaign.status}. Close it first, then delete it.`);
  await checkUnused(tx, id);

  // In SQL, since Prisma's models would round the revenue.
  await tx.$executeRaw`
    INSERT INTO deletions (id, name, version, head, invitations_sent, revenue, created_by)
    SELECT id, name, version, head, invitations_sent, revenue, ${actor} FROM campaigns WHERE id = ${id}::uuid`;
  await tx.$executeRaw`SELECT set_config('khop.deleting', ${id}, true)`;
  const where = { campaignId: id };
  await tx.simulation.deleteMany({ where });
  await tx.participant.deleteMany({ where });
  await tx.edgeOutcome.deleteMany({ where });
  await tx.invitation.deleteMany({ where });
  await tx.exclusion.deleteMany({ where });
  await tx.event.deleteMany({ where });
  // The replies to its commands name people. Without them, a repeated command is told that there is no such campaign.
  await tx.idempotencyKey.deleteMany({ where: { body: { contains: `"campaign":{"id":"${id}"` } } });
  // Its webhooks, and its hold on the networks that it has left, go with the row.
  await tx.campaign.deleteMany({ where: { id } });
  await tx.$executeRaw`SELECT pg_notify(${CAMPAIGN_CHANNEL}, '*')`;
}

/** A running campaign would lose its evidence, or ask the same people again. */
async function checkUnused(tx: Transaction, id: string): Promise<void> {
  const other = await tx.campaign.findFirst({
    where: { status: { not: 'closed' }, OR: [{ learnFrom: { has: id } }, { skipInvitedIn: { has: id } }] },
    select: { name: true, learnFrom: true },
  });
  if (!other) return;
  const field = other.learnFrom.includes(id) ? 'learnFrom' : 'skipInvitedIn';
  throw new Refusal(
    'campaign_in_use',
    `The campaign ${quote(other.name)} names this one in ${field}. Take it out there, or close that campaign, first.`,
  );
}
