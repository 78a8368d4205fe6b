// The fitted numbers that an `estimates_updated` event holds. docs/learning.md says how chances follow from them.
import { z } from 'zod';

const Scale = z.object({ log: z.boolean(), mean: z.number(), sd: z.number() });

const Feature = z.union([
  z.object({
    kind: z.enum(['number', 'curve', 'gap']),
    attribute: z.string().nullable().describe('Null for the number of friends'),
    scale: Scale,
  }),
  z.object({ kind: z.literal('category'), attribute: z.string(), value: z.string() }),
  z.object({ kind: z.enum(['missing', 'same']), attribute: z.string() }),
  z.object({ kind: z.enum(['closeness', 'given']), scale: Scale }),
]);

const Rule = z
  .object({
    level: z.number(),
    doubt: z.number(),
    terms: z.array(
      z.object({
        feature: Feature,
        effect: z.number(),
        sd: z.number(),
        low: z.number(),
        high: z.number(),
        centre: z.number(),
        doubt: z.number(),
        contrast: z.object({ share: z.number(), effect: z.number(), sd: z.number() }).optional(),
      }),
    ),
    outcomes: z.number(),
    successes: z.number(),
    mean: z.number(),
    low: z.number(),
    high: z.number(),
  })
  .meta({ id: 'FittedRule', description: 'How one kind of chance departs from the given one, on the logit scale' });

export const Fitted = z
  .object({
    format: z.literal(1),
    acceptance: Rule,
    joining: Rule,
    exploring: z.object({ mostFriends: z.int(), bonus: z.number() }).nullable(),
    people: z.array(z.object({ user: z.string(), acceptance: z.number(), joining: z.number() })),
  })
  .meta({ id: 'Fitted' });
export type Fitted = z.infer<typeof Fitted>;

export const EstimatesUpdated = z.object({
  estimates: Fitted.nullable().describe('Null when no evidence is left, so that the given probabilities hold again'),
  basis: z
    .array(
      z.object({
        campaignId: z.uuid(),
        version: z.int().describe('The version whose evidence was used'),
        answers: z.int().describe('Its invitations that were answered or had expired by then'),
        games: z.int().describe('Its complete games'),
        edges: z.int().describe('Its reported edges'),
      }),
    )
    .describe('What was learned from: this campaign, then those of `learnFrom`'),
});
export type EstimatesUpdated = z.infer<typeof EstimatesUpdated>;
