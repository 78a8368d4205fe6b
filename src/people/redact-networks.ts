// Takes erased people out of networks: those that are stored, and each that is uploaded later.
import type { SqlTransaction, Transaction } from '../db/database.js';
import { digestOf } from '../networks/digest.js';
import { loadUsers, storeUsers, type NewNetwork } from '../networks/storage.js';
import { redactUsers, spareOthers } from './redact-users.js';
import { Redaction } from './redaction.js';
import type { Register } from './register.js';

export interface RedactedNetwork {
  standIns: string[];
  /** The campaigns that use it or have used it, each with whether its log records the network's digest. */
  campaigns: Map<string, boolean>;
  digests: { networkId: string; before: string; after: string };
}

/** Rewrites the networks that have any of the redaction's people, one at a time. */
export async function redactNetworks(tx: Transaction, redaction: Redaction): Promise<RedactedNetwork[]> {
  const redacted: RedactedNetwork[] = [];
  const categories = new Set<string>();
  for (const { id } of await tx.network.findMany({ select: { id: true }, orderBy: { createdAt: 'asc' } })) {
    const stored = await loadUsers(tx, id);
    const change = redactUsers(stored, redaction);
    const { users, attributes } = change ?? stored;
    spareOthers(users, redaction);
    for (const attribute of attributes)
      if (attribute.kind === 'category') for (const category of attribute.categories) categories.add(category);
    if (!change) continue;

    const before = await digestOf(tx, id);
    await storeUsers(tx, id, change);
    await tx.network.updateMany({ where: { id }, data: { revision: { increment: 1 } } });
    const digests = { networkId: id, before, after: await digestOf(tx, id) };
    redacted.push({ standIns: change.standIns, campaigns: await campaignsOn(tx, id), digests });
  }
  // A category is theirs alone only if nobody has it in any network.
  for (const category of categories) redaction.ownValues.delete(category);
  return redacted;
}

async function campaignsOn(tx: Transaction, networkId: string): Promise<Map<string, boolean>> {
  const rows = await tx.$queryRaw<{ id: string; hasDigest: boolean }[]>`
    SELECT id, bool_or(data ->> 'networkDigest' IS NOT NULL) AS "hasDigest"
    FROM campaigns JOIN events ON campaign_id = id AND type IN ('campaign_created', 'campaign_moved')
    WHERE data ->> 'networkId' = ${networkId} GROUP BY id`;
  return new Map(rows.map(({ id, hasDigest }) => [id, hasDigest]));
}

/** Gives a network that is about to be stored in `tx` stand-ins for the people who have been erased. */
export function networkScreen(register: Register) {
  return async (tx: SqlTransaction, network: NewNetwork): Promise<NewNetwork> => {
    // An erasure waits for this lock, and then finds the network. One that has the table already is waited for.
    await tx.$executeRaw`LOCK TABLE networks IN ROW EXCLUSIVE MODE`;
    const redaction = new Redaction(await register.erased(tx));
    if (redaction.erased.standIns.length === 0) return network;
    const { name, warnings, data } = network;
    const change = redactUsers(data, redaction);
    if (change) spareOthers(change.users, redaction);
    return { ...redaction.apply({ name, warnings }), data: { ...data, ...change } };
  };
}
