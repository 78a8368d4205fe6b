import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { isSigned, startReceiver } from '../../scripts/lib/receiver.mjs';
import { PHONE, useConsole } from './console.js';
import { accessibilityFaults, button, card, eventually, field, hasRows, link, shows, toast } from './page.js';
import { startCampaign } from './village.js';

const khop = useConsole({ KHOP_WEBHOOK_ALLOW: '127.0.0.1' });
let receiver;
beforeAll(async () => (receiver = await startReceiver()));
afterAll(() => receiver.close());

const answering = (status) => (response) => response.writeHead(status).end();

test('a webhook is added, tested, watched while it fails, replayed, given a new secret and deleted', async () => {
  const { id } = await startCampaign(khop.api);
  const page = await khop.open();
  await link(page, 'Webhooks').click();
  await link(page, 'New webhook').click();
  await field(page, 'URL').fill(receiver.url);
  await field(page, 'users_invited').check();
  await button(page, 'Add the webhook').click();
  receiver.secret = await field(page, 'Secret').inputValue();
  await link(page, 'Done').click();

  await button(page, 'Send a test').click();
  await shows(toast(page), 'Delivered (204).');
  expect(receiver.requests).toMatchObject([{ isSigned: true }]);

  receiver.answer = answering(410);
  await khop.api.invite({ id, count: 1 });
  await shows(page.getByRole('alert'), '410 Gone');
  await field(page, 'Only failures').check();
  await hasRows(page, 'Deliveries', ['users_invited 1']);
  receiver.answer = answering(200);
  await button(page, 'Resume').click();
  await eventually(() => card(page, 'Waiting').count(), 0);

  await button(page, 'Rotate the secret').click();
  await button(page.getByRole('dialog'), 'Rotate the secret').click();
  const secret = await field(page, 'Secret').inputValue();
  await button(page, 'Done').click();
  await field(page, 'From version').fill('1');
  await button(page, 'Replay').click();
  await eventually(async () => receiver.versions(id), [2, 2, 2]);
  expect(isSigned(receiver.requests.at(-1), secret)).toBe(true);

  await button(page, 'Delete the webhook').click();
  // One of the page's polls may cross the deletion.
  khop.expectLogged(/status of 404/);
  await button(page.getByRole('dialog'), 'Delete').click();
  await shows(page.getByRole('main'), 'No webhooks yet');
});

test.each([
  ['on a phone', PHONE],
  ['on a desktop in the dark', { colorScheme: 'dark' as const }],
])('%s, the pages of webhooks fit their width, and have contrast and labels', async (_name, options) => {
  receiver.answer = answering(500);
  const { id } = await khop.api.createWebhook({ url: `${receiver.url}/${'a_long_path'.repeat(12)}` });
  await startCampaign(khop.api);
  const page = await khop.open('/', options);
  const views = { '/webhooks': 'Failing', '/webhooks/new': 'Add the webhook', [`/webhooks/${id}`]: '500 Internal' };
  for (const [route, text] of Object.entries(views)) {
    await khop.visit(page, route);
    await shows(page.getByRole('main'), text);
    const width = await page.evaluate('document.documentElement.scrollWidth');
    expect([route, width, await accessibilityFaults(page)]).toEqual([route, page.viewportSize().width, []]);
  }
  await page.close();
  await khop.api.deleteWebhook({ id });
});
