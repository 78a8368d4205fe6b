import type { CampaignEvent } from './events.js';

/** The earliest and the latest time at which an event says that something happened, if it says so at all. */
export function occurredBetween({ type, data }: CampaignEvent): [first: string, last: string] | undefined {
  if (type !== 'outcome_recorded') return undefined;
  let span: [string, string] | undefined;
  for (const { occurredAt } of [data, ...(data.edges ?? [])]) {
    if (occurredAt === undefined) continue;
    span ??= [occurredAt, occurredAt];
    if (Date.parse(occurredAt) < Date.parse(span[0])) span[0] = occurredAt;
    if (Date.parse(occurredAt) > Date.parse(span[1])) span[1] = occurredAt;
  }
  return span;
}
