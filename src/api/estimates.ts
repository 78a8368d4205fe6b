import { z } from 'zod';
import { AsOf, campaignRead } from './campaigns.js';
import { endpoint } from './endpoint.js';
import { EstimatesUpdated } from './fitted.js';

const Rate = z
  .object({
    knowledge: z
      .enum(['guessed', 'given', 'little', 'learned'])
      .describe('`guessed` is the default of 0.5, and `little` is learned from too few outcomes to rely on'),
    outcomes: z.number().describe('The answers, or the times that a friend was asked, that it rests on'),
    successes: z.number().describe('Those that were a yes'),
    mean: z.number().describe('The mean chance over the whole network'),
    low: z.number().nullable().describe('Its 90% interval, once it is learned'),
    high: z.number().nullable(),
    sentence: z.string(),
  })
  .meta({ id: 'EstimatedRate' });

const Effect = z
  .object({
    on: z.enum(['acceptance', 'joining']),
    kind: z.enum(['number', 'curve', 'gap', 'category', 'missing', 'same', 'closeness', 'given']),
    attribute: z.string().nullable().describe("Null for the graph's structure and for the given probabilities"),
    value: z.string().optional().describe('The category'),
    who: z.string().describe('Whom it compares, in words'),
    ratio: z.number().describe('How many times as often they say yes, all else being equal'),
    low: z.number().describe('The 90% interval of that'),
    high: z.number(),
    clear: z.boolean().describe('Whether the interval leaves out 1, by enough for how many things were looked at'),
    sentence: z.string(),
  })
  .meta({ id: 'EstimatedEffect' });

export const Estimates = z
  .object({
    version: z.int(),
    learn: z.boolean(),
    fittedAt: z.int().nullable().describe('The event that holds the estimates in force'),
    basis: EstimatesUpdated.shape.basis,
    summary: z.array(z.string()).describe('All that is worth saying, in plain sentences'),
    acceptance: Rate,
    joining: Rate,
    effects: z.array(Effect).describe('Those that are clear or leaning, the clearest first'),
    people: z.int().describe('How many have an effect of their own, from what they did before'),
    exploring: z
      .object({ mostFriends: z.int() })
      .nullable()
      .describe('While khop favours users with at most so many friends, to find out whether they accept'),
    waiting: z.string().nullable().describe('The sentence on invitations and games that are no evidence yet, if any'),
  })
  .meta({ id: 'Estimates' });
export type Estimates = z.infer<typeof Estimates>;

export const getEstimates = endpoint({
  ...campaignRead,
  tag: 'Campaigns',
  id: 'getEstimates',
  path: '/v1/campaigns/:id/estimates',
  summary: 'What the campaign has learned about who accepts and who joins',
  description:
    'Without `version`, it first waits for a refit if one is due. The fitted numbers are in event `fittedAt`.',
  query: z.strictObject(AsOf),
  response: Estimates,
  statuses: { 200: 'The estimates' },
});
