import { z } from 'zod';

/** Every stable error code, with its HTTP status and title. */
export const PROBLEMS = {
  malformed_request: [400, 'Malformed request'],
  unauthorized: [401, 'Unauthorized'],
  forbidden: [403, 'Forbidden'],
  not_found: [404, 'Not found'],
  method_not_allowed: [405, 'Method not allowed'],
  budget_spent: [409, 'Budget spent'],
  already_invited: [409, 'Already invited'],
  conflicting_outcome: [409, 'Conflicting outcome'],
  version_conflict: [409, 'Version conflict'],
  campaign_not_active: [409, 'Campaign not active'],
  campaign_not_closed: [409, 'Campaign not closed'],
  campaign_in_use: [409, 'Campaign in use'],
  user_excluded: [409, 'User excluded'],
  cannot_retract: [409, 'Cannot retract'],
  network_in_use: [409, 'Network in use'],
  too_large: [413, 'Too large'],
  invalid_request: [422, 'Invalid request'],
  unknown_user: [422, 'Unknown user'],
  unknown_edge: [422, 'Unknown edge'],
  unreadable_file: [422, 'Unreadable file'],
  idempotency_key_reused: [422, 'Idempotency key reused'],
  rate_limited: [429, 'Rate limited'],
  internal_error: [500, 'Internal error'],
  unavailable: [503, 'Unavailable'],
} as const satisfies Record<string, readonly [status: number, title: string]>;

export type ProblemCode = keyof typeof PROBLEMS;

export const Problem = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.enum(Object.keys(PROBLEMS) as [ProblemCode]).describe('Stable: programs may branch on it'),
    detail: z.string().describe('The cause and the remedy, for people'),
    requestId: z.string().optional().describe('Finds this request in the server log'),
    errors: z
      .array(z.object({ path: z.string(), message: z.string() }))
      .optional()
      .describe('Each field that is wrong'),
    line: z.int().optional().describe('The line or row of an uploaded file that is at fault'),
    badRows: z
      .array(z.object({ line: z.int(), code: z.string(), reason: z.string() }))
      .optional()
      .describe('The first 10,000 rows of a file that are at fault'),
    badRowCount: z.int().optional(),
    table: z.string().optional().describe('What the table at fault was read for: edges, users, outcomes or list'),
    columns: z.array(z.string()).optional().describe("The names of that table's columns, to choose from"),
    version: z.int().optional().describe("With version_conflict, the campaign's version; else the event in the way"),
  })
  .meta({ id: 'Problem', description: 'An RFC 9457 problem' });
export type Problem = z.infer<typeof Problem>;

export type ProblemFields = Omit<Problem, 'type' | 'title' | 'status' | 'code' | 'detail' | 'requestId'>;

/** A request that khop declines on purpose. The message names the cause and the remedy. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    readonly code: ProblemCode,
    detail: string,
    readonly fields: ProblemFields = {},
  ) {
    super(detail);
  }

  toProblem(): Problem {
    const [status, title] = PROBLEMS[this.code];
    return {
      type: `urn:khop:problem:${this.code}`,
      title,
      status,
      code: this.code,
      detail: this.message,
      ...this.fields,
    };
  }

  /** The inverse of `toProblem`, for a refusal that has crossed from a worker thread. */
  static from({ type, title, status, requestId, code, detail, ...fields }: Problem): Refusal {
    return new Refusal(code, detail, fields);
  }
}

/** Users' text as it stands inside a message: in quotes, escaped, and cut short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80).toWellFormed()}…` : text);
}
