import { once } from 'node:events';
import http from 'node:http';
import { describe, expect, test } from '@jest/globals';
import { ADMIN_KEY, ok, range, refused, until, useService } from '../support/service.js';

const service = useService({ KHOP_ORIGINS: 'https://games.example' });
const { api } = service;

/** Stated apart from the declarations, so that a slip in one of those shows. */
function leastRole(method, path) {
  if (path === '/healthz' || path === '/readyz') return 'anyone';
  if (path.startsWith('/v1/keys')) return 'admin';
  if (path.startsWith('/v1/webhooks')) return 'admin';
  if (path.startsWith('/v1/erasure')) return 'admin';
  if (method === 'get') return 'auditor';
  if (path.startsWith('/v1/exclusions')) return 'operator';
  return method === 'post' && path.startsWith('/v1/campaigns/{id}/') ? 'operator' : 'admin';
}

test('every route of the OpenAPI document admits its role and those above, and nobody else', async () => {
  const revoked = await api.makeKey('admin');
  await ok(api.delete(`/v1/keys/${revoked.id}`), 204);
  const roles = ['anyone', 'auditor', 'operator', 'admin'];
  const callers = [
    ['anyone', ''],
    ['anyone', 'wrong'],
    ['anyone', revoked.key],
  ];
  for (const role of roles.slice(1)) callers.push([role, (await api.makeKey(role)).key]);

  const { paths } = await ok(api.as('').get('/openapi.json'));
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, operation })),
  );
  expect(operations.length).toBeGreaterThan(40);
  for (const { path, method, operation } of operations) {
    const needed = leastRole(method, path);
    expect([path, operation['x-role']]).toEqual([path, needed]);
    for (const [role, key] of callers) {
      const { status } = await api
        .as(key)
        .request(method, path.replace(/{\w+}/g, crypto.randomUUID()))
        .send(operation.requestBody && {});
      const expected = roles.indexOf(role) >= roles.indexOf(needed) ? 'admitted' : role === 'anyone' ? 401 : 403;
      expect([method, path, role, status === 401 || status === 403 ? status : 'admitted']).toEqual([
        method,
        path,
        role,
        expected,
      ]);
      expect(Object.keys(operation.responses)).toContain(String(status));
    }
  }
});

test('no secret stands in the database, the list of keys or the log', async () => {
  const { key, id } = await ok(
    api.post('/v1/keys', { name: 'desk', role: 'operator' }).set('Idempotency-Key', 'k'),
    201,
  );
  expect(await ok(api.as(key).get('/v1/me'))).toMatchObject({ id, name: 'desk', role: 'operator' });
  await refused(api.as('').get('/v1/networks', { key }), 401, 'unauthorized');
  const tables = await Promise.all(['keys', 'idempotency_keys'].map((table) => service.sql(`SELECT * FROM ${table}`)));
  const everything = JSON.stringify([tables, await ok(api.get('/v1/keys')), service.logs]);
  expect(everything).toContain('desk');
  for (const secret of [key, ADMIN_KEY]) expect(everything).not.toContain(secret);
});

test.each([
  ['a wrong key', 'wrong', 1000, 401],
  ['a body past the limit', ADMIN_KEY, 64 * 2 ** 20 + 1, 413],
])('%s is refused before the body is sent', async (_name, key, length, status) => {
  const headers = { Authorization: `Bearer ${key}`, 'Content-Length': length, Expect: '100-continue' };
  const request = http.request(`${service.url}/v1/networks`, { method: 'POST', headers });
  request.on('continue', () => request.destroy(new Error('the body was asked for')));
  const [response] = await once(request, 'response');
  request.destroy();
  expect(response.statusCode).toBe(status);
});

test('pages of other sites are refused, unless they are listed', async () => {
  await refused(api.get('/v1/networks').set('Origin', 'https://elsewhere.example'), 403, 'forbidden', /KHOP_ORIGINS/);
  await refused(api.get('/v1/networks').set('Origin', 'null'), 403, 'forbidden');
  await ok(api.get('/v1/networks').set('Origin', service.url));
  const preflight = await api.as('').request('options', '/v1/networks').set('Origin', 'https://games.example');
  expect(preflight).toMatchObject({ status: 204, headers: { 'access-control-allow-origin': 'https://games.example' } });
});

describe('with a rate limit of 5', () => {
  const { api } = useService({ KHOP_RATE_LIMIT: '5' });

  test('a key that floods is slowed on REST and on its socket, and others are not', async () => {
    const [{ key }, campaign] = [await api.makeKey('operator'), await api.campaign(await api.network('a-b'))];
    const live = await api.as(key).on(campaign).live();
    const replies = await Promise.all(range(1, 60).map(() => api.as(key).get('/v1/me')));
    expect(replies.find(({ status }) => status === 429)).toMatchObject({
      body: { code: 'rate_limited' },
      headers: { 'retry-after': '1' },
    });
    await ok(api.get('/v1/me'));
    const answers = await Promise.all(range(1, 60).map(() => live.command('invite', {})));
    expect(answers.map(({ problem }) => problem.code)).toContain('rate_limited');
    await until(async () => (await api.as(key).get('/v1/me')).status === 200);
  });
});
