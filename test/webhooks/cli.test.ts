import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { environment, MAIN, runKhop } from '../../scripts/lib/khop.mjs';
import { createDatabase, withFolder } from '../../scripts/lib/postgres.mjs';
import { isSigned, startReceiver } from '../../scripts/lib/receiver.mjs';
import { ADMIN_KEY, ok, TestService, until, useService } from '../support/service.js';
import { addEvents, ALLOW, answering, useWebhooks } from './support.js';

const service = useService({ ...ALLOW });
const { api } = service;
const addWebhook = useWebhooks(service);

async function khop(line, code = 0) {
  const result = await runKhop(['webhooks', ...line.split(' ')], { KHOP_URL: service.url });
  expect(result).toMatchObject({ code });
  return result.stdout + (code ? result.stderr : '');
}

test('the CLI tests, shows, replays, rotates and deletes a webhook', async () => {
  const campaign = await api.campaign(await api.network('a-b'), { name: 'autumn' });
  const { id, receiver, settled } = await addWebhook();
  const short = id.slice(0, 8);
  receiver.answer = answering(404);
  expect(await khop(`test ${receiver.url}`, 1)).toMatch(/404 Not Found/);
  receiver.answer = answering(200);
  await khop(`pause ${short}`);
  expect(await khop(`replay ${short} --campaign autumn --from 1`)).toMatch(/Paused[^]*autumn +1 +1 +0/);
  expect(await khop('list')).toMatch(RegExp(`${short} .* all +paused +1`));
  const secret = (await khop(`rotate ${short} --overlap 0`)).trim();
  await khop(`resume ${short}`);
  await settled();
  expect(receiver.of(campaign.id).map((request) => [request.isSigned, isSigned(request, secret)])).toEqual([
    [false, true],
  ]);
  expect(await khop(`deliveries ${short} --failed`)).toMatch(/^time.*\n.*webhook_test .*404 Not Found.\n$/);
  expect(await khop(`update ${short} --types invited`, 2)).toMatch(/no type of event.*users_invited/);
  expect(await khop(`update ${short} --types users_invited`)).toMatch(/Types +users_invited/);
  await khop(`delete ${short}`);
  expect(await khop(`show ${short}`, 1)).toMatch(/No webhook/);
});

test.each([
  [[], 'active', [2, 3, 3]],
  [['--pause-webhooks'], 'paused', [2, 3]],
])('after `restore` with %j a webhook is %s, at the place where the backup found it', (flags, status, versions) =>
  withFolder(async (folder) => {
    const campaign = await api.campaign(await api.network('a-b'));
    const webhook = await addWebhook();
    const { receiver } = webhook;
    await addEvents(campaign, 1);
    await webhook.settled();
    // Event 3 is in the backup as not delivered.
    receiver.answer = answering(503, { 'Retry-After': '600' });
    await addEvents(campaign, 1);
    await webhook.until(({ isFailing }) => isFailing);
    const file = path.join(folder, 'backup.khop');
    await runKhop(['backup', file], service.env);

    const copy = new TestService({ ...ALLOW, DATABASE_URL: await createDatabase() });
    expect(await runKhop(['restore', file, ...flags], copy.env)).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/1 webhook/),
    });
    await copy.sql('UPDATE webhooks SET quiet_until = now()');
    receiver.answer = answering(200);
    await copy.start();
    await until(async () => status === 'paused' || (await ok(copy.api.get(webhook.path))).waiting === 0);
    expect(await ok(copy.api.get(webhook.path))).toMatchObject({ status });
    await copy.stop();
    expect([receiver.versions(campaign.id), receiver.requests.every((request) => request.isSigned)]).toEqual([
      versions,
      true,
    ]);
  }),
);

test("the manual's whole loop runs as written", async () => {
  const campaign = await api.campaign(await api.network('mia-sam mia-lee mia-kim'), { name: 'spring' });
  const probe = await startReceiver();
  await probe.close();
  const page = fs.readFileSync('docs/webhooks.md', 'utf8').replaceAll('4000', new URL(probe.url).port);
  const block = (language) => RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'm').exec(page)[1];
  // The shell runs the receiver from here, where `khop/client` can be imported, and stops it when its input ends.
  const script = `
    khop() { "$NODE" "$MAIN" "$@"; }
    node() { exec "$NODE" --input-type=module -e "$RECEIVER"; }
    trap 'kill $!' EXIT
    ${block('sh')}
    cat`;
  const env = { KHOP_URL: service.url, KHOP_KEY: ADMIN_KEY, NODE: process.execPath, MAIN, RECEIVER: block('js') };
  const shell = spawn('sh', ['-ec', script], { env: environment(env), stdio: ['pipe', 'ignore', 'ignore'] });
  const exited = once(shell, 'exit');
  try {
    await until(async () => (await campaign.read()).version === 3);
  } finally {
    shell.stdin.end();
    await exited;
  }
  expect(await campaign.items('/participants')).toMatchObject([
    { user: 'mia', hop: 0 },
    { via: 'mia', hop: 1 },
  ]);
});
