import { z } from 'zod';
import { campaignRead } from './campaigns.js';
import { endpoint } from './endpoint.js';
import { plural } from './words.js';

export const Verification = z
  .object({
    ok: z.boolean(),
    events: z.int(),
    head: z.string().describe('The hash of the last event. Keep a copy elsewhere to detect a rewritten log.'),
    fault: z
      .object({
        version: z.int().describe('The first event at which something is wrong'),
        code: z.string(),
        detail: z.string(),
      })
      .optional(),
    headVersion: z.int().optional().describe('With `head`: the event that has that hash'),
    erasures: z
      .array(z.object({ version: z.int(), rewritten: z.array(z.int()) }))
      .optional()
      .describe('Each `users_erased` event, with the earlier events that it vouches for. Absent if there is none.'),
  })
  .meta({ id: 'Verification' });
export type Verification = z.infer<typeof Verification>;

const Head = z
  .string()
  .trim()
  .toLowerCase()
  .max(256)
  .describe('A hash that was noted earlier. `ok` is false unless an event of this log has it.');

export const verifyCampaign = endpoint({
  ...campaignRead,
  tag: 'Audit',
  id: 'verifyCampaign',
  path: '/v1/campaigns/:id/verification',
  summary: 'Replay the log, and check its hash chain, its networks and the stored ψ',
  query: z.strictObject({ head: Head.optional() }),
  response: Verification,
  statuses: { 200: 'The verdict' },
});

/** What a verdict without a fault says besides, in a sentence each. */
export function findingsOf({ headVersion, erasures = [] }: Verification): string[] {
  const findings = erasures.map(({ version, rewritten }) => {
    const which =
      rewritten.length > 8
        ? plural(rewritten.length, 'event')
        : `event${rewritten.length > 1 ? 's' : ''} ${rewritten.join(', ')}`;
    return `Event ${version} records an erasure, which rewrote ${rewritten.length > 0 ? which : 'no event'}.`;
  });
  return headVersion === undefined ? findings : [`The kept hash is that of event ${headVersion}.`, ...findings];
}
