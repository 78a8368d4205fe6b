import { z } from 'zod';
import { Audience } from './audience.js';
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
    learn: z.boolean(),
    learnFrom: z.array(z.uuid()),
    audience: Audience,
    skipInvitedIn: z.array(z.uuid()),
    invitationsSent: z.int(),
    revenue: z.number(),
    participantsByHop: z.array(z.int()),
    createdAt: Time,
  })
  .meta({ id: 'Campaign' });
export type Campaign = z.infer<typeof Campaign>;

const campaignIds = (most: number) => z.array(z.string().max(256)).max(most).optional();

/** What can be set when a campaign starts, and changed later. */
export const Choices = {
  learn: z.boolean().optional().describe('Learn acceptances and probabilities from the outcomes. Off unless given.'),
  learnFrom: campaignIds(20).describe("With learn, from these campaigns' outcomes too"),
  audience: Audience.optional(),
  skipInvitedIn: campaignIds(100).describe('Whoever is invited in these campaigns is not recommended'),
};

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
    ...Choices,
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
