import { expect, test } from '@jest/globals';
import { useConsole } from './console.js';
import {
  accessibilityFaults,
  button,
  card,
  connection,
  download,
  field,
  figure,
  file,
  hasRows,
  reads,
  shows,
  toast,
} from './page.js';
import { startCampaign } from './village.js';

const khop = useConsole();

test('a log with its own column names is put right step by step, and undone as one', async () => {
  khop.expectLogged(/status of 422/);
  const { id } = await startCampaign(khop.api);
  await khop.api.invite({ id, users: ['hub', 'x'] });
  const page = await khop.open(`/campaigns/${id}/import`);
  const rows = ['hub;;03.04.2025 09:00', 'a;hub;', 'a;hub;', 'new;a;', 'deep;new;', 'y;x;', 'b1;;'];
  await field(page, 'Outcomes file').setInputFiles(file('week.csv', `Spieler;Werber;Zeit\n${rows.join('\n')}\n`));
  await shows(page.getByRole('alert'), 'set “Player column” and “Brought by column”');
  await field(page, 'Player column').selectOption('Spieler');
  await field(page, 'Brought by column').selectOption('Werber');
  await field(page, 'Time column').selectOption('Zeit');

  await hasRows(page, 'Bad rows', ['“Order of dates” to “Day first”', 'no user "new"', 'no user "new"']);
  expect((await download(page, 'Download the bad rows')).trim().split('\n')).toHaveLength(4);
  expect(await accessibilityFaults(page)).toEqual([]);
  await button(page, 'Add new players and pairs').click();
  await field(page, 'Order of dates').selectOption('Day first');
  await field(page, 'Time zone').selectOption('Europe/Berlin');
  const rest = ['1 Joined past the last hop', '1 Repeat', '1 Walk-ins', '7 All rows'];
  await hasRows(page, 'Every row', ['3 New participants', '1 Hang on an invitation', ...rest]);
  expect(await accessibilityFaults(page)).toEqual([]);

  await button(page, 'Record as accepted: x').click();
  await hasRows(page, 'Every row', ['4 New participants', ...rest]);
  await button(page, 'Record these outcomes').click();
  await reads(figure(page, 'Revenue'), '32');
  expect((await khop.api.getStory({ id, user: 'hub' })).steps[1].occurredAt).toBe('2025-04-03T07:00:00.000Z');

  await button(toast(page), 'Undo').click();
  await reads(figure(page, 'Revenue'), '8');
  expect(await khop.api.getCampaign({ id })).toMatchObject({ version: 6 });
});

test('another file is read once, and without the columns that were picked for the one before', async () => {
  khop.expectLogged(/status of 422/);
  const { id } = await startCampaign(khop.api);
  await khop.api.invite({ id, users: ['hub'] });
  const page = await khop.open(`/campaigns/${id}/import`);
  // A socket that connects has the dry run repeated.
  await reads(connection(page), 'Connected');
  await field(page, 'Outcomes file').setInputFiles(file('week.csv', 'Spieler;referrer\n1;\n'));
  await page.getByRole('alert').waitFor();
  await field(page, 'Player column').selectOption('Spieler');
  await hasRows(page, 'Every row', ['1 Walk-ins', '1 All rows']);

  const uploads = [];
  page.on('request', (request) => request.url().endsWith('/outcomes/import') && uploads.push(request));
  await field(page, 'Outcomes file').setInputFiles(file('next.csv', 'player,referrer\nhub,\n'));
  await hasRows(page, 'Every row', ['1 New participants', '1 All rows']);
  expect(uploads).toHaveLength(1);
});

test('the answers that joins hang on are recorded with the file, and a story says why a join does not count', async () => {
  const { id } = await startCampaign(khop.api);
  await khop.api.invite({ id, users: ['hub', 'x'] });
  const text = 'player_id,referrer_id\na,hub\ny,x\n';
  await khop.api.importOutcomes({ id, outcomes: new File([text], 'log.csv') });
  const story = await khop.open(`/campaigns/${id}/story?user=y`);
  await shows(card(story, 'What happened'), 'the invitation of x is not answered');

  const page = await khop.open(`/campaigns/${id}/import`);
  await field(page, 'Outcomes file').setInputFiles(file('log.csv', text));
  await button(page, 'Accept all 2 with the file').click();
  await shows(card(page, 'Dry run'), 'Revenue 0 → 28');
  await button(page, 'Record these outcomes').click();
  await reads(figure(page, 'Revenue'), '28');
});

test('the recorder takes new players and pairs, and when it happened', async () => {
  khop.expectLogged(/status of 422/);
  const { id } = await startCampaign(khop.api);
  const page = await khop.open(`/campaigns/${id}/live?record=hub`, { timezoneId: 'Europe/Berlin' });
  await page.getByRole('option', { name: 'a', exact: true }).waitFor();
  await page.keyboard.type('newcomer');
  await page.keyboard.press('Shift+Enter');
  await page.keyboard.press('ArrowRight');
  await shows(page.getByRole('dialog'), 'To add a new player');
  await page.keyboard.type('z');
  await button(page, 'Add “z”, who joined through newcomer').click();
  await reads(field(page, 'In this game'), 'Hop 0: 1 Hop 1: 1 Hop 2: 1');
  await field(page, 'When, if not just now').fill('2025-03-14T09:30');
  await button(page, 'Save and complete').click();
  await reads(figure(page, 'Revenue'), '18');
  expect((await khop.api.listEvents({ id, order: 'desc', limit: 1 })).items[0].data).toMatchObject({
    added: { users: 1, edges: 2 },
    occurredAt: '2025-03-14T08:30:00.000Z',
  });
});
