import type { Endpoint } from '../api/endpoint.js';
import { Problem, quote, Refusal } from '../api/problems.js';
import { backoffMs, pause } from './backoff.js';
import { KhopError } from './error.js';

export interface ClientOptions {
  /** Such as `http://127.0.0.1:3000`. */
  url: string;
  key: string;
  /** How long to keep trying while khop is unreachable, unavailable or rate-limited. Default 15; 0 tries once. */
  retrySeconds?: number;
  /**
   * How long one try waits for its answer; 0 is no limit. Default 120, and an hour for calls whose time grows with the
   * data: making a network, importing, verifying, and bodies of more than 1 MiB.
   */
  timeoutSeconds?: number;
  fetch?: typeof fetch;
}

export interface CallOptions {
  signal?: AbortSignal;
  /** Each command gets a random one. Give your own to repeat a command safely across restarts of your program. */
  idempotencyKey?: string;
  /** The client's `timeoutSeconds`, for this call. */
  timeoutSeconds?: number;
  /** Told the bytes of an upload that are sent. Node only: browsers do not stream requests over HTTP/1. */
  onUploadProgress?: (bytesSent: number) => void;
}

type Fields = Record<string, unknown>;

const TIMEOUT_SECONDS = { usual: 120, long: 3600 };
const LONG_CALLS = ['createSampleNetwork', 'verifyCampaign'];
/** The longest delay that a timer takes. */
const LONGEST_MS = 2 ** 31 - 1;

/** `randomUUID` is missing on pages that are served without TLS. */
function randomKey(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** Puts the path's parameters into it, and leaves the other fields that are set. */
export function locate(url: string, path: string, input: Fields): { href: string; fields: Fields } {
  const fields = Object.fromEntries(Object.entries(input).filter(([, value]) => value !== undefined));
  const filled = path.replace(/:(\w+)/g, (_match, name: string) => {
    const value = fields[name];
    delete fields[name];
    // A URL would read these as steps up the path, however they are escaped.
    if (typeof value !== 'string' || /^\.{0,2}$/.test(value))
      throw new TypeError(`${name} must be an id; got ${JSON.stringify(value)}`);
    return encodeURIComponent(value);
  });
  return { href: url.replace(/\/+$/, '') + filled, fields };
}

export function queryOf(fields: Fields): string {
  const pairs = Object.entries(fields).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, String(value)]),
  );
  return pairs.length > 0 ? `?${new URLSearchParams(pairs).toString()}` : '';
}

function bodyOf(
  fields: Fields,
  onProgress: CallOptions['onUploadProgress'],
): RequestInit & { headers?: Record<string, string> } {
  if (!Object.values(fields).some((value) => value instanceof Blob)) {
    return { body: JSON.stringify(fields), headers: { 'Content-Type': 'application/json' } };
  }
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.append(name, value instanceof Blob ? value : String(value));
  if (!onProgress || 'document' in globalThis) return { body: form };
  const encoded = new Response(form);
  let sent = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      onProgress((sent += chunk.length));
      output.enqueue(chunk);
    },
  });
  const streaming = { body: encoded.body?.pipeThrough(counter), duplex: 'half' } as const;
  return { ...streaming, headers: { 'Content-Type': encoded.headers.get('Content-Type') ?? '' } };
}

/** The name of a file that can no longer be read. Browsers report that as they do a server that is down. */
async function unreadableAmong(fields: Fields): Promise<string | undefined> {
  for (const [field, value] of Object.entries(fields)) {
    if (!(value instanceof Blob)) continue;
    try {
      await value.slice(0, 1).arrayBuffer();
    } catch {
      return 'name' in value ? String(value.name) : field;
    }
  }
  return undefined;
}

function fileError(name: string, mayBeDone: boolean, cause?: unknown): KhopError {
  const doubt = mayBeDone ? ' An earlier try got no answer, and may have stored it.' : '';
  const detail = `${quote(name)} has changed or vanished since it was chosen, and cannot be read.${doubt} Once nothing writes to it, choose it again.`;
  return new KhopError(new Refusal('unreadable_file', detail).toProblem(), { cause });
}

