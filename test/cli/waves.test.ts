import fs from 'node:fs';
import path from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { runKhop } from '../../scripts/lib/khop.mjs';
import { makeFolder, removeFolder } from '../../scripts/lib/postgres.mjs';
import { edges, ok, useService } from '../support/service.js';

const service = useService();
const { api } = service;
const cwd = makeFolder();
afterAll(() => removeFolder(cwd));

const khop = (line) => runKhop(line.split(' '), { KHOP_URL: service.url }, { cwd });
const printed = async (line) => {
  const { code, stdout, stderr } = await khop(line);
  expect({ code, stderr }).toMatchObject({ code: 0 });
  return stdout;
};
const village = () => api.network('a-b a-c a-d b-e x-y', { users: [{ id: 'a', label: 'Ana' }] });

test('a wave is saved without those dropped, and a mistyped one invites nobody', async () => {
  const campaign = await api.campaign(await village(), { name: 'waves' });
  const [first, second, third] = await campaign.top(3);
  expect(await khop('invite waves -n 3 --without nobody')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not in this wave'),
  });
  expect(await printed(`invite waves -n 3 --without ${second} -o wave.csv`)).toContain('Event 2: Invited\n  a (Ana)\n');
  expect(fs.readFileSync(path.join(cwd, 'wave.csv'), 'utf8').match(/^\w+,\w*/gm)).toEqual([
    'user,label',
    `${first},Ana`,
    `${third},`,
  ]);

  const unsaved = await khop(`invite waves ${second} -o missing/wave.csv`);
  expect(unsaved).toMatchObject({ code: 1, stderr: expect.stringContaining('--wave 3') });
  expect((await printed('invitations waves --wave 3 --format csv')).match(/^\w+/gm)).toEqual(['user', second]);
});

test('lists and the history name users with their labels, and advice says what it rests on', async () => {
  const campaign = await api.campaign(await village(), { name: 'names', budget: 9 });
  await ok(
    campaign.outcome({ user: 'a', accepted: true, edges: edges('a+b'), occurredAt: '2025-03-03T10:00:00Z' }),
    201,
  );
  expect(await printed('participants names --hop 1')).toMatch(/^b +1 +a \(Ana\) +a \(Ana\)$/m);
  expect(await printed('history names')).toMatch(/happened \(UTC\)[^]* 2025-03-03 10:00:00 .* a \(Ana\) accepted/);
  const advice = await printed('next names -n 8');
  const [mark] = /^\[\d\](?= Already takes part, at hop 1)/m.exec(advice);
  expect(
    advice
      .split('\n')
      .filter((line) => line.includes(mark))
      .map((line) => line.split(' ')[0]),
  ).toEqual(['b', mark]);
  expect(advice).toContain('open games');
});

test('advice says why a lower expected revenue stands above a higher one', async () => {
  const users = [{ id: 'a', acceptance: 0.01 }];
  const network = await api.network('a-b a-c a-d x-y x-z', { users });
  const campaign = await api.campaign(network, { name: 'order', strategy: 'max-degree' });
  expect(await campaign.items('/recommendations', { limit: 2 })).toMatchObject([
    { user: 'a', outrankedBecause: null },
    { user: 'x', outrankedBecause: 'strategy' },
  ]);
  expect(await printed('next order -n 2')).toContain('above a higher one because this campaign ranks by the number');
  expect(await printed('next order -n 1')).not.toContain('above a higher one');
});

test('games are completed by name, by time, or all', async () => {
  const campaign = await api.campaign(await village(), { name: 'games' });
  for (const [user, day] of Object.entries({ a: 5, b: 3, c: 4, x: 6 }))
    await ok(campaign.outcome({ user, accepted: true, occurredAt: `2025-03-0${day}T10:00:00Z` }), 201);
  expect(await khop('complete games')).toMatchObject({ code: 2 });
  expect(await printed('complete games a')).toContain('Completed the game of a (Ana).');
  expect(await printed('complete games --accepted-before 2025-03-04')).toContain('Completed the game of b.');
  expect(await printed('complete games --all')).toContain('Completed the games of c, x.');
});

test('an audience is typed as its attributes are, and can be cleared', async () => {
  const users = [
    { id: 'a', attributes: { age: 17, vip: true, city: 'Bonn' } },
    { id: 'b', attributes: { age: 30, vip: true, city: 'Halle, Saale' } },
    { id: 'c', attributes: { age: 40, vip: false, city: 'Bonn' } },
    { id: 'd', attributes: { age: 50, vip: true, city: 'Bonn' } },
  ];
  const network = await api.network('a-b c-d', { users });
  const earlier = await api.campaign(network, { name: 'earlier' });
  await ok(earlier.invite(['d']), 201);
  const terms = `--network ${network.id} --budget 4 --revenue 8 --skip-invited-in earlier --json`;
  const campaign = api.on(JSON.parse(await printed(`campaigns create later ${terms} --audience age>=18 vip=yes`)));
  expect(await campaign.top(4)).toEqual(['b']);

  expect(await khop('campaigns update later --audience age')).toMatchObject({ code: 2 });
  expect(await khop('campaigns update later --audience age=old')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('holds numbers'),
  });
  await printed('campaigns update later --no-audience');
  expect(await campaign.read()).toMatchObject({ audience: [], skipInvitedIn: [earlier.id] });
});
