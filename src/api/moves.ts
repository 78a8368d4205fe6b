import { z } from 'zod';
import { campaignRead } from './campaigns.js';
import { endpoint } from './endpoint.js';

const Turnover = z.object({
  kept: z.int().describe('In both networks'),
  new: z.int().describe('Only in the next one'),
  gone: z.int().describe('Only in the current one'),
});
const Additions = z.object({ users: z.int(), edges: z.int() });

export const MovePreview = z
  .object({
    version: z.int().describe('Send it as expectedVersion, to move only if nothing has happened since'),
    networkId: z.uuid(),
    users: Turnover,
    edges: Turnover,
    additionsBefore: Additions.describe("The campaign's own users and joined edges, which its network lacks"),
    additionsAfter: Additions.describe('Those that the next network lacks. They stay, so the revenue does.'),
    forgottenEdges: z.int().describe('Edges known not to have joined that the next network lacks'),
    defaulted: z
      .array(z.enum(['acceptance', 'probability']))
      .describe('The chances that the current network was given for all, and the next one was not. It takes 0.5.'),
    revenue: z.number().describe('After the move, as before it'),
  })
  .meta({ id: 'MovePreview' });
export type MovePreview = z.infer<typeof MovePreview>;

export const previewMove = endpoint({
  ...campaignRead,
  id: 'previewMove',
  path: '/v1/campaigns/:id/move',
  tag: 'Campaigns',
  summary: 'What moving to another network would change',
  description: 'Users are matched by id. To move, PATCH the campaign with networkId.',
  query: z.strictObject({ networkId: z.string().max(256) }),
  response: MovePreview,
  statuses: { 200: 'The differences' },
});
