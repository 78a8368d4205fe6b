// Clients that draw a request out, or send much before their key has passed.
import { once } from 'node:events';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { ok, range, useService } from '../support/service.js';

const service = useService();
const { api } = service;
const FORM = '--x\r\nContent-Disposition: form-data; name="edges"; filename="late"\r\n\r\na b\n\r\n--x--';

test.each([
  ['JSON', '/v1/keys', 'application/json', '{"name":"late","role":"admin"}'],
  ['a network as JSON', '/v1/networks', 'application/json', '{"name":"late","edges":[{"source":"a","target":"b"}]}'],
  ['a form', '/v1/networks', 'multipart/form-data; boundary=x', FORM],
])('%s whose last byte comes after its key was revoked does nothing', async (_name, path, type, body) => {
  async function sendSlowly(meanwhile) {
    const { id, key } = await api.makeKey('admin');
    const headers = { Authorization: `Bearer ${key}`, 'Content-Type': type, Expect: '100-continue' };
    const request = http.request(service.url + path, { method: 'POST', headers });
    await once(request, 'continue');
    request.write(body.slice(0, -1));
    await meanwhile(id);
    const [response] = await once(request.end(body.slice(-1)), 'response');
    return response.resume().statusCode;
  }
  const count = async () => (await ok(api.get(path))).items.filter(({ name }) => name === 'late').length;
  const before = await count();
  expect(await sendSlowly((id) => ok(api.delete(`/v1/keys/${id}`), 204))).toBe(401);
  expect(await count()).toBe(before);
  expect(await sendSlowly(() => {})).toBe(201);
});

test('a download is broken off once its key is revoked', async () => {
  const users = range(1, 300).map((n) => String(n).padEnd(250, 'x'));
  const pairs = users.flatMap((source, at) => users.slice(0, at).map((target) => `${source} ${target}\n`));
  const network = await ok(api.upload('/v1/networks', { edges: ['wide.txt', pairs.join('')] }), 201);
  const { id, key } = await api.makeKey('auditor');
  const headers = { Authorization: `Bearer ${key}` };
  const [response] = await once(http.get(`${service.url}/v1/networks/${network.id}/export`, { headers }), 'response');
  expect(response.statusCode).toBe(200);
  await ok(api.delete(`/v1/keys/${id}`), 204);
  await sleep(2100);
  await expect(response.toArray()).rejects.toThrow('aborted');
});

test.each([
  ['a wrong key', { type: 'auth', key: 'wrong' }],
  ['anything else', {}],
])('a socket that begins with %s is not read any further', async (_name, first) => {
  const live = await api
    .as('')
    .on(await api.campaign(await api.network('a-b')))
    .live();
  live.send(first);
  // Far more than the buffers between the two ends hold.
  const sent = range(1, 3).map(() => new Promise((resolve) => live.socket.send(Buffer.alloc(15 * 2 ** 20), resolve)));
  expect(await sent[2]).toHaveProperty('message');
  expect(live.messages).toMatchObject([{ problem: { code: 'unauthorized' } }]);
});

test('a large command right behind a good key is carried out', async () => {
  const users = range(1, 2000).map((n) => String(n).padEnd(200, 'x'));
  const campaign = await api.campaign(await api.network(users.map((user) => `hub-${user}`).join(' ')));
  const live = await api.as('').on(campaign).live();
  live.send({ type: 'auth', key: api.key });
  expect(await live.command('exclude', { users, excluded: true })).toMatchObject({ type: 'result' });
});
