import { z } from 'zod';
import { AsOf, campaignRead } from './campaigns.js';
import { Time, UserIdText } from './common.js';
import { endpoint } from './endpoint.js';
import { InvitationStatus } from './events.js';
import { Uncounted } from './row-reasons.js';

const OccurredAt = Time.nullable().describe('When it happened, if its report said so');

export const Story = z
  .object({
    version: z.int(),
    user: z.string(),
    label: z.string().nullable(),
    status: InvitationStatus.nullable(),
    excluded: z.boolean(),
    hop: z.int().nullable(),
    revenue: z.number(),
    chain: z.array(z.string()).describe('From the initiator to this user; empty for one who does not take part'),
    uncounted: Uncounted.extend({
      via: z.string().describe('The friend whom they joined'),
      version: z.int().describe('The event that reports it'),
      at: Time,
      occurredAt: OccurredAt,
    })
      .nullable()
      .describe('A join of theirs that is recorded, and why it does not count yet'),
    steps: z.array(
      z.object({
        version: z.int(),
        at: Time,
        occurredAt: OccurredAt,
        actor: z.string(),
        what: z.enum([
          'invited',
          'accepted',
          'rejected',
          'expired',
          'completed',
          'joined',
          'promoted',
          'reassigned',
          'excluded',
          'included',
          'corrected',
        ]),
        status: InvitationStatus.nullable().describe('After this step, like the fields below'),
        hop: z.int().nullable(),
        initiator: z.string().nullable(),
        via: z.string().nullable(),
      }),
    ),
  })
  .meta({ id: 'Story' });
export type Story = z.infer<typeof Story>;

export const getStory = endpoint({
  ...campaignRead,
  tag: 'Audit',
  id: 'getStory',
  path: '/v1/campaigns/:id/story',
  summary: "One user's story: invited, joined through whom, and each change of hop",
  query: z.strictObject({ ...AsOf, user: UserIdText }),
  response: Story,
  statuses: { 200: 'The story' },
  refusals: ['unknown_user'],
});
