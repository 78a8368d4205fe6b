import { z } from 'zod';
import { AsOf, campaignRead } from './campaigns.js';
import { Estimator, limit, repeatable, UserIdText } from './common.js';
import { endpoint } from './endpoint.js';
import { AS_CSV, UserListFormat } from './exports.js';
import { Guessed } from './guess.js';

export const MAX_RECOMMENDATIONS = 1000;

export const Recommendation = z
  .object({
    user: z.string(),
    label: z.string().nullable(),
    gain: z.number().describe("The strategy's figure, by which the list is chosen"),
    expectedRevenue: z.number().describe('What the invitation is expected to add, by the refined estimator'),
    acceptance: z.number().describe('The chance that the user accepts'),
    expectedByHop: z.array(z.number()).describe('Expected new or promoted participants at hop 0, 1, … k'),
    overlapCost: z.number().describe('Expected revenue lost to what is in flight and to the items above'),
    currentHop: z.int().nullable().describe('The hop at which the user takes part already; null if they take no part'),
    restsOnOpenGames: z
      .boolean()
      .describe('Whether the figures count on what a game that is not complete may still bring'),
    guessed: Guessed,
    exploring: z
      .boolean()
      .describe('Whether a learning campaign has raised the gain, to find out about users like this one'),
    outrankedBecause: z
      .enum(['strategy', 'exploring'])
      .nullable()
      .describe(
        'Why an item with a lower `expectedRevenue` stands above this one: the strategy ranks by another figure, or ' +
          'that item is being explored. Null if none does.',
      ),
  })
  .meta({ id: 'Recommendation' });
export type Recommendation = z.infer<typeof Recommendation>;

export const Recommendations = z.object({
  version: z.int(),
  items: z.array(Recommendation),
  emptyBecause: z.enum(['campaign_not_active', 'budget_spent', 'nothing_to_gain']).optional(),
});
export type Recommendations = z.infer<typeof Recommendations>;

export const getRecommendations = endpoint({
  ...campaignRead,
  id: 'getRecommendations',
  path: '/v1/campaigns/:id/recommendations',
  tag: 'Campaigns',
  summary: 'Whom to invite now',
  description:
    'Each item allows for what is in flight and for the items above it. The list is never longer than the budget ' +
    'left, and holds no invited or excluded user and none with nothing to gain. It is in order of `gain`, so a lower ' +
    '`expectedRevenue` can stand above a higher one, whose `outrankedBecause` then says why.',
  query: z.strictObject({ limit: limit(1, MAX_RECOMMENDATIONS), ...UserListFormat }),
  response: Recommendations,
  ...AS_CSV,
  statuses: { 200: 'The best first' },
});

export const getGains = endpoint({
  ...campaignRead,
  id: 'getGains',
  path: '/v1/campaigns/:id/gains',
  tag: 'Campaigns',
  summary: 'The plain gains of uninvited users',
  description: 'Δ(u|ψ), blind to what is in flight.',
  query: z.strictObject({
    ...AsOf,
    limit: limit(10, 10_000),
    user: repeatable(UserIdText, 1000).optional().describe('These users instead of the top ones'),
    estimator: Estimator.optional().describe("The campaign's strategy unless given; algorithm2 for a baseline"),
  }),
  response: z.object({ version: z.int(), items: z.array(z.object({ user: z.string(), gain: z.number() })) }),
  statuses: { 200: 'The highest first' },
  refusals: ['unknown_user'],
});
