import type { Request, Response } from 'express';
import { Refusal } from '../api/problems.js';
import { MAX_BODY_BYTES } from '../api/validate.js';

const lastChecks = new WeakMap<Request, () => Promise<unknown>>();

/** Has `check` pass once the last byte of the body is in, before anything is done with it. */
export function checkAfterBody(request: Request, check: () => Promise<unknown>): void {
  lastChecks.set(request, check);
}

export function isMultipart(request: Request): boolean {
  return /^multipart\/form-data/i.test(request.headers['content-type'] ?? '');
}

/** The request's bytes, up to a limit. A client that waits for leave to send gets it only now, after its key passed. */
export async function* bodyOf(
  request: Request,
  response: Response,
  limit: number,
  tooLarge: string,
): AsyncGenerator<Buffer> {
  if (Number(request.headers['content-length']) > limit) throw new Refusal('too_large', tooLarge);
  if ((request.headers['content-encoding'] ?? 'identity') !== 'identity')
    throw new Refusal(
      'malformed_request',
      'Content-Encoding is not supported. Upload a gzipped file as multipart instead.',
    );
  if (/100-continue/i.test(request.headers.expect ?? '')) response.writeContinue();
  let length = 0;
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      if ((length += chunk.length) > limit) throw new Refusal('too_large', tooLarge);
      yield chunk;
    }
  } catch (error) {
    throw error instanceof Refusal || !request.destroyed
      ? error
      : new Refusal('malformed_request', 'The request was cut short.');
  }
  await lastChecks.get(request)?.();
}

/** The bytes of a JSON body. Its stated type does not matter: keys never come from cookies, so no form can forge one. */
export async function readJsonBytes(request: Request, response: Response): Promise<Buffer> {
  const tooLarge = `A JSON body may take ${MAX_BODY_BYTES / 2 ** 20} MiB. Send it in parts, or upload a network as a file.`;
  const chunks = [];
  for await (const chunk of bodyOf(request, response, MAX_BODY_BYTES, tooLarge)) chunks.push(chunk);
  if (chunks.length === 0) throw new Refusal('malformed_request', 'The request has no body. Send a JSON object.');
  return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
}
