import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';

const cwd = mkdtempSync(join(tmpdir(), 'khop-remedies-'));
afterAll(() => rmSync(cwd, { recursive: true }));

const simulate = (...flags: string[]) =>
  spawnSync(
    process.execPath,
    [
      resolve('dist/cli/main.js'),
      'simulate',
      'edges.csv',
      '--revenue',
      '8,6',
      '--runs',
      '1',
      '--budget',
      '1',
      ...flags,
    ],
    { cwd, encoding: 'utf8' },
  );

test('the CLI names its own flags in refusals and warnings, and following them works', () => {
  writeFileSync(join(cwd, 'edges.csv'), 'nr,wer,wen,status\n1,10,20,ok\n2,20,30,blocked\n');
  writeFileSync(join(cwd, 'users.csv'), 'id,chance\n10,0.25\n20,0.5\n30,1\n');
  expect(simulate()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('set --source-column and --target-column'),
  });

  const flags = ['--source-column', 'wer', '--target-column', 'wen', '--users', 'users.csv'];
  const { stderr } = simulate(...flags);
  for (const remedy of [
    'set --acceptance-column.',
    'set --status-column "status" and --statuses "ok"',
    'Set --probability for',
  ])
    expect(stderr).toContain(remedy);

  const followed = simulate(
    ...flags,
    '--acceptance-column',
    'chance',
    '--status-column',
    'status',
    '--statuses',
    'ok',
    '--probability',
    '0.1',
  );
  expect([followed.status, followed.stderr.match(/^Warning.*/gm)]).toEqual([
    0,
    [expect.stringContaining('Left out 1 row')],
  ]);
});
