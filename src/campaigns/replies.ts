// The replies that are kept for repeats of a command. A large outcome's would hold all its edges a second time, so it
// is kept without them, and a repeat gets the event from the log.
import type { CampaignEvent } from '../api/events.js';
import { PIECE } from '../api/long-lists.js';
import type { Transaction } from '../db/database.js';
import { recall, remember, type Idempotency, type Reply } from '../db/idempotency.js';
import { readEvents } from './store/log.js';

interface Kept {
  event?: CampaignEvent | null;
  /** Marks a reply whose event is to be read from the log. */
  isAbridged?: true;
}

export function keepReply(tx: Transaction, idempotency: Idempotency | undefined, reply: Reply): Promise<void> {
  const { event } = reply.body as Kept;
  if (event?.type !== 'outcome_recorded' || (event.data.edges?.length ?? 0) <= PIECE)
    return remember(tx, idempotency, reply);
  // An erasure of someone on those edges would not find this reply, so their salt must not stay in it.
  const data = { ...event.data, edges: undefined, salt: undefined };
  const body = { ...(reply.body as Kept), event: { ...event, data }, isAbridged: true };
  return remember(tx, idempotency, { ...reply, body });
}

export async function keptReply<Body>(
  reader: Transaction,
  campaignId: string,
  idempotency: Idempotency | undefined,
): Promise<Reply<Body> | undefined> {
  const reply = await recall<Body & Kept>(reader, idempotency);
  if (!reply?.body.isAbridged || !reply.body.event) return reply;
  const { version } = reply.body.event;
  const [event] = await readEvents(reader, campaignId, { after: version - 1, through: version });
  return { ...reply, body: { ...reply.body, event, isAbridged: undefined } };
}
