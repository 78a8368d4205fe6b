import { once } from 'node:events';
import type { Logger } from 'pino';
import type { WebSocket } from 'ws';
import { CLOSE_CODES, type MessageId, type ServerMessage } from '../api/live.js';
import { jsonOf } from '../api/long-lists.js';
import { problemFor } from './problems.js';

export const MAX_FRAME_BYTES = 16 * 2 ** 20;

/** With more than this unsent, nothing further is queued. */
const BACKLOG_BYTES = 1 << 20;
/** With more messages than this unanswered, no further ones are read. */
const MOST_WAITING = 8;
/** How long a closing socket may take to be read to its end. */
const LINGER_MS = 30_000;

/** One WebSocket, with the backpressure that `ws` lacks. Incoming messages are handled one at a time, in order. */
export class Connection {
  onMessage: (data: Buffer) => Promise<void> = async () => {};
  received = 0;

  readonly #ended = new AbortController();
  #handling = Promise.resolve();
  #waiting = 0;
  #unsent = 0;
  readonly #onDrained = new Set<() => void>();
  #stalled: NodeJS.Timeout | undefined;
  #isHeard = true;
  #isShuttingDown = false;

  /** @param patienceMs How long a reader may take nothing from a full backlog. */
  constructor(
    private readonly socket: WebSocket,
    private readonly log: Logger,
    private readonly requestId: string,
    private readonly patienceMs: number,
  ) {
    // After an error, such as a frame that is too large, `ws` closes the socket itself with the right code.
    socket.on('error', () => this.#end());
    socket.on('pong', () => (this.#isHeard = true));
    socket.on('message', (data: Buffer) => this.#receive(data));
    socket.once('close', (code) => this.#end(code));
  }

  /** Aborts when nothing more is to be sent. */
  get signal(): AbortSignal {
    return this.#ended.signal;
  }

  /** Sends a message, and resolves when there is room for the next. */
  send(message: ServerMessage | string): Promise<void> | undefined {
    if (this.signal.aborted) return undefined;
    const text = typeof message === 'string' ? message : jsonOf(message);
    const { length } = text;
    this.#unsent += length;
    this.socket.send(text, () => this.#onSent(length));
    if (this.#unsent <= BACKLOG_BYTES) return undefined;
    this.#stalled ??= setTimeout(
      () => this.#close(CLOSE_CODES.tooSlow, 'Too slow: resume with ?after='),
      this.patienceMs,
    );
    return new Promise((resolve) => this.#onDrained.add(resolve));
  }

  sendError(id: MessageId | null, error: unknown): Promise<void> | undefined {
    return this.send({ type: 'error', id, problem: problemFor(error, this.log, this.requestId) });
  }

  /** Says why, and closes. */
  refuse(error: unknown): void {
    const problem = problemFor(error, this.log, this.requestId);
    void this.send({ type: 'error', id: null, problem });
    this.#close(CLOSE_CODES.refusalBase + problem.status, problem.code);
  }

  /** Pings, and drops a peer that has not answered the ping before. A ping may be stuck behind other data. */
  beat(): void {
    if (this.signal.aborted || this.#stalled || this.socket.isPaused) return;
    if (!this.#isHeard) return this.#close(CLOSE_CODES.tooSlow, 'No pong: resume with ?after=');
    this.#isHeard = false;
    this.socket.ping();
  }

  async shutDown(): Promise<void> {
    this.#isShuttingDown = true;
    const closed = once(this.socket, 'close').catch(() => {});
    await this.#handling;
    this.#close(CLOSE_CODES.shuttingDown, 'Shutting down: resume with ?after=');
    await closed;
  }

  terminate(): void {
    this.#end();
    this.socket.terminate();
  }

  #receive(data: Buffer): void {
    this.received++;
    this.#isHeard = true;
    if (++this.#waiting > MOST_WAITING) this.socket.pause();
    this.#handling = this.#handling
      .then(() => (this.signal.aborted || this.#isShuttingDown ? undefined : this.onMessage(data)))
      .catch((error: unknown) => this.refuse(error))
      .finally(() => --this.#waiting === MOST_WAITING && this.socket.resume());
  }

  #onSent(length: number): void {
    this.#unsent -= length;
    if (this.#unsent <= BACKLOG_BYTES) this.#release();
    else this.#stalled?.refresh();
  }

  #release(): void {
    clearTimeout(this.#stalled);
    this.#stalled = undefined;
    for (const resolve of this.#onDrained) resolve();
    this.#onDrained.clear();
  }

  #close(code: number, reason: string): void {
    if (this.signal.aborted) return;
    this.#end(code);
    this.socket.close(code, reason);
    setTimeout(() => this.socket.terminate(), LINGER_MS).unref();
  }

  #end(code?: number): void {
    if (!this.signal.aborted) this.log.info({ requestId: this.requestId, code }, 'socket closed');
    this.#ended.abort();
    this.#release();
  }
}
