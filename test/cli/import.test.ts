import fs from 'node:fs';
import path from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { runKhop } from '../../scripts/lib/khop.mjs';
import { makeFolder, removeFolder } from '../../scripts/lib/postgres.mjs';
import { ok, useService } from '../support/service.js';

const service = useService();
const { api } = service;
const cwd = makeFolder();
afterAll(() => removeFolder(cwd));

const khop = (line) => runKhop(line.split(' '), { KHOP_URL: service.url }, { cwd });
const linesOf = (name) => fs.readFileSync(path.join(cwd, name), 'utf8').trim().split('\r\n');

test('a log is refused with remedies that work, accounted for, and undone', async () => {
  const campaign = await api.campaign(await api.network('a-b b-c x-y'), { name: 'spring' });
  await ok(campaign.invite(['a', 'x']), 201);
  fs.writeFileSync(path.join(cwd, 'log.csv'), 'Spieler;Werber;Zeit\na;;\nb;a;03.04.2025\nnew;b;\ny;x;\nc;;\n');
  const line = 'import spring log.csv --user-column Spieler --via-column Werber --time-column 3';

  const refusal = await khop(`${line} --bad-rows bad.csv`);
  expect(refusal).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/line 3: .*--date-order dmy.*\nline 4: .*--unknown/),
  });
  expect(linesOf('bad.csv').map((row) => row.split(',')[0])).toEqual(['khop_line', '3', '4']);

  const { stdout } = await khop(`${line} --date-order dmy --time-zone +02:00 --unknown add --rows rows.csv`);
  expect(stdout).toMatch(
    /3 +recorded +New participants\n +1 +uncounted .*line 5\)\n +1 +skipped +Walk-ins.*\n +5 +in all/,
  );
  expect(stdout).toContain('x: 1 join');
  expect(linesOf('rows.csv')).toHaveLength(6);
  expect((await khop('story spring y')).stdout).toMatch(/Not counted +the invitation of x is not answered/);
  expect((await khop('story spring b')).stdout).toMatch(/2025-04-02 22:00:00 .* joined/);

  const [, undo] = /To undo it: khop (.*)/.exec(stdout);
  expect((await khop(undo)).code).toBe(0);
  expect(await campaign.read()).toMatchObject({ revenue: 0, invitationsSent: 2 });
});

test('one outcome takes a new player and its time', async () => {
  await api.campaign(await api.network('a-b'), { name: 'single' });
  const { stdout } = await khop(
    'record single a --accepted --joined new --unknown add --occurred-at 2025-03-14T09:30:00+01:00 --json',
  );
  expect(JSON.parse(stdout)).toMatchObject({
    event: { data: { occurredAt: '2025-03-14T08:30:00.000Z', added: { users: 1, edges: 1 } } },
    campaign: { revenue: 14 },
  });
});
