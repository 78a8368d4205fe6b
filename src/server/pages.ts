// What browsers load without a key: the console and the API reference. Neither asks anything of another host.
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import express, { Router, type ErrorRequestHandler } from 'express';
import { contentSecurityPolicy } from 'helmet';

const CONSOLE = fileURLToPath(new URL('../../dist/console/', import.meta.url));
const SWAGGER = path.dirname(createRequire(import.meta.url).resolve('swagger-ui-dist/package.json'));

export const POLICY = {
  'default-src': ["'self'"],
  'img-src': ["'self'", 'data:', 'blob:'],
  'object-src': ["'none'"],
  'base-uri': ["'none'"],
  'form-action': ["'self'"],
  'frame-ancestors': ["'none'"],
};

const DOCS_PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>khop API</title>
<link rel="icon" href="/favicon.svg">
<link rel="stylesheet" href="/docs/swagger-ui.css">
<div id="reference"></div>
<script src="/docs/swagger-ui-bundle.js"></script>
<script src="/docs/start.js"></script>
</html>`;

// Without `validatorUrl: null`, Swagger sends the document's address to a service of its own.
const DOCS_SCRIPT =
  "SwaggerUIBundle({ url: '/openapi.json', dom_id: '#reference', validatorUrl: null, deepLinking: true });";

export function pages(): Router {
  const router = Router();
  const inlineStyles = contentSecurityPolicy({
    useDefaults: false,
    directives: { ...POLICY, 'style-src': ["'self'", "'unsafe-inline'"] },
  });
  router.get('/docs', inlineStyles, (_request, response) => response.type('html').send(DOCS_PAGE));
  router.get('/docs/start.js', (_request, response) => response.type('js').send(DOCS_SCRIPT));
  for (const file of ['swagger-ui.css', 'swagger-ui-bundle.js']) {
    router.get(`/docs/${file}`, (_request, response) => response.sendFile(file, { root: SWAGGER }));
  }
  const setHeaders = (response: express.Response, file: string) => {
    const isHashed = path.dirname(file) === path.join(CONSOLE, 'assets');
    response.setHeader('Cache-Control', isHashed ? 'public, max-age=31536000, immutable' : 'no-cache');
  };
  return router.use(express.static(CONSOLE, { setHeaders }), answerCondition);
}

/** A Range or an If-Match that a file cannot meet comes as an error, with the status that HTTP has for it. */
const answerCondition: ErrorRequestHandler = (error: { status?: number }, _request, response, next) => {
  if (error.status !== 412 && error.status !== 416) return next(error);
  for (const name of ['Content-Type', 'Content-Length']) response.removeHeader(name);
  response.status(error.status).setHeader('Cache-Control', 'no-store').end();
};
