import { createHash } from 'node:crypto';
import canonicalize from 'canonicalize';
import type { CampaignEvent, EventType } from '../../api/events.js';
import { jsonOf, keepText, PIECE, piecesOf } from '../../api/long-lists.js';
import type { Fact } from './facts.js';
import { pacer } from './pace.js';

/** The highest format of events that this khop reads. An instance refuses a campaign whose log holds a higher one. */
export const EVENT_FORMAT = 2;

/** What the first event has for a previous hash. */
export const NO_HASH = '';

/** The types of format 1, each with the fields that a reader of that format must not pass over. */
const BEYOND_FORMAT_1: Partial<Record<EventType, string[]>> = {
  campaign_created: ['learn', 'learnFrom', 'audience', 'skipInvitedIn'],
  campaign_updated: ['learn', 'learnFrom', 'audience', 'skipInvitedIn'],
  users_invited: ['added'],
  outcome_recorded: ['added'],
  event_retracted: ['versions'],
  exclusions_changed: [],
  invitation_expired: [],
  game_completed: [],
};

/** The lowest format whose readers get the same state from the fact, so that older instances serve what they can. */
export function formatOf({ type, data }: Fact): number {
  const fields = BEYOND_FORMAT_1[type];
  return fields?.every((field) => (data as Record<string, unknown>)[field] === undefined) ? 1 : 2;
}

type Unsealed = Omit<CampaignEvent, 'hash'>;

function hashedText(campaignId: string, previous: string, event: Unsealed): string {
  const { version, type, at, actor, data, revenue } = event;
  return jsonOf({ campaignId, previous, version, type, at, actor, data, revenue }, canonicalize);
}

/** SHA-256, in hex, of the event with its campaign's id and the hash before it, as canonical JSON (RFC 8785). */
export function hashOf(campaignId: string, previous: string, event: Unsealed): string {
  return createHash('sha256')
    .update(hashedText(campaignId, previous, event))
    .digest('hex');
}

/**
 * `hashOf` for an event that khop has just made. Many edges are written out a piece at a time, as text that storing and
 * sending the event use again, and are hashed off the main thread.
 */
export async function hashOfNew(campaignId: string, previous: string, event: Unsealed & Fact): Promise<string> {
  const edges = event.type === 'outcome_recorded' ? event.data.edges : undefined;
  if (!edges || edges.length <= PIECE) return hashOf(campaignId, previous, event);
  const [pieces, pace] = [[] as string[], pacer()];
  for (const piece of piecesOf(edges)) {
    // With the fields in order, plain JSON of valid ids is canonical.
    pieces.push(
      JSON.stringify(piece.map(({ joined, occurredAt, source, target }) => ({ joined, occurredAt, source, target }))),
    );
    await pace();
  }
  keepText(edges, pieces, { isCanonical: true });
  const digest = await crypto.subtle.digest('SHA-256', Buffer.from(hashedText(campaignId, previous, event)));
  return Buffer.from(digest).toString('hex');
}
