import { z } from 'zod';
import { Name } from './common.js';

const Values = z
  .array(
    z.union([
      z
        .string()
        .max(1024)
        .regex(/^[^\p{Cc}\p{Cs}]*$/u),
      z.number(),
      z.boolean(),
    ]),
  )
  .min(1)
  .max(1000);

export const Condition = z
  .strictObject({
    attribute: Name,
    in: Values.optional().describe('The value is one of these'),
    notIn: Values.optional().describe('The value is none of these, or is missing'),
    min: z.number().optional().describe('A number is at least this'),
    max: z.number().optional().describe('A number is at most this'),
  })
  .refine((condition) => Object.keys(condition).length > 1, 'give in, notIn, min or max');
export type Condition = z.infer<typeof Condition>;

export const Audience = z
  .array(Condition)
  .max(50)
  .describe('Conditions on attributes, all of which an invitee must meet. Others can still join friends.');
export type Audience = z.infer<typeof Audience>;

/** Such as `country is DE or AT, and age is at least 18`. */
export function describeAudience(audience: Audience): string {
  const parts = audience.flatMap(({ attribute, in: among, notIn, min, max }) =>
    [
      among && `is ${among.join(' or ')}`,
      notIn && `is not ${notIn.join(' or ')}`,
      min !== undefined && `is at least ${min}`,
      max !== undefined && `is at most ${max}`,
    ].flatMap((test) => (test ? `${attribute} ${test}` : [])),
  );
  return parts.join(', and ') || 'everyone';
}
