// One HTTP request to a receiver. It connects only to addresses that the rule admits, and follows no redirect.
import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { hostOf, type HostRule } from '../config/hosts.js';
import { VERSION } from '../config/version.js';
import { mayConnect } from './address-rule.js';

const ANSWER_MS = 15_000;
/** How long a new URL's host is looked up before it is taken on trust. */
const LOOKUP_MS = 3000;
/** How long an answer's body is read and thrown away, so that its connection can be used again. */
const DISCARD_MS = 250;
/** Shorter than receivers commonly keep an idle connection, so that none closes just as a request sets out. */
const IDLE_MS = 1500;

/** What came of one request. */
export interface Attempt {
  status: number | null;
  /** Null if it succeeded. Never the receiver's own words, which could name a person. */
  error: string | null;
  retryAfter?: string;
  milliseconds: number;
}

export interface SenderOptions {
  answerMs?: number;
  resolve?: (host: string) => Promise<LookupAddress[]>;
}

class AddressRefused extends Error {
  constructor(host: string, address: string) {
    const subject = host === address ? host : `${host} is at ${address}, which`;
    super(`${subject} is not a public address. To allow it, add ${host} to KHOP_WEBHOOK_ALLOW.`);
  }
}

const CAUSES: Record<string, string> = {
  ECONNREFUSED: 'Nothing listens at that address and port',
  ECONNRESET: 'The receiver closed the connection without an answer',
  ENOTFOUND: "The host's name is not known",
  EAI_AGAIN: "The host's name could not be looked up",
  EPROTO: 'The receiver does not speak TLS on that port',
};

function causeOf(error: NodeJS.ErrnoException): string {
  if (error instanceof AddressRefused) return error.message;
  const code = error.code ?? error.name;
  const cause = /CERT|SIGNATURE/.test(code) ? "The receiver's certificate is not trusted" : CAUSES[code];
  return `${cause ?? 'The request failed'} (${code}).`;
}

function faultOf(status: number): string | null {
  if (status >= 200 && status < 300) return null;
  const answered = `The receiver answered ${[status, http.STATUS_CODES[status]].join(' ').trim()}.`;
  return status >= 300 && status < 400 ? `${answered} Redirects are not followed: change the URL.` : answered;
}

export class Sender {
  readonly #lookups = new Map<string, Promise<LookupAddress[]>>();
  readonly #agents: { http: http.Agent; https: https.Agent };

  constructor(
    private readonly allowed: readonly HostRule[],
    private readonly options: SenderOptions = {},
  ) {
    // A socket connects to what this answers, so a name cannot change its address between the check and the use.
    const admitted: LookupFunction = (name, { all }, answer) =>
      void this.#admitted(hostOf(new URL(`http://${name}`))).then(
        (addresses) => (all ? answer(null, addresses) : answer(null, addresses[0].address, addresses[0].family)),
        (error: Error) => answer(error, []),
      );
    const settings = { keepAlive: true, timeout: IDLE_MS, lookup: admitted };
    this.#agents = { http: new http.Agent(settings), https: new https.Agent(settings) };
  }

  /** Why a URL is refused as things stand, or nothing. A name that cannot be looked up now is judged when it can. */
  refusalOf(url: string): Promise<string | undefined> {
    const judged = this.#admitted(hostOf(new URL(url))).then(
      () => undefined,
      (error: Error) => (error instanceof AddressRefused ? error.message : undefined),
    );
    return Promise.race([judged, sleep(LOOKUP_MS, undefined, { ref: false })]);
  }

  /** A failure is an answer like any other. It throws only if `signal` aborts. */
  async post(url: string, headers: Record<string, string>, body: string, signal: AbortSignal): Promise<Attempt> {
    const { answerMs = ANSWER_MS } = this.options;
    const startedAt = performance.now();
    const elapsed = () => Math.round(performance.now() - startedAt);
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(), answerMs);
    try {
      const response = await this.#request(new URL(url), headers, body, AbortSignal.any([signal, late.signal]));
      const [status, milliseconds] = [response.statusCode ?? 0, elapsed()];
      await finished(response.resume(), { signal: AbortSignal.timeout(DISCARD_MS) }).catch(() => response.destroy());
      return { status, error: faultOf(status), retryAfter: response.headers['retry-after'], milliseconds };
    } catch (error) {
      signal.throwIfAborted();
      const cause = late.signal.aborted ? `No answer came within ${answerMs / 1000} s.` : causeOf(error as Error);
      return { status: null, error: cause, milliseconds: elapsed() };
    } finally {
      clearTimeout(timer);
    }
  }

  close(): void {
    for (const agent of Object.values(this.#agents)) agent.destroy();
  }

  async #request(url: URL, headers: Record<string, string>, body: string, signal: AbortSignal) {
    // Node looks up only names, so an address has to be judged here.
    if (isIP(hostOf(url))) await this.#admitted(hostOf(url));
    signal.throwIfAborted();
    const [protocol, agent] = url.protocol === 'https:' ? [https, this.#agents.https] : [http, this.#agents.http];
    const request = protocol.request(url, {
      method: 'POST',
      headers: { ...headers, 'Content-Type': 'application/json', 'User-Agent': `khop/${VERSION}` },
      agent,
      signal,
    });
    request.on('error', () => {}).end(body);
    const [response] = (await once(request, 'response', { signal })) as [http.IncomingMessage];
    return response.on('error', () => {});
  }

  /** Those of a host's addresses that may be used. It throws if there is none. */
  async #admitted(host: string): Promise<LookupAddress[]> {
    const addresses = isIP(host) ? [{ address: host, family: isIP(host) }] : await this.#resolve(host);
    const admitted = addresses.filter(({ address }) => mayConnect(host, address, this.allowed));
    if (admitted.length === 0) throw new AddressRefused(host, addresses[0].address);
    return admitted;
  }

  /** One look-up at a time for a name: each takes one of Node's few threads, and a dead name server keeps it long. */
  #resolve(host: string): Promise<LookupAddress[]> {
    const { resolve = (name: string) => lookup(name, { all: true }) } = this.options;
    const running = this.#lookups.get(host) ?? resolve(host).finally(() => this.#lookups.delete(host));
    this.#lookups.set(host, running);
    return running;
  }
}
