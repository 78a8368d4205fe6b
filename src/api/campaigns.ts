import { z } from 'zod';
import {
  Budget,
  ById,
  Name,
  numberInText,
  page,
  Paging,
  RevenuePerHop,
  Seed,
  Strategy,
  Time,
  Version,
} from './common.js';
import { endpoint } from './endpoint.js';
import { CampaignStatus } from './events.js';

export const Campaign = z
  .object({
    id: z.uuid(),
    networkId: z.uuid(),
    name: z.string(),
    status: CampaignStatus,
    version: z.int().describe('The number of its last event'),
    strategy: Strategy,
    seed: z.int(),
    k: z.int(),
    revenuePerHop: z.array(z.number()),
    budget: z.int(),
    answerWithinSeconds: z.int().nullable(),
    invitationsSent: z.int(),
    revenue: z.number(),
    participantsByHop: z.array(z.int()),
    createdAt: Time,
  })
  .meta({ id: 'Campaign' });
export type Campaign = z.infer<typeof Campaign>;

export const AsOf = { version: numberInText(Version).optional().describe('Answer as of this event') };

/** What every read of a single campaign has in common. */
export const campaignRead = { method: 'get', role: 'auditor', params: ById } as const;

export const createCampaign = endpoint({
  id: 'createCampaign',
  method: 'post',
  path: '/v1/campaigns',
  tag: 'Campaigns',
  role: 'admin',
  summary: 'Start a campaign on a network',
  body: z.strictObject({
    networkId: z.string().max(256),
    name: Name,
    budget: Budget.describe('Invitations that may be sent'),
    revenuePerHop: RevenuePerHop,
    strategy: Strategy.default('algorithm2'),
    seed: Seed.default(1).describe('For the strategies that draw at random'),
    answerWithinSeconds: z
      .int()
      .min(1)
      .max(10 * 366 * 24 * 3600)
      .nullish()
      .describe(
        'An invitation expires this long after it was sent, and a game completes this long after it was accepted',
      ),
  }),
  response: Campaign,
  statuses: { 201: 'Started' },
  refusals: ['not_found'],
});

export const listCampaigns = endpoint({
  id: 'listCampaigns',
  method: 'get',
  path: '/v1/campaigns',
  tag: 'Campaigns',
  role: 'auditor',
  summary: 'List the campaigns, newest first',
  query: z.strictObject({ ...Paging, networkId: z.guid().optional(), status: CampaignStatus.optional() }),
  response: page(Campaign),
  statuses: { 200: 'A page of campaigns' },
});

export const getCampaign = endpoint({
  ...campaignRead,
  id: 'getCampaign',
  path: '/v1/campaigns/:id',
  tag: 'Campaigns',
  summary: 'Read a campaign',
  query: z.strictObject(AsOf),
  response: Campaign,
  statuses: { 200: 'The campaign' },
});
