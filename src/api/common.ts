import { z } from 'zod';

export const MAX_USER_ID_LENGTH = 256;
export const MAX_K = 6;

const CONTROL_CHARACTER = /\p{Cc}/u;
const CONTROL_CHARACTER_IN_PROSE = /[^\P{Cc}\t\r\n]/u;

/** What keeps a text from being a user id, or nothing. Length counts characters, not UTF-16 units. */
export function userIdFault(id: string): string | undefined {
  if (id === '') return 'is empty';
  if (id.length > MAX_USER_ID_LENGTH && (id.length > 2 * MAX_USER_ID_LENGTH || [...id].length > MAX_USER_ID_LENGTH))
    return `is longer than ${MAX_USER_ID_LENGTH} characters`;
  if (CONTROL_CHARACTER.test(id)) return 'holds a control character';
  return id.isWellFormed() ? undefined : 'is not valid Unicode';
}

export const UserIdText = z.string().check((context) => {
  const fault = userIdFault(context.value);
  if (fault) context.issues.push({ code: 'custom', message: `the user id ${fault}`, input: context.value });
});

export const UserId = z
  .union([UserIdText, z.int().transform(String)], {
    error: ({ input }) => {
      if (typeof input === 'string') return `the user id ${userIdFault(input)}`;
      return typeof input === 'number'
        ? 'a user id that is not a safe integer must be sent as text, in quotes'
        : 'expected a user id: text, or a safe integer';
    },
  })
  .describe('A user id: text of up to 256 characters, compared exactly. A safe integer is read as its digits.');

function text(maxLength: number, forbidden: RegExp) {
  return z
    .string()
    .max(maxLength)
    .refine((value) => value.trim() !== '', 'must not be empty')
    .refine((value) => !forbidden.test(value), 'must not hold control characters')
    .refine((value) => value.isWellFormed(), 'must be valid Unicode');
}

export const Name = text(256, CONTROL_CHARACTER);
export const Prose = text(2000, CONTROL_CHARACTER_IN_PROSE);
export const Time = z.iso.datetime();
/** When something happened, as a sender states it. It is kept in UTC, to the millisecond. */
export const OccurredAt = z.iso
  .datetime({ offset: true, error: 'expected a time with its zone, such as 2026-03-01T09:00:00Z' })
  .transform((text) => new Date(text).toISOString())
  .refine((time) => /^[1-9]/.test(time), 'must lie in the years 1000 to 9999');
export const Version = z
  .int()
  .min(1)
  .max(2 ** 31 - 1);
export const Seed = z.int().min(0);
export const Budget = z.int().min(0).max(1_000_000_000);

export const Probability = z.number().min(0, 'must lie between 0 and 1').max(1, 'must lie between 0 and 1');

export const RevenuePerHop = z
  .array(z.number().min(0).max(1e15))
  .min(1, 'needs at least the revenue of an initiator')
  .max(MAX_K + 1, `takes at most ${MAX_K + 1} values, as k is at most ${MAX_K}`)
  .refine((values) => values.every((value, hop) => hop === 0 || value <= values[hop - 1]), {
    error: 'must not rise: each hop earns at most what the one before it does',
  })
  .describe('What a participant earns at hop 0, 1, … k. Its length sets k.');

export const Estimator = z.enum(['algorithm2', 'refined', 'monte-carlo']);
export const Strategy = z.enum([...Estimator.options, 'max-degree', 'max-prob', 'max-degree-prob', 'random']);

export const Warning = z.object({ code: z.string(), message: z.string() }).meta({ id: 'Warning' });
export type Warning = z.infer<typeof Warning>;

/** A number in a query or a form, where everything arrives as text. Unlike coercion, it does not read "" as 0. */
export function numberInText<Schema extends z.ZodNumber>(schema: Schema) {
  return z.preprocess(
    (value: number | string) => (typeof value === 'string' && value.trim() !== '' ? Number(value) : value),
    schema,
  );
}

/** `true` or `false` in a query or a form. */
export const BooleanInText = z.preprocess(
  (value: boolean | string) => (value === 'true' ? true : value === 'false' ? false : value),
  z.boolean(),
);

/** A query parameter that may be given several times. */
export function repeatable<Schema extends z.ZodType<string, string>>(schema: Schema, most: number) {
  return z.preprocess(
    (value: z.input<Schema> | z.input<Schema>[]) => (Array.isArray(value) ? value : [value]),
    z.array(schema).max(most),
  );
}

/** An id in a path. One that is no UUID names nothing, which the server answers with `not_found`. */
export const ById = z.object({ id: z.guid() });

export function limit(fallback: number, most: number) {
  return numberInText(z.int().min(1).max(most)).default(fallback).describe('The most items to answer with');
}

export const Paging = {
  limit: limit(100, 10_000),
  after: z.string().max(1024).optional().describe('The `next` of the page before'),
};

export function page<Item extends z.ZodType>(item: Item) {
  return z.object({
    items: z.array(item),
    next: z.string().nullable().describe('Pass as `after` for the next page; null on the last'),
  });
}
