import fs from 'node:fs';
import path from 'node:path';
import { afterAll, describe, expect, test } from '@jest/globals';
import { runKhop, spawnKhop } from '../../scripts/lib/khop.mjs';
import { makeFolder, removeFolder } from '../../scripts/lib/postgres.mjs';
import { ok, range, useService } from '../support/service.js';

const service = useService();
const { api } = service;
const cwd = makeFolder();
afterAll(() => removeFolder(cwd));

const khop = (line, env) => runKhop(line.split(' '), { KHOP_URL: service.url, ...env }, { cwd });
async function json(line) {
  const { code, stdout, stderr } = await khop(`${line} --json`);
  expect({ code, stderr }).toMatchObject({ code: 0 });
  return JSON.parse(stdout);
}
const write = (name, text) => fs.writeFileSync(path.join(cwd, name), text);

test('--json, files in and out, and things by name', async () => {
  write('net.txt', 'a b\nb c\n');
  write('answers.csv', 'user,accepted\na,yes\n');
  expect(await json('networks add net.txt --dry-run')).toMatchObject({
    edgeCount: 2,
    understood: [{ file: 'net.txt' }],
  });
  const network = await json('networks add net.txt --probability 0.25');
  expect((await khop('networks export net.txt')).stdout).toBe('source,target,probability\na,b,0.25\nb,c,0.25\n');
  await json(`campaigns create json --network ${network.id.slice(0, 8)} --budget 2 --revenue 8,6`);
  expect(await json('import json answers.csv --complete')).toMatchObject({ accepted: 1, campaign: { revenue: 8 } });
  expect(await json('exclude json b')).toMatchObject({ event: { data: { users: ['b'] } } });
  expect(await json('gains json c')).toMatchObject({ items: [{ user: 'c', gain: 4.75 }] });
  expect(await json('history json --last 2')).toMatchObject({ items: [{ version: 3 }, { version: 4 }] });
  expect((await khop('history json --type outcome_recorded -o out.csv')).code).toBe(0);
  expect(fs.readFileSync(path.join(cwd, 'out.csv'), 'utf8').split('\r\n')).toHaveLength(3);
});

test('one edge is corrected, and a spent campaign is forecast', async () => {
  await api.campaign(await api.network('a-b a-c'), { name: 'spent', budget: 1 });
  await json('record spent a --accepted --joined b c --complete');
  expect(await khop('correct spent 2 --reason slip --edge a')).toMatchObject({ code: 2 });
  expect(await json('correct spent 2 --reason slip --edge a c')).toMatchObject({ campaign: { revenue: 14 } });
  expect((await khop('forecast spent --runs 2 --plot spent.svg')).stdout).toMatch(/after 0 .*\n.*algorithm2 +14\.0 /);
  expect(fs.readFileSync(path.join(cwd, 'spent.svg'), 'utf8')).not.toMatch(/NaN|Infinity/);
});

test('exit codes tell what went wrong', async () => {
  const campaign = await api.campaign(await api.network('a-b'), { name: 'codes' });
  const KHOP_KEY = (await khop('keys create reader --role auditor')).stdout;
  await service.sql('UPDATE campaigns SET revenue = 1 WHERE id = $1', [campaign.id]);
  const cases = [
    ['invite codes nobody', {}, 1, /no user "nobody".*unknown_user/],
    ['next nothing', {}, 1, /No campaign has the name/],
    ['networks add missing.csv', {}, 1, /missing.csv: there is no such file/],
    ['record codes a', {}, 2, /Say what happened/],
    ['simulate x --budget 1 --revenue 1,2', {}, 2, /must not rise/],
    ['invite codes a', { KHOP_KEY }, 3, /needs the role operator/],
    ['verify codes', { KHOP_KEY }, 5, /FAILED at event 1/],
  ];
  for (const [line, env, code, message] of cases) {
    const result = await khop(line, env);
    expect([line, result.code, result.stdout + result.stderr]).toEqual([line, code, expect.stringMatching(message)]);
  }
  await service.stop();
  expect(await khop('campaigns')).toMatchObject({ code: 4, stderr: expect.stringContaining('khop serve') });
  await service.start();
});

test("watch follows a campaign, and users' text cannot steer the terminal", async () => {
  const campaign = await api.campaign(await api.network('a-b', { users: [{ id: 'a', label: '\u001b[2Jx' }] }));
  const watch = spawnKhop(['watch', campaign.id], { KHOP_URL: service.url });
  await watch.printed(/Next: a \(\\u001b\[2Jx\)/);
  await ok(campaign.invite(['b']), 201);
  await watch.printed(/#2 {2}admin: Invited b/);
  await watch.stop();
  expect(watch.stdout).not.toContain('\u001b');
});

describe('without a server', () => {
  test('simulate gives the same figures on any number of threads, and a plot', async () => {
    write(
      '<ring>.txt',
      range(1, 60)
        .map((n) => `${n} ${(n % 60) + 1}\n${n} ${((n * 7) % 60) + 1}\n`)
        .join(''),
    );
    const line =
      'simulate <ring>.txt --probability 0.4 --revenue 8,6,4 --budget 5 --runs 9 --strategies refined,random';
    const one = await json(`${line} --threads 1 --plot plot.svg`);
    expect(one.results).toMatchObject(['refined', 'random'].map((strategy) => ({ strategy, curve: { length: 5 } })));
    expect(await json(`${line} --threads 3`)).toEqual(one);
    expect(await json(`${line} --seed 2`)).not.toEqual(one);
    expect((await khop(line)).stdout).toMatch(RegExp(`refined .* ${one.results[0].curve[4].mean.toFixed(1)} +±`));
    const svg = fs.readFileSync(path.join(cwd, 'plot.svg'), 'utf8');
    expect([svg.match(/<polyline/g).length, svg.includes('<ring>'), svg.includes('NaN')]).toEqual([2, false, false]);
  });

  test('demo plays a whole campaign, the same on a server of its own as on a running one', async () => {
    const own = await json('demo --budget 4');
    expect(own).toMatchObject({
      steps: { length: 4 },
      revenue: own.steps[3].revenue,
      verification: { ok: true, events: 9 },
    });
    expect(own.revenue).toBeGreaterThan(0);
    expect((await json(`demo --budget 4 --url ${service.url}`)).steps).toEqual(own.steps);
  });
});
