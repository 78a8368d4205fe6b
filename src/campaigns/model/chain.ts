import { createHash } from 'node:crypto';
import canonicalize from 'canonicalize';
import type { CampaignEvent, EventType } from '../../api/events.js';
import type { Fact } from './facts.js';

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

/** SHA-256, in hex, of the event with its campaign's id and the hash before it, as canonical JSON (RFC 8785). */
export function hashOf(campaignId: string, previous: string, event: Omit<CampaignEvent, 'hash'>): string {
  const { version, type, at, actor, data, revenue } = event;
  const text = canonicalize({ campaignId, previous, version, type, at, actor, data, revenue }) ?? '';
  return createHash('sha256').update(text).digest('hex');
}
