import { z } from 'zod';
import { AsOf, campaignRead } from './campaigns.js';
import { endpoint } from './endpoint.js';
import { AS_CSV, Format } from './exports.js';
import { TimeZone } from './outcome-options.js';

export const Day = z
  .object({
    day: z.iso.date(),
    participants: z.int().describe('Users who began to take part on this day'),
    revenue: z.number().describe('What they earned, and what others gained by moving up a hop'),
    totalParticipants: z.int().describe('At the end of the day, like the fields below'),
    totalRevenue: z.number(),
    totalByHop: z.array(z.int()),
  })
  .meta({ id: 'Day' });
export type Day = z.infer<typeof Day>;

export const getDays = endpoint({
  ...campaignRead,
  id: 'getDays',
  path: '/v1/campaigns/:id/days',
  tag: 'Audit',
  summary: 'Revenue and participants by day',
  description:
    'An answer or a join counts on the day of its `occurredAt`, or else on the day it was recorded. ' +
    'What was retracted counts on no day, and days that changed nothing are left out.',
  query: z.strictObject({
    ...AsOf,
    timeZone: TimeZone.default('UTC').describe('Where the days begin and end'),
    format: Format,
  }),
  response: z.object({ version: z.int(), timeZone: z.string(), items: z.array(Day) }),
  ...AS_CSV,
  statuses: { 200: 'The days, earliest first' },
});
