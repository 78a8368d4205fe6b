// What a network knows of its users besides their ids.
import { z } from 'zod';

export const MAX_ATTRIBUTES = 200;
export const MAX_ATTRIBUTE_LENGTH = 1024;
export const MAX_LISTED_CATEGORIES = 100;

const AttributeKind = z
  .enum(['number', 'boolean', 'category', 'text'])
  .describe('`text` is nearly unique, as e-mail addresses are, and is never learned from');
export const AttributeValue = z.union([z.number(), z.boolean(), z.string().max(MAX_ATTRIBUTE_LENGTH)]);

export const AttributeSummary = z
  .object({
    name: z.string(),
    kind: AttributeKind,
    missing: z.int().describe('How many users have no value'),
    min: z.number().optional(),
    max: z.number().optional(),
    categoryCount: z.int().optional(),
    categories: z.array(z.string()).optional().describe(`The ${MAX_LISTED_CATEGORIES} commonest, in that order`),
  })
  .meta({ id: 'AttributeSummary' });
export type AttributeSummary = z.infer<typeof AttributeSummary>;

export const OfferedAttribute = z
  .object({ name: z.string(), kind: AttributeKind, examples: z.array(z.string()) })
  .describe('A column that attributeColumns could name, judged by its first values')
  .meta({ id: 'OfferedAttribute' });
export type OfferedAttribute = z.infer<typeof OfferedAttribute>;
