import { z } from 'zod';
import { AsOf, campaignRead } from './campaigns.js';
import { BooleanInText, limit, Name, numberInText, page, Paging, repeatable, Time, UserIdText } from './common.js';
import { endpoint } from './endpoint.js';
import { Guessed } from './guess.js';
import { CampaignEvent, EventType, InvitationStatus } from './events.js';

export type { Calibration } from './calibration.js';

const read = { ...campaignRead, tag: 'Audit' } as const;
const DayOrTime = z.union(
  [z.iso.datetime({ offset: true }), z.iso.date()],
  'expected a date, or a time with its zone, such as 2026-03-01 or 2026-03-01T09:00:00Z',
);

export const listEvents = endpoint({
  ...read,
  id: 'listEvents',
  path: '/v1/campaigns/:id/events',
  summary: 'The history',
  query: z.strictObject({
    limit: limit(100, 10_000),
    after: numberInText(
      z
        .int()
        .min(0)
        .max(2 ** 31 - 1),
    )
      .optional()
      .describe('Go on past this version'),
    order: z.enum(['asc', 'desc']).default('asc'),
    type: repeatable(EventType, 20).optional(),
    user: UserIdText.optional().describe(
      'Events that invite, answer for, exclude or report an edge of this user, and their corrections',
    ),
    actor: Name.optional(),
    from: DayOrTime.optional().describe('At or after this time, or from the start of this day in UTC'),
    to: DayOrTime.optional().describe('At or before this time, or to the end of this day in UTC'),
    format: z.enum(['json', 'csv', 'ndjson']).default('json').describe('csv and ndjson stream every match'),
    flat: BooleanInText.optional().describe(
      'With csv: one row for each user or edge, with labels, so that every cell fits a spreadsheet',
    ),
  }),
  response: page(CampaignEvent).extend({
    retracted: z.array(z.object({ version: z.int(), by: z.int() })).describe('Which of these events no longer count'),
  }),
  downloads: ['text/csv', 'application/x-ndjson'],
  statuses: { 200: 'A page of events, or all of them as a download' },
});

export const RevenueBreakdown = z
  .object({
    version: z.int(),
    total: z.number(),
    byHop: z.array(z.object({ hop: z.int(), participants: z.int(), revenue: z.number() })),
    byInitiator: z.array(
      z.object({
        user: z.string(),
        label: z.string().nullable(),
        participantsByHop: z.array(z.int()),
        revenue: z.number(),
      }),
    ),
  })
  .meta({ id: 'RevenueBreakdown' });
export type RevenueBreakdown = z.infer<typeof RevenueBreakdown>;

export const getRevenue = endpoint({
  ...read,
  id: 'getRevenue',
  path: '/v1/campaigns/:id/revenue',
  summary: 'Revenue by hop and by initiator, each adding up to the total',
  query: z.strictObject(AsOf),
  response: RevenueBreakdown,
  statuses: { 200: 'The breakdown' },
});

export const Decision = z
  .object({
    version: z.int(),
    at: Time,
    actor: z.string(),
    user: z.string(),
    label: z.string().nullable(),
    status: InvitationStatus,
    gain: z.number().nullable().describe('Null, like the three fields below, when no advice was recorded'),
    expectedRevenue: z.number().nullable(),
    guessed: Guessed,
    recommended: z
      .object({ user: z.string(), gain: z.number(), expectedRevenue: z.number() })
      .nullable()
      .describe('This user if they were among the recommended, else the recommended user they took the place of'),
    followed: z.boolean().nullable(),
    revenue: z.number().describe('What this game added to the games of the invitations before it'),
  })
  .meta({ id: 'Decision' });
export type Decision = z.infer<typeof Decision>;

export const listDecisions = endpoint({
  ...read,
  id: 'listDecisions',
  path: '/v1/campaigns/:id/decisions',
  summary: 'For each invitation: what was advised, what was expected, and what came of it',
  query: z.strictObject({ ...Paging, ...AsOf }),
  response: page(Decision).extend({ version: z.int() }),
  statuses: { 200: 'A page of decisions, in the order sent' },
});