async function errorOf(response: Response): Promise<KhopError> {
  const body: unknown = await response.json().catch(() => undefined);
  // A later khop may know codes that this client does not.
  if (Problem.omit({ code: true }).safeParse(body).success) return new KhopError(body as Problem);
  return new KhopError(
    `${response.url} answered ${response.status}, and not as khop does. Check the URL and any proxy.`,
  );
}

/** Sends a request until it has an answer that is not passing. Every try of a command has the same idempotency key. */
export async function send<T>(
  { url, key, retrySeconds = 15, timeoutSeconds: clientSeconds, fetch: fetchWith = fetch }: ClientOptions,
  { id, method, path, upload, response: answer }: Endpoint,
  input: Fields,
  { signal, idempotencyKey = randomKey(), timeoutSeconds = clientSeconds, onUploadProgress }: CallOptions,
  read: (response: Response) => Promise<T>,
): Promise<T> {
  const { href, fields } = locate(url, path, input);
  const hasBody = method === 'post' || method === 'patch';
  const headers = new Headers({
    Authorization: `Bearer ${key}`,
    ...(hasBody && { 'Idempotency-Key': idempotencyKey }),
  });
  const target = new URL(hasBody ? href : href + queryOf(fields));
  let mayBeDone = false;

  async function attempt(): Promise<{ value: T } | KhopError> {
    // Also beforehand, as the fetch of later Nodes never ends on a file that it cannot read.
    const spoilt = await unreadableAmong(fields);
    if (spoilt !== undefined) return fileError(spoilt, mayBeDone);
    const content = hasBody ? bodyOf(fields, onUploadProgress) : {};
    if (content.headers) headers.set('Content-Type', content.headers['Content-Type']);
    const isLong =
      upload ?? (LONG_CALLS.includes(id) || (typeof content.body === 'string' && content.body.length > 2 ** 20));
    const seconds = timeoutSeconds ?? TIMEOUT_SECONDS[isLong ? 'long' : 'usual'];
    const patience = new AbortController();
    const timer = seconds > 0 ? setTimeout(() => patience.abort(), Math.min(seconds * 1000, LONGEST_MS)) : undefined;
    try {
      const response = await fetchWith(target, {
        ...content,
        method: method.toUpperCase(),
        headers,
        signal: signal ? AbortSignal.any([signal, patience.signal]) : patience.signal,
        redirect: 'error',
      });
      return response.ok ? { value: await read(response) } : await errorOf(response);
    } catch (error) {
      signal?.throwIfAborted();
      if (patience.signal.aborted) return new KhopError(`khop at ${url} did not answer within ${seconds} s.`);
      const unreadable = await unreadableAmong(fields);
      if (unreadable !== undefined) return fileError(unreadable, mayBeDone, error);
      const { message, cause } = error as Error & { cause?: { code?: string } };
      return new KhopError(`khop at ${url} cannot be reached (${cause?.code ?? message}).`, { cause: error });
    } finally {
      clearTimeout(timer);
    }
  }

  let deadline: number | undefined;
  for (let failures = 0; ; failures++) {
    const outcome = await attempt();
    if (!(outcome instanceof KhopError)) return outcome.value;
    // An earlier try has deleted it, and only its answer was lost.
    if (mayBeDone && method === 'delete' && !answer && outcome.code === 'not_found') return undefined as T;
    mayBeDone ||= mayHaveTakenEffect(outcome);
    // From the first failure on, so that a try which took up its whole time is repeated too.
    deadline ??= Date.now() + retrySeconds * 1000;
    const wait = Math.max(backoffMs(failures), outcome.code === 'rate_limited' ? 1000 : 0);
    if (!outcome.isPassing || Date.now() + wait > deadline) throw outcome;
    await pause(wait, signal);
  }
}

function mayHaveTakenEffect({ code, cause }: KhopError): boolean {
  const reason = (cause as { cause?: { code?: string } } | undefined)?.cause?.code;
  return code !== 'rate_limited' && reason !== 'ECONNREFUSED' && reason !== 'ENOTFOUND';
}
