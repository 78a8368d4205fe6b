import type { Logger } from 'pino';
import { Refusal, type Problem } from '../api/problems.js';
import { outageOf, type Outage } from '../db/unavailable.js';

const OUTAGES: Record<Outage, string> = {
  away: 'The database cannot be reached',
  busy: 'The database is too busy',
  readOnly: 'The database is read-only, as it is during a failover',
};

/** What to tell the caller of any error. Only one that nobody foresaw is logged. */
export function problemFor(error: unknown, log: Logger, requestId: string): Problem {
  return { ...refusalFor(error, log, requestId).toProblem(), requestId };
}

function refusalFor(error: unknown, log: Logger, requestId: string): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof URIError)
    return new Refusal('malformed_request', 'The path has a bad percent-escape. Write % as %25.');
  const outage = outageOf(error);
  if (outage)
    return new Refusal('unavailable', `${OUTAGES[outage]}. Try again shortly, with the same idempotency key.`);
  log.error({ err: error, requestId }, 'a request failed');
  return new Refusal(
    'internal_error',
    `khop failed unexpectedly. Its log has the cause, under the request id ${requestId}.`,
  );
}

export function problemHeaders({ status }: Problem): Record<string, string> {
  return {
    'Content-Type': 'application/problem+json',
    ...(status === 401 && { 'WWW-Authenticate': 'Bearer' }),
    ...((status === 429 || status === 503) && { 'Retry-After': '1' }),
  };
}
