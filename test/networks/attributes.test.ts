import { expect, test } from '@jest/globals';
import { ok, range, refused, useService } from '../support/service.js';

const service = useService();
const { api } = service;

const exported = async ({ id }, table) => (await api.get(`/v1/networks/${id}/export`, { table })).text;
const formatOf = async ({ id }) => (await service.sql(`SELECT format FROM networks WHERE id = '${id}'`))[0].format;

test('attributes from JSON are stored, shown, exported and imported again', async () => {
  const users = range(0, 599).map((user) => ({
    id: `u${user}`,
    attributes: {
      level: user % 7 ? user / 4 : null,
      partner: user < 5,
      clan: `c${user % 300}`,
      mail: `${user}@example.com`,
    },
  }));
  const edges = [{ source: 'u1', target: 'stranger' }];
  const network = await ok(api.post('/v1/networks', { name: 'known', users, edges }), 201);
  expect(network.attributes).toEqual([
    { name: 'level', kind: 'number', missing: 87, min: 0.25, max: 149.75 },
    { name: 'partner', kind: 'boolean', missing: 1 },
    { name: 'clan', kind: 'category', missing: 1, categoryCount: 300, categories: range(0, 99).map((n) => `c${n}`) },
    { name: 'mail', kind: 'text', missing: 1 },
  ]);
  expect(await formatOf(network)).toBe(2);

  await service.restart();
  expect(await ok(api.get(`/v1/networks/${network.id}`))).toEqual(network);
  expect((await ok(api.get('/v1/networks'))).items).toContainEqual(network);
  const { items } = await ok(api.get(`/v1/networks/${network.id}/users`, { user: ['u299', 'stranger'] }));
  expect(items.map(({ attributes }) => attributes)).toEqual([users[299].attributes, {}]);

  const files = { edges: await exported(network), users: await exported(network, 'users') };
  expect(files.users).toMatch(/^id,acceptance,label,level,partner,clan,mail\nu0,0.5,,,true,"c0","0@example.com"\n/);
  const again = await ok(api.upload('/v1/networks', files, { attributeColumns: 'level,partner,clan,mail' }), 201);
  expect(again.attributes).toEqual(network.attributes);
  expect(await exported(again, 'users')).toBe(files.users);
});

test('the preview offers the columns, and only those that are named reach the database', async () => {
  const files = { edges: 'mia,sam\n', users: 'id,level,mail\nmia,3,mia@example.com\nsam,4,sam@example.com\n' };
  const preview = await ok(api.upload('/v1/networks/preview', files, { attributeColumns: 'level' }));
  expect(preview.offeredAttributes).toEqual([
    { name: 'level', kind: 'number', examples: ['3', '4'] },
    { name: 'mail', kind: 'text', examples: ['mia@example.com', 'sam@example.com'] },
  ]);
  expect(preview.firstUsers.map(({ attributes }) => attributes)).toEqual([{ level: 3 }, { level: 4 }]);

  const { id } = await ok(api.upload('/v1/networks', files, { attributeColumns: 'level' }), 201);
  const chunks = await service.sql(`SELECT bytes FROM network_chunks WHERE network_id = '${id}'`);
  expect(Buffer.concat(chunks.map(({ bytes }) => bytes)).toString()).not.toContain('example.com');
  expect(await formatOf(await ok(api.upload('/v1/networks', files), 201))).toBe(1);
});

test.each([[{ level: [1] }], [{ '': 1 }], [{ note: 'a\0b' }]])('the attributes %j are refused', async (attributes) => {
  await refused(
    api.post('/v1/networks', { name: 'bad', users: [{ id: 'a', attributes }], edges: [] }),
    422,
    'invalid_request',
  );
});

test.each([
  [{}, { acceptance: 'none', probability: 'some' }],
  [
    { users: [{ id: 'u0', acceptance: 0.5 }], defaultProbability: 0.5 },
    { acceptance: 'some', probability: 'all' },
  ],
])('a stored network says how much was given with %j', async (fields, given) => {
  const edges = range(1, 1200).map((n) => ({ source: 'u0', target: `u${n}`, ...(n === 1 && { probability: 0.1 }) }));
  const { id, ...created } = await ok(api.post('/v1/networks', { name: 'given', edges, ...fields }), 201);
  expect([created.given, (await ok(api.get(`/v1/networks/${id}`))).given]).toEqual([given, given]);
});
