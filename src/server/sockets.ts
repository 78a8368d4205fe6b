import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocketServer, type WebSocket } from 'ws';
import type { Caller, Gate } from '../http/gate.js';
import { KEY_CHANNEL, revokedAmong } from '../access/keys.js';
import { checkOrigin } from '../http/origin.js';
import { AuthMessage, live } from '../api/live.js';
import { quote, Refusal } from '../api/problems.js';
import { findCampaign } from '../campaigns/store/catalogue.js';
import { serveLive, type LiveRequest } from '../campaigns/live/live.js';
import { parseQuery, requestIdOf } from './app.js';
import { Connection, MAX_FRAME_BYTES } from '../http/connection.js';
import type { Core } from './core.js';
import { problemFor, problemHeaders } from '../http/problems.js';
import { paramsOf } from '../http/route.js';
import { parseJson, validate } from '../api/validate.js';

const PATH = new RegExp(`^${live.path.replace(':id', '(?<id>[^/?]+)')}/?(?:\\?(?<query>.*))?$`);

/** What a socket may cost before it has shown a key. */
const STRANGERS = { most: 1000, waitMs: 5000, bytes: 8192, lingerMs: 1000 };
const REVOCATION_POLL_MS = 2000;

/** The WebSockets of this instance: who gets one, and when it is taken away. */
export class Sockets {
  readonly #server = new WebSocketServer({ noServer: true, maxPayload: MAX_FRAME_BYTES, clientTracking: false });
  readonly #connections = new Set<Connection>();
  readonly #byKey = new Map<string, Set<Connection>>();
  readonly #timers: NodeJS.Timeout[];
  #strangers = 0;
  #closing = false;

