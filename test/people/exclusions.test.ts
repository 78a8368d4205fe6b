import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { runKhop } from '../../scripts/lib/khop.mjs';
import { withFolder } from '../../scripts/lib/postgres.mjs';
import { edges, ok, refused, TestService, until, useService } from '../support/service.js';

const service = useService();
const { api } = service;
const other = new TestService(service.env);
beforeAll(() => other.start());
afterAll(() => other.stop());

const change = (users, excluded = true, by = api) => by.post('/v1/exclusions', { users, excluded });
const star = (hub) => api.network(`${hub}-a ${hub}-b ${hub}-c c-d`);

test('every campaign on every instance obeys the list at once, and subscribers are told', async () => {
  const network = await star('hub');
  const campaigns = [await api.campaign(network), await other.api.campaign(network)];
  const live = await campaigns[1].live();
  const lastTop = () => live.messages.findLast(({ type }) => type === 'recommendations')?.items[0].user;
  await until(() => lastTop() === 'hub');

  expect(await ok(change(['hub']), 201)).toMatchObject({ changed: 1 });
  for (const campaign of campaigns) {
    expect(await campaign.top(5)).not.toContain('hub');
    await refused(campaign.invite(['hub']), 409, 'user_excluded', /installation/);
  }
  await until(() => lastTop() === 'c');
  expect((await ok(campaigns[0].invite({ count: 1 }), 201)).event.data.users).toEqual(['c']);

  await ok(change(['hub'], false), 201);
  expect(await campaigns[1].top()).toEqual(['hub']);
  await until(() => lastTop() === 'hub');
});

test('the list holds ids that are in no network yet, across a restart', async () => {
  await ok(change(['later', 404]), 201);
  await other.restart();
  const campaign = await other.api.campaign(await star('later'));
  expect(await campaign.top(5)).not.toContain('later');
  await ok(campaign.outcome({ user: 'a', accepted: true, edges: edges('a+404'), unknown: 'add' }), 201);
  expect(await campaign.top(5)).not.toContain('404');
});

test('what really happened to someone on the list is still recorded', async () => {
  const campaign = await api.campaign(await star('asked'));
  await ok(campaign.invite(['asked']), 201);
  await ok(change(['asked', 'b']), 201);
  await ok(campaign.outcome({ user: 'asked', accepted: true, edges: edges('asked+b') }), 201);
  expect((await campaign.read()).revenue).toBe(14);
  await ok(change(['b'], false), 201);
});

test('changes are recorded with who made them, and one that tells nothing new is not', async () => {
  const desk = api.as((await api.makeKey('operator', 'desk')).key);
  const { version } = await ok(change(['p_1', 'p%2', 'p_1'], true, desk).set('Idempotency-Key', 'once'), 201);
  expect(await ok(change(['p_1']))).toEqual({ version, changed: 0 });
  await ok(change(['p_1', 'stranger'], false), 201);
  await ok(change(['p_1', 'p%2', 'p_1'], true, desk).set('Idempotency-Key', 'once'), 201);

  expect((await ok(api.get('/v1/exclusions/history', { limit: 2 }))).items).toMatchObject([
    { version: version + 1, actor: 'admin', excluded: false, users: ['p_1'], count: 1 },
    { version, actor: 'desk', excluded: true, users: ['p_1', 'p%2'], count: 2 },
  ]);
  expect((await ok(api.get('/v1/exclusions/history', { user: 'p%2' }))).items).toHaveLength(1);
  expect(await ok(api.get('/v1/exclusions', { search: '%' }))).toMatchObject({
    items: [{ user: 'p%2', actor: 'desk' }],
    total: 1,
  });
  const all = await ok(api.get('/v1/exclusions'));
  const first = await ok(api.get('/v1/exclusions', { limit: 2 }));
  expect([...first.items, ...(await ok(api.get('/v1/exclusions', { after: first.next }))).items]).toEqual(all.items);
});

test("a campaign's list takes a file whose unknown ids do not refuse the rest", async () => {
  const campaign = await api.campaign(await api.network('ann@x.org-bo@x.org bo@x.org-cy@x.org'));
  const list = 'Email Address,First Name,UNSUB_TIME\nann@x.org,Ann,2026-01-02\nnew@x.org,New,2026-01-03\n';
  const send = (fields) => api.upload(`${campaign.path}/exclusions/import`, { list }, fields);
  await refused(send({ unknown: 'refuse' }), 422, 'unknown_user', /new@x.org/);
  const result = { count: 2, changed: 1, unknownCount: 1, unknownUsers: ['new@x.org'] };
  expect(await ok(send({ dryRun: true }))).toMatchObject(result);
  expect(await campaign.items('/exclusions')).toEqual([]);
  expect(await ok(send(), 201)).toMatchObject(result);
  expect(await campaign.items('/exclusions')).toMatchObject([{ user: 'ann@x.org' }]);
  expect(await ok(send({ excluded: false }), 201)).toMatchObject({ changed: 1 });
});

test('an export of all contacts never takes those who opted out off a list', async () => {
  const campaign = await api.campaign(await api.network('gone-here'));
  const list = 'user,status\ngone,unsubscribed\nhere,subscribed\n';
  for (const path of ['/v1/exclusions', `${campaign.path}/exclusions`]) {
    await ok(api.upload(`${path}/import`, { list }), 201);
    await refused(api.upload(`${path}/import`, { list }, { excluded: false }), 422, 'unreadable_file', /opted out/);
    expect((await ok(api.get(path))).items.map(({ user }) => user)).toContain('gone');
  }
});

test('a file whose ids no campaign knows is taken, with a warning that it may be the wrong column', async () => {
  await api.campaign(await star('known'));
  const codes = async (list) =>
    (await ok(api.upload('/v1/exclusions/import', { list }, { dryRun: true }))).warnings.map(({ code }) => code);
  expect(await codes('one@y.org\ntwo@y.org')).toEqual(['no_known_ids']);
  expect(await codes('one@y.org\nknown')).toEqual([]);
  expect((await ok(api.get('/v1/exclusions', { search: 'y.org' }))).total).toBe(0);
});

test('the CLI keeps both lists', () =>
  withFolder(async (folder) => {
    const khop = async (...args) => (await runKhop(args, { KHOP_URL: service.url })).stdout;
    const campaign = await api.campaign(await star('cli'));
    const file = path.join(folder, 'out.csv');
    fs.writeFileSync(file, 'id;email\n1;cli\n2;nobody\n');
    const fromFile = ['--file', file, '--user-column', 'email'];
    expect(await khop('exclude', campaign.id, ...fromFile)).toMatch(/network: nobody\.\nPut 1 user on the list/);
    expect(await khop('do-not-contact', 'add', ...fromFile)).toContain('Put 2 users on the list');
    expect(await khop('do-not-contact', 'remove', 'cli')).toContain('Took 1 user off the list');
    expect(await khop('do-not-contact', '--search', 'nob')).toMatch(/^nobody .* admin$/m);
    expect(await khop('do-not-contact', 'history', '--user', 'cli')).toMatch(
      /Removed cli\n.*Added cli and 1 other, from out.csv/,
    );
  }));
