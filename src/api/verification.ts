import { z } from 'zod';
import { campaignRead } from './campaigns.js';
import { endpoint } from './endpoint.js';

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
  })
  .meta({ id: 'Verification' });
export type Verification = z.infer<typeof Verification>;

export const verifyCampaign = endpoint({
  ...campaignRead,
  tag: 'Audit',
  id: 'verifyCampaign',
  path: '/v1/campaigns/:id/verification',
  summary: 'Replay the log, and check its hash chain and the stored ψ',
  response: Verification,
  statuses: { 200: 'The verdict' },
});
