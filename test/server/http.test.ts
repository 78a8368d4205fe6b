import fs from 'node:fs';
import { describe, expect, jest, test } from '@jest/globals';
import * as endpoints from '../../src/api/endpoints.js';
import { Environment, readSettings } from '../../src/config/settings.js';
import { edges, ok, range, refused, until, useService } from '../support/service.js';
import { useCleanUp } from './support.js';

const service = useService({ KHOP_WEBHOOK_ALLOW: '127.0.0.1' });
const { api } = service;

test('the OpenAPI document has every declared endpoint, and every answer fits its declaration', async () => {
  const { paths } = await ok(api.get('/openapi.json'));
  const documented = Object.values(paths).flatMap((methods) =>
    Object.values(methods).map(({ operationId }) => operationId),
  );
  expect(documented.sort()).toEqual(Object.keys(endpoints).sort());

  const network = await api.network('a-b b-c');
  const campaign = await api.campaign(network);
  await ok(campaign.outcome({ user: 'a', accepted: true, edges: edges('a+b'), complete: true }), 201);
  await ok(campaign.exclude(['c']), 201);
  const simulation = await ok(api.post('/v1/simulations', { campaignId: campaign.id, runs: 2 }), 202);
  await until(async () => (await ok(api.get(`/v1/simulations/${simulation.id}`))).results);
  const webhook = await ok(api.post('/v1/webhooks', { url: `${service.url}/healthz`, campaignId: campaign.id }), 201);
  const erasure = await ok(api.post('/v1/erasures', { user: 'nobody here' }), 202);
  const ids = {
    networks: network.id,
    campaigns: campaign.id,
    simulations: simulation.id,
    webhooks: webhook.id,
    erasures: erasure.id,
  };
  const queries = [{}, { user: 'b' }, { networkId: network.id }];
  for (const { method, path, query, response } of Object.values(endpoints)) {
    if (method !== 'get' || !response) continue;
    const body = await ok(
      api.get(
        path.replace(':id', ids[path.split('/')[2]]).replace(':user', 'b'),
        queries.find((candidate) => query?.safeParse(candidate).success),
      ),
    );
    expect(response.parse(body)).toEqual(body);
  }
});

test.each([
  ['no route', () => api.get('/v1/nothing'), 404, 'not_found'],
  ['an id that is none', () => api.get('/v1/campaigns/1'), 404, 'not_found'],
  ['a bad escape', () => api.get('/v1/campaigns/%E0%A4%A'), 400, 'malformed_request'],
  ['a wrong method', () => api.delete('/v1/campaigns'), 405, 'method_not_allowed'],
  ['no body', () => api.post('/v1/keys'), 400, 'malformed_request'],
  [
    'bytes that are no UTF-8',
    () => api.post('/v1/keys', Buffer.from('{"name":"\xff"}', 'latin1')),
    400,
    'malformed_request',
  ],
  ['runaway nesting', () => api.post('/v1/keys', '['.repeat(1e6)), 400, 'malformed_request'],
  ['a list for a body', () => api.post('/v1/keys', []), 422, 'invalid_request'],
  ['a lone surrogate', () => api.post('/v1/keys', '{"name":"\\ud800","role":"admin"}'), 422, 'invalid_request'],
  [
    'a query where none is taken',
    () => api.post('/v1/keys?role=auditor', { name: 'x', role: 'admin' }),
    422,
    'invalid_request',
  ],
  ["a key with the clock's name", () => api.post('/v1/keys', { name: 'khop', role: 'admin' }), 422, 'invalid_request'],
  ['a limit of 0', () => api.get('/v1/keys', { limit: 0 }), 422, 'invalid_request'],
])('%s is a problem', (_name, send, status, code) => refused(send(), status, code));

test('an offer of HTTP/2 is ignored', async () => {
  const offer = { Connection: 'Upgrade, HTTP2-Settings', Upgrade: 'h2c', 'HTTP2-Settings': '' };
  await ok(api.get('/healthz').set(offer));
  await ok(api.post('/v1/keys', { name: 'java', role: 'auditor' }).set(offer), 201);
});

test('answers carry security headers and a request id that the log has too', async () => {
  const { headers, body } = await api.get('/v1/nothing').set('X-Request-Id', 'trace-1');
  expect(headers).toMatchObject({
    'x-request-id': 'trace-1',
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-store',
  });
  expect(headers['content-security-policy']).toContain("default-src 'self'");
  expect(body.requestId).toBe('trace-1');
  expect(await until(() => service.logs.find(({ requestId }) => requestId === 'trace-1'))).toMatchObject({
    path: '/v1/nothing',
    status: 404,
  });
});

test('the API reference is served from here', async () => {
  const { text } = await api.as('').get('/docs').expect(200);
  const files = [...text.matchAll(/(?:src|href)="(\/docs[^"]+)"/g)].map(([, file]) => file);
  expect(files).toHaveLength(3);
  for (const file of files) await api.as('').get(file).expect(200);
  expect(text).not.toMatch(/https?:/);
});

