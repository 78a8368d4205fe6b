import { z } from 'zod';
import { AsOf, campaignRead } from './campaigns.js';
import { page } from './common.js';
import { endpoint } from './endpoint.js';
import { listNetworkUsers, NetworkUser } from './networks.js';

export const CampaignUser = NetworkUser.extend({
  added: z.boolean().describe("Whether the campaign's network lacks them, so that they are its own addition"),
}).meta({ id: 'CampaignUser' });
export type CampaignUser = z.infer<typeof CampaignUser>;

export const listCampaignUsers = endpoint({
  ...campaignRead,
  id: 'listCampaignUsers',
  path: '/v1/campaigns/:id/users',
  tag: 'Campaigns',
  summary: "List or search a campaign's users: those of its network, and then its additions",
  query: listNetworkUsers.query.extend(AsOf),
  response: page(CampaignUser).extend({ version: z.int() }),
  statuses: { 200: 'A page of users' },
});
