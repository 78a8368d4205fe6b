import type { Campaign } from '../api/campaigns.js';
import type { CampaignEvent } from '../api/events.js';
import { CLOSE_CODES, live, type ServerMessage } from '../api/live.js';
import type { Recommendations } from '../api/recommendations.js';
import { backoffMs, pause } from './backoff.js';
import { KhopError } from './error.js';
import { locate, queryOf, type ClientOptions } from './transport.js';

export type SubscriptionStatus = 'connecting' | 'live' | 'reconnecting' | 'closed';

export interface SubscriptionOptions {
  /** Deliver the events after this version. Default: those from now on. */
  after?: number;
  /** The length of the recommendation lists. Default 10. */
  limit?: number;
  /** On each connect, and with each list of recommendations. */
  onCampaign?: (campaign: Campaign) => void;
  /** Each event once, in order, across reconnects. */
  onEvent?: (event: CampaignEvent) => void;
  onRecommendations?: (recommendations: Recommendations) => void;
  onStatus?: (status: SubscriptionStatus) => void;
  /** A problem that the server reports. If it is final, as with a revoked key, the status becomes `closed`. */
  onError?: (error: KhopError) => void;
}

/** The part of a WebSocket that browsers and `ws` share. */
interface Socket {
  onopen: (() => void) | null;
  onmessage: ((event: { data: unknown }) => void) | null;
  onclose: ((event: { code: number }) => void) | null;
  onerror: (() => void) | null;
  send(text: string): void;
  close(): void;
  terminate?(): void;
}
type SocketClass = new (url: string) => Socket;

/** After this long without a message the server is pinged; after as long again, it is given up. */
const QUIET_MS = 8000;

/** Every refusal is final, except for too many requests and a passing outage. */
function isFinal(code: number): boolean {
  const status = code - CLOSE_CODES.refusalBase;
  return status >= 400 && status !== 429 && status !== 503;
}

async function socketClass(): Promise<SocketClass> {
  const own = (globalThis as { WebSocket?: unknown }).WebSocket;
  return (own ?? (await import('ws')).WebSocket) as SocketClass;
}

/** Browsers log a warning about a socket that is closed during its handshake. */
function closeOnceOpen(socket: Socket): void {
  const close = () => {
    clearTimeout(timer);
    socket.onopen = socket.onclose = null;
    socket.close();
  };
  const timer = setTimeout(close, QUIET_MS);
  socket.onopen = socket.onclose = close;
}

/** Follows a campaign, and after a lost connection resumes where it left off. */
export class Subscription {
  #status: SubscriptionStatus = 'connecting';
  #version: number | undefined;
  #failures = 0;
  readonly #closing = new AbortController();
  readonly #href: string;

  constructor(
    private readonly client: ClientOptions,
    id: string,
    private readonly options: SubscriptionOptions,
  ) {
    this.#version = options.after;
    this.#href = new URL(locate(client.url, live.path, { id }).href).href.replace(/^http/, 'ws');
    void this.#run();
  }

  get status(): SubscriptionStatus {
    return this.#status;
  }

  /** The version of the last event delivered. */
  get version(): number | undefined {
    return this.#version;
  }

  close(): void {
    this.#closing.abort();
    this.#setStatus('closed');
  }

  async #run(): Promise<void> {
    const { signal } = this.#closing;
    const Socket = await socketClass();
    while (!signal.aborted) {
      const { fields } = locate('', '', { after: this.#version, limit: this.options.limit });
      if (isFinal(await this.#follow(new Socket(this.#href + queryOf(fields))))) return this.close();
      this.#setStatus('reconnecting');
      await pause(backoffMs(this.#failures++), signal);
    }
  }

  /** Resolves with the close code, or 0. */
  #follow(socket: Socket): Promise<number> {
    const { signal } = this.#closing;
    return new Promise((resolve) => {
      let quietSpells = 0;
      let isOpen = false;
      const end = (code: number) => {
        clearInterval(watch);
        signal.removeEventListener('abort', leave);
        socket.onopen = socket.onmessage = socket.onclose = null;
        resolve(code);
      };
      const leave = () => {
        end(0);
        if (socket.terminate && !signal.aborted) socket.terminate();
        else if (!socket.terminate && signal.aborted && !isOpen) closeOnceOpen(socket);
        else socket.close();
      };
      const watch = setInterval(() => {
        if (++quietSpells > 2) leave();
        else if (quietSpells === 2 && isOpen) socket.send(JSON.stringify({ type: 'ping' }));
      }, QUIET_MS);
      signal.addEventListener('abort', leave);
      socket.onerror = () => {};
      socket.onclose = ({ code }) => {
        end(code);
        // A browser is not told why a handshake failed. Once is enough: after that it is an outage like any other.
        if (isOpen || this.#status !== 'connecting') return;
        const advice = 'Check the URL, any proxy, and KHOP_ORIGINS for a page of another origin.';
        this.options.onError?.(new KhopError(`No WebSocket could be opened to ${this.client.url}. ${advice}`));
      };
      socket.onopen = () => {
        isOpen = true;
        socket.send(JSON.stringify({ type: 'auth', key: this.client.key }));
      };
      socket.onmessage = ({ data }) => {
        quietSpells = 0;
        this.#receive(JSON.parse(String(data)) as ServerMessage);
      };
    });
  }

  #receive(message: ServerMessage): void {
    const { onCampaign, onEvent, onRecommendations, onError } = this.options;
    if (message.type === 'hello') {
      this.#version ??= message.campaign.version;
      this.#failures = 0;
      this.#setStatus('live');
      onCampaign?.(message.campaign);
    } else if (message.type === 'event') {
      this.#version = message.event.version;
      onEvent?.(message.event);
    } else if (message.type === 'recommendations') {
      const { type, campaign, ...recommendations } = message;
      onCampaign?.(campaign);
      onRecommendations?.(recommendations);
    } else if (message.type === 'error') onError?.(new KhopError(message.problem));
  }

  #setStatus(status: SubscriptionStatus): void {
    if (this.#status === status || this.#status === 'closed') return;
    this.#status = status;
    this.options.onStatus?.(status);
  }
}
