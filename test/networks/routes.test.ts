import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { tmpdir } from 'node:os';
import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { ok, range, refused, until, useService } from '../support/service.js';

const service = useService({ KHOP_MAX_EDGES: '200000', KHOP_MAX_UNPACKED_MIB: '8' });
const { api } = service;

const count = async (table) => (await service.sql(`SELECT count(*)::int FROM ${table}`))[0].count;
const exported = async ({ id }, table) =>
  (await api.get(`/v1/networks/${id}/export`, { table }).expect('Content-Type', /^text\/csv/)).text;

test('a JSON network is cleaned, with a warning for each thing done', async () => {
  const network = await ok(
    api.post('/v1/networks', {
      name: 'friends',
      users: [{ id: 7, acceptance: 0.1, label: 'Seven' }, { id: 'alone' }],
      edges: [
        { source: '007', target: 7, probability: 0.9 },
        { source: '7', target: '007', probability: 0.1 },
        { source: '__proto__', target: '__proto__' },
        { source: 'a/b?', target: 7 },
      ],
    }),
    201,
  );
  expect(network).toMatchObject({ name: 'friends', userCount: 5, edgeCount: 2 });
  expect(network.warnings.map(({ code }) => code).sort()).toEqual([
    'default_acceptance',
    'default_probability',
    'probabilities_averaged',
    'repeated_edges',
    'self_loops',
  ]);
  expect(await ok(api.get(`/v1/networks/${network.id}`))).toEqual(network);
  expect(await ok(api.get(`/v1/networks/${network.id}/users/7`))).toEqual({
    id: '7',
    label: 'Seven',
    acceptance: 0.1,
    degree: 2,
  });
  expect(await ok(api.get(`/v1/networks/${network.id}/users/a%2Fb%3F`))).toMatchObject({ degree: 1 });
  await refused(api.get(`/v1/networks/${network.id}/users/07`), 404, 'not_found');
  expect(await exported(network)).toBe('source,target,probability\n007,7,0.5\na/b?,7,0.5\n');

  const found = async (query) =>
    (await ok(api.get(`/v1/networks/${network.id}/users`, query))).items.map(({ id }) => id);
  expect(await found({ search: 'SEV' })).toEqual(['7']);
  expect(await found({ search: '007' })).toEqual(['007']);
  expect(await found({ user: ['alone', 'nobody'] })).toEqual(['alone']);
  expect(await found({ limit: 2, after: '2' })).toEqual(['007', '__proto__']);
});

test('a network of many chunks comes back whole after a restart, and its export imports as the same', async () => {
  const edges = `source,target,probability\n${range(1, 150_000)
    .map((n) => `=u${n % 5000},v${n},${1 / n}\n`)
    .join('')}`;
  const network = await ok(
    api.upload('/v1/networks', {
      edges: ['big.csv.gz', gzipSync(edges)],
      users: 'id,acceptance,label\nv9,0.1,"Oh, Sam"\n',
    }),
    201,
  );
  expect(network).toMatchObject({ name: 'big.csv.gz', userCount: 155_000, edgeCount: 150_000 });
  await service.restart();
  const files = { edges: await exported(network), users: await exported(network, 'users') };
  expect(files.edges.replaceAll(`"'=u`, '=u').replaceAll('",', ',') === edges).toBe(true);
  const again = await ok(api.upload('/v1/networks', files), 201);
  expect((await exported(again)) === files.edges && (await exported(again, 'users')) === files.users).toBe(true);
});

test('a preview shows what was understood, and stores nothing', async () => {
  const before = await count('networks');
  const preview = await ok(
    api.upload(
      '/v1/networks/preview',
      { edges: 'From;To;Weight\nx;y;3\n' },
      { weights: 'count', defaultProbability: '0.5' },
    ),
  );
  expect(preview).toMatchObject({
    edgeCount: 1,
    understood: [{ delimiter: 'semicolon', header: true, weights: 'count' }],
    firstEdges: [{ source: 'x', target: 'y', probability: 0.875 }],
    firstUsers: [
      { id: 'x', degree: 1 },
      { id: 'y', degree: 1 },
    ],
  });
  expect(await count('networks')).toBe(before);
});

