import { expect, test } from '@jest/globals';
import { ADMIN_KEY } from '../../scripts/lib/khop.mjs';
import { useConsole } from './console.js';
import { button, card, connection, eventually, field, figure, link, reads, shows } from './page.js';
import { startCampaign } from './village.js';

const khop = useConsole();

test('the link signs in and leaves no key in the history, and one click makes a campaign to try', async () => {
  const page = await khop.open();
  await button(page, 'Try a sample campaign').click();
  await reads(figure(page, 'Invitations left'), '20');
  await page.getByRole('img', { name: 'A drawing of 300 users' }).waitFor();
  await button(page, 'Preview a wave').click();
  await button(page, 'Invite 5 users').click();
  await card(page, 'Wave 2').waitFor();
  await link(page, 'Live').click();
  await eventually(() => button(page, /^Accepted/).count(), 5);

  const devtools = await page.context().newCDPSession(page);
  const { entries } = await devtools.send('Page.getNavigationHistory');
  expect(entries.map(({ url }) => url).join(' ')).not.toContain(ADMIN_KEY);
  await page.reload();
  await reads(figure(page, 'Invitations left'), '15');
});

test('the form refuses a wrong key, keeps the view that was asked for, and signing out forgets the key', async () => {
  khop.expectLogged(/status of 401/);
  const page = await khop.open('/keys', { key: null });
  for (const wrong of ['not-the-key', 'ключ']) {
    await field(page, 'Key').fill(wrong);
    await button(page, 'Sign in').click();
    await shows(page.getByRole('alert'), 'does not accept that key');
  }
  await field(page, 'Key').fill(ADMIN_KEY);
  await page.keyboard.press('Enter');
  await reads(page.getByRole('heading', { level: 1 }), 'Keys');

  await button(page, 'Sign out').click();
  await page.reload();
  await reads(page.getByRole('heading', { level: 1 }), 'Sign in to khop');
  expect(await page.evaluate(() => localStorage.length)).toBe(0);
});

test('an operator is let in by a new key, offered only their work, and put out when it is revoked', async () => {
  const { id } = await startCampaign(khop.api);
  const admin = await khop.open('/keys');
  await field(admin, 'Name').fill('day shift');
  await button(admin, 'Make the key').click();
  const signInLink = await field(admin, 'Sign-in link').inputValue();
  await button(admin, 'Done').click();

  const operator = await khop.open('/', { key: null });
  await operator.goto(signInLink);
  await shows(operator.getByRole('banner'), 'day shift · operator');
  await link(operator, 'Spring').waitFor();
  expect(await link(operator, /^(Keys|New campaign)$/).count()).toBe(0);
  await khop.visit(operator, `/campaigns/${id}/settings`);
  await shows(operator.getByRole('main'), 'This page needs an admin key');
  await reads(operator.getByRole('navigation', { name: 'Campaign' }), 'Live Users Learning Audit Import');
  await reads(connection(operator), 'Connected');

  khop.expectLogged(/status of 401/);
  await button(admin, 'Revoke day shift').click();
  await button(admin.getByRole('dialog'), 'Revoke').click();
  await shows(admin.getByRole('row', { name: 'day shift' }), 'Revoked');
  await shows(operator.getByRole('alert'), 'does not accept that key');
});

test('an auditor sees the campaign, and nothing that would change it', async () => {
  const { id } = await startCampaign(khop.api);
  await khop.api.invite({ id, users: ['hub'] });
  const { key } = await khop.api.createKey({ name: 'books', role: 'auditor' });
  const page = await khop.open(`/campaigns/${id}/live?record=hub`, { key });
  await shows(card(page, 'Waiting for outcomes'), 'hub');
  await shows(card(page, 'Latest changes'), 'Invited hub');
  await page.getByRole('img', { name: 'A drawing' }).waitFor();
  await reads(page.getByRole('navigation', { name: 'Campaign' }), 'Live Users Learning Audit');
  expect(await page.getByRole('main').getByRole('button').allInnerTexts()).toEqual(['+', '−', 'Fit']);
});

test('the API reference renders from this server alone', async () => {
  const page = await khop.open('/', { key: null });
  await page.goto(`${khop.url}/docs`);
  await shows(page.locator('#operations-Campaigns-invite'), 'Mark invitations as sent');
});
