import { pipeline } from 'node:stream/promises';
import type { Request, RequestHandler, Response } from 'express';
import { z } from 'zod';
import type { Caller, Gate } from './gate.js';
import { ById } from '../api/common.js';
import type { Endpoint, Output } from '../api/endpoint.js';
import { quote, Refusal } from '../api/problems.js';
import { checkAfterBody, readJsonBytes } from './body.js';
import { idempotencyOf, type Idempotency, type Reply } from '../db/idempotency.js';
import { jsonOf } from '../api/long-lists.js';
import { validate } from '../api/validate.js';
import { checkBody } from './check.js';

/** A request that has passed access and validation. */
export interface Call<E extends Endpoint> {
  params: Output<E, 'params'>;
  query: Output<E, 'query'>;
  /** An endpoint that takes uploads reads its body itself. */
  body: E extends { upload: object } ? undefined : Output<E, 'body'>;
  caller: Caller;
  /** The request's idempotency key, for a body that `content` stands for. */
  idempotency: (content: unknown) => Idempotency | undefined;
  /** Aborts if the client leaves before it has its answer. */
  readonly signal: AbortSignal;
  request: Request;
  response: Response;
}

export interface Download {
  /** With one, browsers save the answer and do not show it. */
  filename?: string;
  type: string;
  chunks: Iterable<string> | AsyncIterable<string>;
}

type Answer<E extends Endpoint> = Reply<Output<E, 'response'>> | (E extends { downloads: object } ? Download : never);

export interface Route {
  endpoint: Endpoint;
  handle(call: Call<Endpoint>): Promise<Reply | Download>;
}

export function route<E extends Endpoint>(endpoint: E, handle: (call: Call<E>) => Promise<Answer<E>>): Route {
  return { endpoint, handle: handle };
}

/** A route that answers 200 with what `read` gives. */
export function reading<E extends Endpoint>(
  endpoint: E,
  read: (call: Call<E>) => Promise<Output<E, 'response'>>,
): Route {
  return route(endpoint, async (call) => ({ status: 200, body: await read(call) }));
}

/** An id from a body. One that is no UUID names nothing. */
export function idIn(text: string, notFound: (id: string) => Refusal): string {
  if (!ById.shape.id.safeParse(text).success) throw notFound(quote(text));
  return text.toLowerCase();
}

/** A path that holds something other than an id names nothing. */
export function paramsOf<E extends Pick<Endpoint, 'params'>>({ params }: E, given: Record<string, unknown>) {
  const result = params?.safeParse(given);
  if (result?.error) {
    const [name] = result.error.issues[0].path;
    throw new Refusal(
      'not_found',
      `Nothing has the ${String(name)} ${quote(String(given[String(name)]))}. Check the path.`,
    );
  }
  return result && ({ ...result.data, id: String(result.data.id).toLowerCase() } as Record<string, string>);
}

const KEY_CHECK_MS = 2000;

const NO_QUERY = z.strictObject({}, "this route takes none; a command's options go in its body or form");
const ANY_QUERY = z.object({});

/** A `?dryRun=true` that passed unseen would write. Only the probes ignore a query, as monitors add them. */
function queryOf({ query, role }: Endpoint): z.ZodType {
  return query ?? (role === 'anyone' ? ANY_QUERY : NO_QUERY);
}

/** Access first, so that no body is read for a stranger; then validation; then the route. */
export function handlerFor(route: Route, gate: Gate): RequestHandler {
  const { endpoint } = route;
  return async (request, response) => {
    response.locals.operation = endpoint.id;
    const caller = await gate.admit(
      request.headers.authorization,
      endpoint.role,
      ({ name }) => (response.locals.actor = name),
    );
    // A client can draw out its body or its download for as long as it likes, and its key may be revoked meanwhile.
    const checkKey = async () => endpoint.role === 'anyone' || gate.identify(caller.secret);
    if (!request.complete) checkAfterBody(request, checkKey);
    const params = paramsOf(endpoint, request.params);
    const query = validate(queryOf(endpoint), request.query, 'The query');
    const json = endpoint.upload ? undefined : endpoint.body;
    const body = json && (await checkBody(endpoint.id, json, await readJsonBytes(request, response)));
    const answer = await route.handle({
      params,
      query,
      body,
      caller,
      idempotency: (content: unknown) =>
        idempotencyOf(caller.id, request.get('idempotency-key'), [endpoint.id, params, content]),
      get signal() {
        return signalOf(response);
      },
      request,
      response,
    } as Call<Endpoint>);

    if ('chunks' in answer) return sendDownload(response, answer, checkKey);
    if (answer.replayed) response.setHeader('Idempotent-Replayed', 'true');
    if (answer.body !== undefined) response.setHeader('Content-Type', 'application/json; charset=utf-8');
    response.statusCode = answer.status;
    response.end(jsonOf(answer.body));
  };
}

function signalOf(response: Response): AbortSignal {
  const controller = new AbortController();
  const abandon = () =>
    response.writableEnded || controller.abort(new Refusal('malformed_request', 'The client has left.'));
  if (response.closed) abandon();
  else response.once('close', abandon);
  return controller.signal;
}

/** A failure midway breaks the connection, so that a part is never taken for the whole. */
async function sendDownload(
  response: Response,
  { filename, type, chunks }: Download,
  checkKey: () => Promise<unknown>,
): Promise<void> {
  if (filename) response.attachment(filename.replace(/[^\p{L}\p{N}. _-]+/gu, '_'));
  response.type(`${type}; charset=utf-8`);
  await pipeline(async function* () {
    let checkedAt = performance.now();
    for await (const chunk of chunks) {
      if (performance.now() > checkedAt + KEY_CHECK_MS) {
        await checkKey();
        checkedAt = performance.now();
      }
      yield chunk;
      // A fast reader would otherwise keep the event loop to itself.
      await new Promise(setImmediate);
    }
  }, response).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  });
}