test.each([
  [
    'a probability above 1',
    () => api.post('/v1/networks', { name: 'x', edges: [{ source: 1, target: 2, probability: 2 }] }),
    422,
    'invalid_request',
    /edges\[0\].probability/,
  ],
  ['no users', () => api.post('/v1/networks', { name: 'x', edges: [] }), 422, 'invalid_request', /no users/],
  ['broken JSON', () => api.post('/v1/networks', '{"name"'), 400, 'malformed_request', /not JSON/],
  [
    'a bad row',
    () => api.upload('/v1/networks', { edges: 'source,target,p\na,b,0.5\nb,c,7\n' }),
    422,
    'unreadable_file',
    /line 3/,
  ],
  [
    'no edges file',
    () => api.upload('/v1/networks', { users: 'id\na\n' }),
    422,
    'invalid_request',
    /"edges" is missing/,
  ],
  [
    'an unknown file',
    () => api.upload('/v1/networks', { edges: 'a b\n', nodes: 'a\n' }),
    422,
    'invalid_request',
    /"nodes"/,
  ],
  [
    'an unknown field',
    () => api.upload('/v1/networks', { edges: 'a b\n' }, { weigths: 'count' }),
    422,
    'invalid_request',
    /"weigths"/,
  ],
  [
    'a bad field',
    () => api.upload('/v1/networks', { edges: 'a b\n' }, { defaultAcceptance: '5' }),
    422,
    'invalid_request',
    /between 0 and 1/,
  ],
  [
    'a broken form',
    () => api.post('/v1/networks', '--x\r\nnonsense').type('multipart/form-data; boundary=x'),
    400,
    'malformed_request',
    /multipart/,
  ],
  [
    'a form without a boundary',
    () => api.post('/v1/networks', 'x').type('multipart/form-data'),
    400,
    'malformed_request',
    /multipart/,
  ],
  [
    'a file past the limit',
    () => api.upload('/v1/networks', { edges: Buffer.alloc(9 * 2 ** 20, 'a b\n') }),
    413,
    'too_large',
    /8 MiB/,
  ],
  ['too many edges', () => api.upload('/v1/networks', { edges: 'a b\n'.repeat(200_001) }), 413, 'too_large', /200,000/],
])('%s is refused, and leaves nothing behind', async (_name, send, ...problem) => {
  const before = await count('network_chunks');
  await refused(send(), ...problem);
  expect(await count('network_chunks')).toBe(before);
});

(process.platform === 'linux' ? test : test.skip)(
  'an abandoned upload leaves no network, no file and no descriptor',
  async () => {
    const target = (fd) => fs.promises.readlink(`/proc/self/fd/${fd}`).catch(() => '');
    const open = async () =>
      (await Promise.all(fs.readdirSync('/proc/self/fd').map(target))).filter((name) => name.includes('khop-upload-'));
    const before = await count('networks');
    const headers = { Authorization: `Bearer ${api.key}`, 'Content-Type': 'multipart/form-data; boundary=x' };
    const request = http.request(`${service.url}/v1/networks`, { method: 'POST', headers });
    request.write(
      `--x\r\nContent-Disposition: form-data; name="edges"; filename="e.txt"\r\n\r\n${'a b\n'.repeat(1000)}`,
    );
    const [file] = await until(async () => (await open()).some((name) => name.endsWith('(deleted)')) && open());
    expect(fs.readdirSync(tmpdir())).not.toContain(file.match(/khop-upload-\S+/)[0]);
    await once(request.destroy(), 'error');
    await until(async () => (await open()).length === 0);
    expect(await count('networks')).toBe(before);
  },
);

test('only a network that no campaign uses can be deleted', async () => {
  const [used, unused] = [await api.network('a-b'), await api.network('a-b')];
  await api.campaign(used);
  await refused(api.delete(`/v1/networks/${used.id}`), 409, 'network_in_use');
  await ok(api.delete(`/v1/networks/${unused.id}`), 204);
  for (const route of ['', '/export', '/users/a'])
    await refused(api.get(`/v1/networks/${unused.id}${route}`), 404, 'not_found');
  expect(await service.sql('SELECT FROM network_chunks WHERE network_id = $1', [unused.id])).toEqual([]);
});
