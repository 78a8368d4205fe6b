import { z } from 'zod';
import { quote, Refusal } from './problems.js';

export const MAX_BODY_BYTES = 64 * 2 ** 20;
export const MAX_DEPTH = 32;

const MOST_ERRORS = 20;
const LONG_LIST = 1000;

/** Parses JSON from outside. */
export function parseJson(bytes: Uint8Array): unknown {
  checkDepth(bytes);
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch (error) {
    throw new Refusal(
      'malformed_request',
      `The body is not JSON in UTF-8: ${(error as Error).message.toWellFormed()}.`,
    );
  }
}

function checkDepth(bytes: Uint8Array): void {
  for (let at = 0, depth = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    // A string, then an opening bracket or brace, then a closing one.
    if (byte === 0x22) for (at++; at < bytes.length && bytes[at] !== 0x22;) at += bytes[at] === 0x5c ? 2 : 1;
    else if ((byte | 0x20) === 0x7b && ++depth > MAX_DEPTH)
      throw new Refusal(
        'malformed_request',
        `The JSON is nested more than ${MAX_DEPTH} deep. No request needs more than 4.`,
      );
    else if ((byte | 0x20) === 0x7d) depth--;
  }
}

/** Checks a part of a request against its declaration. `what` names the part in the refusal. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown, what: string): z.output<Schema> {
  const lists = parseLongLists(schema, value, what);
  // The rest is checked with one item standing in for each long list.
  const firsts = lists.map(([name]) => [name, (value as Record<string, unknown[]>)[name].slice(0, 1)] as const);
  const rest = lists.length > 0 ? { ...(value as object), ...Object.fromEntries(firsts) } : value;
  const result = schema.safeParse(rest, { error: wordIssue });
  if (!result.success) throw refusalFor(result.error.issues, what);
  return lists.length > 0
    ? (Object.assign(result.data as object, Object.fromEntries(lists)) as z.output<Schema>)
    : result.data;
}

function wordIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys') {
    const known =
      issue.inst instanceof z.ZodObject ? ` The known ones are ${Object.keys(issue.inst.shape).join(', ')}` : '';
    return `has the unknown field ${issue.keys.slice(0, 5).map(quote).join(', ')}.${known}`;
  }
  return issue.code === 'invalid_type' && issue.input === undefined ? 'is missing' : undefined;
}

/** zod reports every fault, and those of a long list would fill the memory. So its items are parsed one by one. */
function parseLongLists(schema: z.ZodType, value: unknown, what: string): [name: string, items: unknown[]][] {
  const lists: [string, unknown[]][] = [];
  if (!(schema instanceof z.ZodObject) || typeof value !== 'object' || value === null) return lists;
  for (const [name, declared] of Object.entries<unknown>(schema.shape)) {
    const list = (value as Record<string, unknown>)[name];
    const field: unknown = declared instanceof z.ZodOptional ? declared.unwrap() : declared;
    if (!Array.isArray(list) || list.length <= LONG_LIST || !(field instanceof z.ZodArray)) continue;
    const most =
      field.def.checks?.find((check) => check instanceof z.core.$ZodCheckMaxLength)?._zod.def.maximum ?? Infinity;
    if (list.length > most)
      throw new Refusal('too_large', `${name} has ${list.length} items, and takes at most ${most}. Send it in parts.`);
    const items = list.map((item: unknown, index) => {
      const result = z.safeParse(field.element, item);
      if (result.success) return result.data;
      const { issues } = z.safeParse(field.element, item, { error: wordIssue }).error ?? result.error;
      throw refusalFor(
        issues.map((issue) => ({ ...issue, path: [name, index, ...issue.path] })),
        what,
      );
    });
    lists.push([name, items]);
  }
  return lists;
}

function refusalFor(issues: z.core.$ZodIssue[], what: string): Refusal {
  const errors = issues.slice(0, MOST_ERRORS).map(({ path, message }) => ({ path: z.core.toDotPath(path), message }));
  const shown = errors.slice(0, 3).map(({ path, message }) => `${path || what}: ${message.replace(/\.$/, '')}.`);
  if (issues.length > shown.length) shown.push(`There are ${issues.length - shown.length} more faults.`);
  return new Refusal('invalid_request', shown.join(' '), { errors });
}
