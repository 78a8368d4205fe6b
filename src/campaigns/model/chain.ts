import { createHash } from 'node:crypto';
import canonicalize from 'canonicalize';
import type { CampaignEvent } from '../../api/events.js';
import type { CampaignState, Fact } from './state.js';

/** The layout of `data` and of what is hashed. It is stored with each event, so that a later one can stand beside it. */
export const EVENT_FORMAT = 1;

/** What the first event has for a previous hash. */
export const NO_HASH = '';

/** SHA-256, in hex, of the event with its campaign's id and the hash before it, as canonical JSON (RFC 8785). */
export function hashOf(campaignId: string, previous: string, event: Omit<CampaignEvent, 'hash'>): string {
  const { version, type, at, actor, data, revenue } = event;
  const text = canonicalize({ campaignId, previous, version, type, at, actor, data, revenue }) ?? '';
  return createHash('sha256').update(text).digest('hex');
}

/** Makes an event of the fact that the state has just applied, and moves the state's head to it. */
export function seal(state: CampaignState, fact: Fact, actor: string): CampaignEvent {
  const event = { ...state.last, ...fact, actor, revenue: state.realization.revenue };
  state.head = hashOf(state.id, state.head, event);
  return { ...event, hash: state.head };
}
