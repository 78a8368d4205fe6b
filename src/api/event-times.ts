import type { CampaignEvent } from './events.js';

/** The earliest and the latest time at which an event says that something happened, if it says so at all. */
export function occurredBetween({ type, data }: CampaignEvent): [first: string, last: string] | undefined {
  if (type !== 'outcome_recorded') return undefined;
  let span: [string, string] | undefined;
  for (const { occurredAt } of [data, ...(data.edges ?? [])]) {
    if (occurredAt === undefined) continue;
    span ??= [occurredAt, occurredAt];
    // Stored times are all in UTC and spelled alike, so they sort as text.
    if (occurredAt < span[0]) span[0] = occurredAt;
    if (occurredAt > span[1]) span[1] = occurredAt;
  }
  return span;
}
