import type { IncomingMessage } from 'node:http';
import type { RequestHandler } from 'express';
import { quote, Refusal } from '../api/problems.js';

/** Refuses the pages of other sites, unless they are listed. Programs send no origin. */
export function checkOrigin({ headers: { origin, host } }: IncomingMessage, allowed: readonly string[]): void {
  if (origin === undefined || allowed.includes(origin)) return;
  if (URL.canParse(origin) && new URL(origin).host === host?.toLowerCase()) return;
  throw new Refusal(
    'forbidden',
    `Pages from ${quote(origin)} may not call khop. Add that origin to KHOP_ORIGINS to allow it.`,
  );
}

export function allowOrigins(allowed: readonly string[]): RequestHandler {
  return (request, response, next) => {
    checkOrigin(request, allowed);
    const { origin } = request.headers;
    if (origin === undefined || !allowed.includes(origin)) return next();
    response.vary('Origin').set({
      'Access-Control-Allow-Origin': origin,
      'Access-Control-Expose-Headers': 'Content-Disposition, Idempotent-Replayed, Retry-After, X-Request-Id',
    });
    if (request.method !== 'OPTIONS') return next();
    response.set({
      'Access-Control-Allow-Methods': 'GET, POST, PATCH, DELETE',
      'Access-Control-Allow-Headers': 'Authorization, Content-Type, Idempotency-Key, X-Request-Id',
      'Access-Control-Max-Age': '600',
    });
    response.status(204).end();
  };
}
