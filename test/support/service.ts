import { once } from 'node:events';
import { afterAll, beforeAll, expect } from '@jest/globals';
import { pino } from 'pino';
import request from 'supertest';
import { WebSocket } from 'ws';
import { ADMIN_KEY, until } from '../../scripts/lib/khop.mjs';
import { createDatabase, sql } from '../../scripts/lib/postgres.mjs';
import { startService } from '../../src/server/service.js';
import { readSettings } from '../../src/config/settings.js';

export { ADMIN_KEY, until };

/** The API of the server at `server.url`, through supertest. */
export class Api {
  constructor(server, key = ADMIN_KEY) {
    this.server = server;
    this.key = key;
  }

  as(key) {
    return new Api(this.server, key);
  }

  request(method, path) {
    const call = request(this.server.url)[method](path);
    return this.key ? call.auth(this.key, { type: 'bearer' }) : call;
  }

  get = (path, query = {}) => this.request('get', path).query(query);
  post = (path, body) => this.request('post', path).send(body);
  patch = (path, body) => this.request('patch', path).send(body);
  delete = (path) => this.request('delete', path);

  /** `files` maps each field to its text, or to `[name, text]`. */
  upload(path, files, fields = {}) {
    const call = this.request('post', path).field(fields);
    for (const [field, file] of Object.entries(files)) {
      const [name, content] = Array.isArray(file) ? file : [`${field}.csv`, file];
      call.attach(field, Buffer.from(content), name);
    }
    return call;
  }

  async makeKey(role, name = role) {
    return ok(this.post('/v1/keys', { name, role }), 201);
  }

  /** @param edges Such as 'a-b b-c'. */
  async network(edges, fields = {}) {
    const pairs = edges.split(' ').map((pair) => pair.split('-'));
    const body = { name: 'test', edges: pairs.map(([source, target]) => ({ source, target })), ...fields };
    return ok(this.post('/v1/networks', body), 201);
  }

  async campaign(network, terms = {}) {
    const body = { networkId: network.id, name: 'test', budget: 5, revenuePerHop: [8, 6, 4], ...terms };
    return this.on(await ok(this.post('/v1/campaigns', body), 201));
  }

  /** The routes of one campaign. */
  on({ id }) {
    const path = `/v1/campaigns/${id}`;
    return {
      id,
      path,
      get: (route = '', query = {}) => this.get(path + route, query),
      read: (route = '', query = {}) => ok(this.get(path + route, query)),
      items: async (route, query = {}) => (await ok(this.get(path + route, { limit: 1000, ...query }))).items,
      top: async (limit = 1) =>
        (await ok(this.get(`${path}/recommendations`, { limit }))).items.map(({ user }) => user),
      invite: (body) => this.post(`${path}/invitations`, Array.isArray(body) ? { users: body } : body),
      outcome: (body) => this.post(`${path}/outcomes`, body),
      correct: (version) => this.post(`${path}/corrections`, { version, reason: 'mistyped' }),
      exclude: (users, excluded = true) => this.post(`${path}/exclusions`, { users, excluded }),
      patch: (body) => this.patch(path, body),
      live: (query = '', headers = this.key ? { Authorization: `Bearer ${this.key}` } : {}) =>
        connect(`${this.server.url}${path}/live${query}`, headers),
    };
  }
}

/** @param text Such as 'a+b b-c': the first edge joined, the second did not. */
export function edges(text) {
  return text.split(' ').map((edge) => {
    const [source, target] = edge.split(/[+-]/);
    return { source, target, joined: edge.includes('+') };
  });
}

export async function ok(call, status = 200) {
  const { status: actual, body } = await call;
  expect({ status: actual, body }).toMatchObject({ status });
  return body;
}

export async function refused(call, status, code, detail = /./) {
  const response = await call;
  expect(response.body).toMatchObject({ status, code, detail: expect.stringMatching(detail) });
  expect([response.status, response.type]).toEqual([status, 'application/problem+json']);
  return response.body;
}

/** A WebSocket that keeps what it is sent. A refused handshake rejects with its problem. */
export async function connect(url, headers) {
  const socket = new WebSocket(url.replace(/^http/, 'ws'), { headers });
  const messages = [];
  socket.on('message', (data) => messages.push(JSON.parse(data)));
  socket.on('unexpected-response', async (_request, response) =>
    socket.emit('error', JSON.parse((await response.toArray()).join(''))),
  );
  const closed = new Promise((resolve) => socket.once('close', resolve));
  await once(socket, 'open');
  socket.on('error', () => {});
  let lastId = 0;
  const find = (type, test = () => true) =>
    until(() => messages.find((message) => message.type === type && test(message)));
  return {
    socket,
    messages,
    closed,
    find,
    send: (message) => socket.send(JSON.stringify(message)),
    versions: () => messages.filter(({ type }) => type === 'event').map(({ event }) => event.version),
    command(type, body, more = {}) {
      const id = ++lastId;
      socket.send(JSON.stringify({ id, type, body, ...more }));
      return until(() => messages.find((message) => message.id === id));
    },
  };
}

/** khop in this process, on a real database and port. An error in its log fails the tests that stop it. */
export class TestService {
  logs = [];
  api = new Api(this);

  constructor(env = {}) {
    this.env = env;
  }

  async start() {
    this.env.DATABASE_URL ??= await createDatabase();
    const settings = readSettings({
      PORT: '0',
      KHOP_ADMIN_KEY: ADMIN_KEY,
      KHOP_RATE_LIMIT: '0',
      KHOP_POOL_SIZE: process.env.KHOP_TEST_POOL_SIZE,
      ...this.env,
    });
    // At a lower priority, a simulation would get a few percent of a core while other tests keep the machine busy.
    settings.simulationNiceness = 0;
    this.service = await startService(settings, pino({}, { write: (line) => this.logs.push(JSON.parse(line)) }));
    this.url = this.service.url;
    return this;
  }

  async stop() {
    await this.service.close();
    expect(this.logs.filter(({ level }) => level >= 50)).toEqual([]);
  }

  /** Comes back on the same port, with nothing in memory. */
  async restart() {
    await this.stop();
    this.env.PORT = new URL(this.url).port;
    await this.start();
  }

  sql(text, values) {
    return sql(this.env.DATABASE_URL, text, values);
  }

  /** Nothing expires or completes by the clock until `work` ends. A job that tries fails, and the sweep makes up for it. */
  async withClockHeld(work) {
    await this.sql(`CREATE FUNCTION hold_clock() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'not yet'; END $$;
      CREATE TRIGGER hold_clock BEFORE INSERT ON events
        FOR EACH ROW WHEN (NEW.type IN ('invitation_expired', 'game_completed')) EXECUTE FUNCTION hold_clock()`);
    try {
      await work();
    } finally {
      await this.sql('DROP FUNCTION hold_clock CASCADE');
    }
  }
}

/** A service for the tests of this file or block. */
export function useService(env) {
  const service = new TestService(env);
  beforeAll(() => service.start());
  afterAll(() => service.stop());
  return service;
}

export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
