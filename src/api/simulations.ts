import { z } from 'zod';
import { Budget, ById, Name, page, Paging, RevenuePerHop, Seed, Strategy, Time } from './common.js';
import { endpoint } from './endpoint.js';
import { GUESS_NOTE } from './guess.js';

const Point = z.object({
  budget: z.int().describe('Invitations sent, counted from the start of the simulation'),
  mean: z.number(),
  sd: z.number(),
  ci95: z.number().describe('Half the width of the 95% confidence interval of the mean'),
  low: z.number().describe('5% of the runs earned less'),
  high: z.number().describe('5% of the runs earned more'),
});

export const StrategyResult = z
  .object({
    strategy: Strategy,
    start: Point.optional().describe('For a campaign: once what is in flight has landed, with no further invitation'),
    curve: z.array(Point).describe('One point for each invitation'),
  })
  .meta({ id: 'StrategyResult' });
export type StrategyResult = z.infer<typeof StrategyResult>;

const NOTHING = { budget: 0, mean: 0, sd: 0, ci95: 0, low: 0, high: 0 };

/** The point after this many invitations. Without a campaign, none earn nothing. */
export const pointAt = ({ start = NOTHING, curve }: StrategyResult, budget: number) =>
  budget > 0 ? curve[budget - 1] : start;

/** The curve, after its start if it has one. */
export const pointsOf = ({ start, curve }: StrategyResult) => (start ? [start, ...curve] : curve);

export const Simulation = z
  .object({
    id: z.uuid(),
    name: z.string().nullable(),
    status: z.enum(['queued', 'running', 'done', 'failed', 'cancelled']),
    progress: z.number().describe('From 0 to 1'),
    networkId: z.uuid(),
    campaignId: z.uuid().nullable(),
    campaignVersion: z.int().nullable().describe('The version that it plays on from'),
    startingRevenue: z.number().describe('What the campaign had earned by then; the curves include it'),
    earned: z
      .number()
      .nullable()
      .describe('With `fromStart`: what the campaign really earned, to set beside the curves'),
    chances: z
      .enum(['given', 'guessed', 'learned'])
      .nullable()
      .describe(
        'What it is simulated on. `guessed` is the default of 0.5. With `learned`, the runs include the doubt.',
      ),
    revenuePerHop: z.array(z.number()),
    budget: z.int(),
    runs: z.int(),
    strategies: z.array(Strategy),
    wave: z.int(),
    seed: z.int(),
    createdAt: Time,
    error: z.string().nullable(),
    results: z.array(StrategyResult).nullable().describe('Once it is done'),
  })
  .meta({ id: 'Simulation' });
export type Simulation = z.infer<typeof Simulation>;

/** What a reader has to know of the chances that a simulation rests on. */
export function describeChances({ chances, earned }: Pick<Simulation, 'chances' | 'earned'>): string | undefined {
  const start = earned === null ? 'It is simulated' : 'The strategies were not really tried: they are simulated';
  if (chances === 'guessed') return earned === null ? GUESS_NOTE : `${start}. ${GUESS_NOTE}`;
  if (chances === 'learned')
    return `${start} on what the campaign has learned, and the ranges include the doubt about that.`;
  return earned === null ? undefined : `${start} on the given probabilities.`;
}

export const createSimulation = endpoint({
  id: 'createSimulation',
  method: 'post',
  path: '/v1/simulations',
  tag: 'Simulations',
  role: 'admin',
  summary: 'Queue a simulation of a network, of the rest of a campaign, or of a campaign played again',
  body: z.strictObject({
    name: Name.optional(),
    networkId: z.string().max(256).optional().describe('With revenuePerHop and budget'),
    campaignId: z.string().max(256).optional().describe("Play on from this campaign's ψ"),
    fromStart: z
      .boolean()
      .optional()
      .describe(
        'Play the campaign again from nothing, on what it has learned: what would other strategies have earned? ' +
          'Unless given, the budget is its answered invitations, and the strategies are max-degree and random.',
      ),
    revenuePerHop: RevenuePerHop.optional(),
    budget: Budget.optional().describe('For a campaign, what it has left unless given, and it may be 0'),
    runs: z.int().min(1).max(1_000_000_000).default(50),
    strategies: z.array(Strategy).min(1).optional(),
    wave: z.int().min(1).max(1000).default(1).describe('Invitations sent before any is answered'),
    seed: Seed.default(1),
  }),
  response: Simulation,
  statuses: { 202: 'Queued' },
  refusals: ['not_found'],
});

export const listSimulations = endpoint({
  id: 'listSimulations',
  method: 'get',
  path: '/v1/simulations',
  tag: 'Simulations',
  role: 'auditor',
  summary: 'List the simulations, newest first, without their results',
  query: z.strictObject({ ...Paging, networkId: z.guid().optional(), campaignId: z.guid().optional() }),
  response: page(Simulation.omit({ results: true })),
  statuses: { 200: 'A page of simulations' },
});

export const getSimulation = endpoint({
  id: 'getSimulation',
  method: 'get',
  path: '/v1/simulations/:id',
  tag: 'Simulations',
  role: 'auditor',
  summary: "Read a simulation's progress and results",
  params: ById,
  response: Simulation,
  statuses: { 200: 'The simulation' },
});

export const cancelSimulation = endpoint({
  id: 'cancelSimulation',
  method: 'delete',
  path: '/v1/simulations/:id',
  tag: 'Simulations',
  role: 'admin',
  summary: 'Cancel a simulation',
  description: 'It stays in the list. One that has ended is left as it is.',
  params: ById,
  response: Simulation,
  statuses: { 200: 'The simulation' },
});
