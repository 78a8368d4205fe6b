import { expect, test } from '@jest/globals';
import iconv from 'iconv-lite';
import { PHONE, useConsole } from './console.js';
import { accessibilityFaults, button, card, eventually, field, file, hasRows, shows } from './page.js';

const khop = useConsole();

test('columns, statuses, attributes and the spelling are picked beside the preview', async () => {
  khop.expectLogged(/422/);
  const page = await khop.open('/networks/new');
  const preview = card(page, 'Preview');
  await field(page, 'Network file').setInputFiles(
    file('ties.csv', 'nr,wer,wen,status\n1,11,12,accepted\n2,12,13,blocked\n'),
  );
  await shows(preview, 'set “Source column” and “Target column”');
  await field(page, 'Source column').selectOption('wer');
  await field(page, 'Target column').selectOption('wen');
  await shows(preview, '3 users and 2 edges');
  await field(page, 'blocked (1)').uncheck();
  await shows(preview, '2 users and 1 edge');

  const users = 'steam_id,name,level,mail\n11,김민준,3,a@example.com\n12,이서연,40,b@example.com\n';
  await field(page, 'Users file (optional)').setInputFiles({
    ...file('people.csv', ''),
    buffer: iconv.encode(users, 'cp949'),
  });
  await shows(field(page, 'Users’ id column').locator('option:checked'), 'Automatic: steam_id');
  await page.getByRole('radio', { name: /gb18030/ }).check();
  await shows(preview, 'gb18030 · split by');
  await page.getByRole('radio', { name: /김민준/ }).check();
  await page.getByRole('checkbox', { name: /^level/ }).check();
  await hasRows(page, 'First users', ['level 3', 'level 40']);
  await shows(preview, '김민준');
  expect(await accessibilityFaults(page)).toEqual([]);

  await button(page, 'Store the network').click();
  await hasRows(page, 'Attributes', ['level numbers from 3 to 40']);
  expect((await khop.api.listNetworks()).items).toMatchObject([{ edgeCount: 1, attributes: [{ name: 'level' }] }]);
});

test('files that do not match are stored only after saying so', async () => {
  const page = await khop.open('/networks/new', PHONE);
  await field(page, 'Network file').setInputFiles(file('matrix.txt', '0 1 0\n1 0 1\n0 1 0\n'));
  await field(page, 'Users file (optional)').setInputFiles(file('people.csv', 'id,clan\n1,red\n2,red\n3,blue\n'));
  await shows(page.getByRole('alert'), 'shifted by one');
  const store = button(page, 'Store the network');
  expect(await store.isDisabled()).toBe(true);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(PHONE.viewport.width);
  await field(page, 'Store it all the same').check();
  await eventually(() => store.isEnabled(), true);
});