  constructor(
    private readonly core: Core,
    private readonly gate: Gate,
  ) {
    const check = () => void this.#closeRevoked();
    core.database.listen(KEY_CHANNEL, check, check);
    this.#timers = [
      setInterval(check, REVOCATION_POLL_MS),
      setInterval(() => this.#connections.forEach((connection) => connection.beat()), core.settings.heartbeatMs),
    ];
    core.metrics.gauge('khop_sockets', 'Open WebSockets', () => this.#connections.size);
  }

  async upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    const requestId = requestIdOf(request);
    socket.on('error', () => {});
    try {
      checkOrigin(request, this.core.settings.origins);
      const { id, query } = PATH.exec(request.url ?? '')?.groups ?? {};
      if (!id)
        throw new Refusal(
          'not_found',
          `There is no WebSocket at ${quote(request.url?.split('?')[0] ?? '')}. Use ${live.path}.`,
        );
      const { authorization } = request.headers;
      if (authorization === undefined && this.#strangers >= STRANGERS.most)
        throw new Refusal('rate_limited', 'Too many sockets are waiting to sign in. Try again shortly.');
      const admitted = authorization === undefined ? undefined : await this.#admit(authorization, id, query);
      if (this.#closing) throw new Refusal('unavailable', 'This instance is shutting down. Connect again.');

      this.#server.handleUpgrade(request, socket, head, (webSocket) => {
        const connection = new Connection(webSocket, this.core.log, requestId, this.core.settings.heartbeatMs);
        this.#connections.add(connection);
        webSocket.once('close', () => this.#connections.delete(connection));
        if (admitted) this.#serve(connection, admitted);
        else this.#awaitKey(connection, webSocket, socket, (key) => this.#admit(`Bearer ${key}`, id, query));
      });
    } catch (error) {
      const problem = problemFor(error, this.core.log, requestId);
      this.core.log.info({ requestId, status: problem.status, code: problem.code }, 'socket refused');
      const body = JSON.stringify(problem);
      const headers = { ...problemHeaders(problem), 'Content-Length': Buffer.byteLength(body), Connection: 'close' };
      const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
      socket.end(`HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status]}\r\n${lines.join('')}\r\n${body}`, () =>
        socket.destroy(),
      );
    }
  }

  /** Lets each socket finish the command that it is on, and tells it to connect again. */
  async close(graceMs: number): Promise<void> {
    this.#closing = true;
    this.#timers.forEach(clearInterval);
    const closed = Promise.all([...this.#connections].map((connection) => connection.shutDown()));
    await Promise.race([closed, sleep(graceMs, undefined, { ref: false })]);
    for (const connection of this.#connections) connection.terminate();
  }

  async #admit(authorization: string, id: string, query: string | undefined): Promise<LiveRequest> {
    const caller = await this.gate.admit(authorization, live.role);
    this.#checkRoom(caller);
    const campaign = await findCampaign(this.core.database, paramsOf(live, { id })?.id ?? id);
    const { after = campaign.version, limit } = validate(live.query, parseQuery(query ?? ''), 'The query');
    if (after > campaign.version)
      throw new Refusal(
        'invalid_request',
        `after is ${after}, but the campaign is only at version ${campaign.version}.`,
      );
    return { caller, campaign, after, limit };
  }

  #checkRoom({ id }: Caller): void {
    const { maxSockets } = this.core.settings;
    if ((this.#byKey.get(id)?.size ?? 0) >= maxSockets)
      throw new Refusal(
        'rate_limited',
        `This key has ${maxSockets} sockets open. Close some, or raise KHOP_MAX_SOCKETS.`,
      );
  }

  #serve(connection: Connection, request: LiveRequest): void {
    const { id } = request.caller;
    try {
      this.#checkRoom(request.caller);
    } catch (error) {
      return connection.refuse(error);
    }
    const ofKey = this.#byKey.get(id) ?? new Set();
    this.#byKey.set(id, ofKey.add(connection));
    connection.signal.addEventListener(
      'abort',
      () => ofKey.delete(connection) && ofKey.size === 0 && this.#byKey.delete(id),
    );
    serveLive(this.core, this.gate, connection, request);
  }

  #awaitKey(
    connection: Connection,
    webSocket: WebSocket,
    socket: Duplex,
    admit: (key: string) => Promise<LiveRequest>,
  ): void {
    const noKey = () =>
      new Refusal('unauthorized', 'Send the key in the Authorization header, or first as {"type":"auth","key":…}.');
    const timer = setTimeout(() => connection.refuse(noKey()), STRANGERS.waitMs);
    let bytes = 0;
    const count = (chunk: Buffer) => {
      if ((bytes += chunk.length) <= STRANGERS.bytes) return;
      // Commands may follow right behind the key. They stay unread until it has passed.
      if (connection.received > 0) webSocket.pause();
      else connection.terminate();
    };
    socket.on('data', count);
    let isStranger = true;
    const settle = () => {
      if (isStranger) this.#strangers--;
      isStranger = false;
      clearTimeout(timer);
      socket.off('data', count);
    };
    this.#strangers++;
    socket.once('close', settle);

    connection.onMessage = async (data) => {
      // The key has come in time, however long the database takes to check it.
      clearTimeout(timer);
      try {
        const message = AuthMessage.safeParse(parseJson(data));
        if (!message.success) throw noKey();
        const request = await admit(message.data.key);
        settle();
        webSocket.resume();
        if (!connection.signal.aborted) this.#serve(connection, request);
      } catch (error) {
        connection.refuse(error);
        setTimeout(() => connection.terminate(), STRANGERS.lingerMs).unref();
      }
    };
  }

  async #closeRevoked(): Promise<void> {
    if (this.#byKey.size === 0) return;
    // While the database is away nothing can be revoked, and the next poll asks again.
    for (const id of await revokedAmong(this.core.database, [...this.#byKey.keys()]).catch(() => [])) {
      for (const connection of this.#byKey.get(id) ?? [])
        connection.refuse(new Refusal('unauthorized', 'This key has been revoked.'));
    }
  }
}
