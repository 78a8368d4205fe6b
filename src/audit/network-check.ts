// Checks that the networks which a log names are still what it recorded, but for what its erasures changed.
import { CampaignEvent } from '../api/events.js';
import { eventsIn } from '../campaigns/store/log.js';
import type { Transaction } from '../db/database.js';
import { Prisma } from '../db/generated/client.js';
import { digestOf } from '../networks/digest.js';
import { earliest, type Fault } from './chain-check.js';

/** Computes each digest afresh from the stored chunks. */
export async function firstFaultInNetworks(tx: Transaction, campaignId: string): Promise<Fault | undefined> {
  // What each network's digest should be by now, and the first event to record one for it.
  const expected = new Map<string, { digest: string; version: number }>();
  let fault: Fault | undefined;
  function compare(id: string, digest: string): void {
    const recorded = expected.get(id);
    if (!recorded || recorded.digest === digest) return;
    const { version } = recorded;
    const detail = `Network ${id} is not what event ${version} recorded: its users, edges or probabilities were changed.`;
    fault = earliest(fault, { version, code: 'network_mismatch', detail });
  }

  const where = Prisma.sql`type IN ('campaign_created', 'campaign_moved', 'users_erased')`;
  for await (const event of eventsIn(tx, campaignId, { where }))
    for (const { networkId, before, after } of digestsIn(event)) {
      compare(networkId, before);
      expected.set(networkId, { digest: after, version: expected.get(networkId)?.version ?? event.version });
    }
  for (const id of expected.keys()) compare(id, await digestOf(tx, id));
  return fault;
}

/** An event of the wrong form has none. The check of the chain or the replay finds it. */
function digestsIn(stored: CampaignEvent): { networkId: string; before: string; after: string }[] {
  const event = CampaignEvent.safeParse(stored).data;
  if (event?.type === 'users_erased') return event.data.networks;
  if (event?.type !== 'campaign_created' && event?.type !== 'campaign_moved') return [];
  const { networkId, networkDigest: digest } = event.data;
  return digest === undefined ? [] : [{ networkId, before: digest, after: digest }];
}