test("a file's Range or condition that cannot be met gets its own status, and is not cached", async () => {
  const get = (headers) => api.as('').get('/docs/swagger-ui.css').set(headers);
  expect(await get({ Range: 'bytes=999999999-' })).toMatchObject({
    status: 416,
    headers: { 'content-range': expect.stringMatching(/^bytes \*\/\d+$/), 'cache-control': 'no-store' },
  });
  await get({ 'If-Match': '"other"' }).expect(412);
  await get({ 'If-Unmodified-Since': new Date(0).toUTCString() }).expect(412);
  await get({ Range: 'bytes=0-9' }).expect(206);
});

test('the OpenAPI document offers an idempotency key wherever the client sends one', async () => {
  const { paths } = await ok(api.get('/openapi.json'));
  const commands = Object.values(paths).flatMap(({ post, patch }) => [post, patch].filter(Boolean));
  expect(commands.map(({ operationId }) => operationId)).toContain('updateCampaign');
  const lacking = commands.filter(({ parameters = [] }) => !parameters.some(({ name }) => name === 'Idempotency-Key'));
  expect(lacking).toEqual([]);
});

test('metrics count requests and events', async () => {
  await ok((await api.campaign(await api.network('a-b'))).invite(['a']), 201);
  const { text } = await api.get('/metrics').expect(200);
  expect(text).toMatch(/^khop_request_seconds_count{operation="invite",status="201"} 1$/m);
  expect(text).toMatch(/^khop_events_total{type="users_invited"} 1$/m);
});

describe('settings', () => {
  test.each([
    [{ PORT: '80a' }, /^PORT must be a whole number from 0 to 65535; it is "80a"/],
    [{ KHOP_RATE_LIMIT: '-1', KHOP_LOG_LEVEL: 'loud' }, /KHOP_LOG_LEVEL must be debug[^]*KHOP_RATE_LIMIT must be/],
    [{ DATABASE_URL: 'mysql://root:secret@db' }, /^DATABASE_URL must be a URL like \S+$/],
    [{ KHOP_ORIGINS: 'games.example' }, /^KHOP_ORIGINS must be origins like/],
  ])('%j is refused in plain words', (env, message) => expect(() => readSettings(env)).toThrow(message));

  test('.env.example names every one, and its values are valid', () => {
    const lines = [...fs.readFileSync('.env.example', 'utf8').matchAll(/^# ([A-Z_]+)=(.*)$/gm)];
    const example = Object.fromEntries(lines.map(([, name, value]) => [name, value]));
    expect(Object.keys(example)).toEqual(expect.arrayContaining(Object.keys(Environment.shape)));
    expect(readSettings(example)).toMatchObject({ port: 3000, rateLimit: 1000 });
  });
});

describe('with little memory', () => {
  const { api } = useService({ KHOP_MEMORY_MIB: '1' });
  const sample = (userCount, seed) => ok(api.post('/v1/networks/sample', { userCount, seed }), 201);

  test('caches stay within the budget, and an evicted campaign answers as before', async () => {
    const campaigns = [];
    for (const seed of range(1, 8)) {
      const campaign = await api.campaign(await sample(1500, seed));
      await ok(campaign.invite({ count: 1 }), 201);
      campaigns.push([campaign, await campaign.items('/recommendations', { limit: 2 })]);
    }
    const bytes = [...(await api.get('/metrics')).text.matchAll(/^khop_\w+_cache_bytes (\d+)/gm)].map(([, value]) =>
      Number(value),
    );
    expect(bytes.reduce((sum, value) => sum + value)).toBeLessThanOrEqual(2 ** 20);
    for (const [campaign, before] of campaigns)
      expect(await campaign.items('/recommendations', { limit: 2 })).toEqual(before);
  });

  test('a network above the whole budget is kept alone, and reported at its true size', async () => {
    await ok(api.get(`/v1/networks/${(await sample(20_000, 1)).id}/users`, { limit: 1 }));
    const [, bytes] = /^khop_network_cache_bytes (\d+)/m.exec((await api.get('/metrics')).text);
    expect(Number(bytes)).toBeGreaterThan(2 ** 20);
  });
});

describe('gains that take very long', () => {
  const { start } = useCleanUp();
  async function heavyCampaign(api) {
    const network = await ok(api.post('/v1/networks/sample', { userCount: 60_000, seed: 1 }), 201);
    return api.campaign(network, { revenuePerHop: [7, 6, 5, 4, 3, 2, 1], strategy: 'monte-carlo' });
  }

  test('hold up no other campaign', async () => {
    const { api, service } = await start({ KHOP_MEMORY_MIB: '1', KHOP_GAIN_SECONDS: '600' });
    const [heavy, small] = [await heavyCampaign(api), await api.campaign(await api.network('a-b b-c'))];
    const ask = jest.spyOn(service.core.gains, 'ask');
    const slow = heavy.get('/recommendations');
    let hasEnded = false;
    slow.end(() => (hasEnded = true));
    await until(() => ask.mock.calls.length > 0);
    expect([await small.top(), hasEnded]).toEqual([['b'], false]);
    slow.abort();
  });

  test('are given up, and an invitation is recorded without them', async () => {
    const heavy = await heavyCampaign((await start({ KHOP_GAIN_SECONDS: '1' })).api);
    await refused(heavy.get('/recommendations'), 503, 'unavailable', /KHOP_GAIN_SECONDS/);
    const { data } = (await ok(heavy.invite(['amber-badger']), 201)).event;
    expect(data).toEqual({ users: ['amber-badger'], salt: expect.any(String) });
  });
});
