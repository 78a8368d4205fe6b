import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { parse } from 'node:querystring';
import express, { type ErrorRequestHandler, type Express, type RequestHandler } from 'express';
import helmet from 'helmet';
import type { Gate } from '../http/gate.js';
import { allowOrigins } from '../http/origin.js';
import { quote, Refusal } from '../api/problems.js';
import { getHealth, getMetrics, getReadiness } from '../api/service.js';
import type { Core } from './core.js';
import { openApiDocument } from './openapi.js';
import { pages, POLICY } from './pages.js';
import { problemFor, problemHeaders } from '../http/problems.js';
import { handlerFor, reading, route, type Route } from '../http/route.js';

/** How long the rest of a refused body is thrown away, so that its sender gets to read the refusal. */
const DISCARD_MS = 5000;

export function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.-]{1,64}$/.test(given) ? given : randomUUID();
}

/** Without `maxKeys: 0`, parameters past the thousandth would be dropped in silence. */
export function parseQuery(text: string | null): object {
  return parse(text ?? '', '&', '=', { maxKeys: 0 });
}

export function createApp(core: Core, gate: Gate, featureRoutes: Route[]): Express {
  const routes = [...featureRoutes, ...serviceRoutes(core)];
  const app = express().set('etag', false).set('query parser', parseQuery);
  app.use(
    observe(core),
    // Strict-Transport-Security stays off the subdomains, which are not khop's to decide on.
    helmet({
      contentSecurityPolicy: { useDefaults: false, directives: POLICY },
      strictTransportSecurity: { includeSubDomains: false },
    }),
    allowOrigins(core.settings.origins),
  );
  for (const route of routes) app[route.endpoint.method](route.endpoint.path, handlerFor(route, gate));
  for (const path of new Set(routes.map(({ endpoint }) => endpoint.path))) {
    const methods = routes
      .filter(({ endpoint }) => endpoint.path === path)
      .map(({ endpoint }) => endpoint.method.toUpperCase());
    app.all(path, (request, response) => {
      response.setHeader('Allow', methods.join(', '));
      throw new Refusal('method_not_allowed', `This path takes ${methods.join(' and ')}, not ${request.method}.`);
    });
  }

  let document: object | undefined;
  app.get('/openapi.json', (_request, response) =>
    response.json((document ??= openApiDocument(routes.map(({ endpoint }) => endpoint)))),
  );
  app.use(pages(), ({ path }) => {
    const hint = path.endsWith('/live') ? 'Connect to it with a WebSocket.' : '/docs lists the routes.';
    throw new Refusal('not_found', `There is no HTTP route at ${quote(path)}. ${hint}`);
  });
  return app.use(answerError(core));
}

function serviceRoutes({ database, metrics }: Core): Route[] {
  return [
    reading(getHealth, () => Promise.resolve({ status: 'ok' } as const)),
    reading(getReadiness, async () => {
      await database.checkReady();
      return { status: 'ok' } as const;
    }),
    route(getMetrics, async () => ({ type: 'text/plain; version=0.0.4', chunks: [await metrics.registry.metrics()] })),
  ];
}

/** Gives each request an id, and logs and times it. The query is left out of the log, in case someone put a key there. */
function observe({ log, metrics }: Core): RequestHandler {
  return (request, response, next) => {
    const requestId = (response.locals.requestId = requestIdOf(request));
    const { method, path } = request;
    const startedAt = performance.now();
    response.setHeader('X-Request-Id', requestId).setHeader('Cache-Control', 'no-store');
    response.once('close', () => {
      const ms = performance.now() - startedAt;
      const { operation = 'other', actor, code } = response.locals as Record<string, string | undefined>;
      // 499 is the usual mark for a client that left.
      const status = response.writableEnded ? response.statusCode : 499;
      metrics.requests.observe({ operation, status }, ms / 1000);
      const level = status === 503 ? 'warn' : actor === undefined && status < 400 ? 'debug' : 'info';
      log[level]({ requestId, method, path, status, code, actor, ms: Math.round(ms * 10) / 10 }, 'request');
    });
    next();
  };
}

function answerError({ log }: Core): ErrorRequestHandler {
  return (error: unknown, request, response, _next) => {
    const problem = problemFor(error, log, String(response.locals.requestId));
    response.locals.code = problem.code;
    if (response.headersSent || response.destroyed) return void response.destroy();
    response.writeHead(problem.status, problemHeaders(problem)).end(JSON.stringify(problem));
    if (request.complete) return;
    request.resume();
    setTimeout(() => request.complete || request.destroy(), DISCARD_MS).unref();
  };
}
