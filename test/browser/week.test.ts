// A promoter's week: a wave goes out, the game's log comes back, and the friend graph moves on.
import { expect, test } from '@jest/globals';
import { useConsole } from './console.js';
import {
  button,
  card,
  download,
  eventually,
  field,
  figure,
  file,
  group,
  hasRows,
  link,
  reads,
  shows,
  toast,
} from './page.js';
import { FRIENDSHIPS, startCampaign } from './village.js';

const khop = useConsole();
const CLIPBOARD = { permissions: ['clipboard-read', 'clipboard-write'] };
const clipboardOf = (page) => page.evaluate(() => navigator.clipboard.readText());

const LOG = `player_id,joined_at,referrer_id
a1,2025-03-04 09:00,a
hub,2025-03-03 10:00,
a,2025-03-03 11:00,hub
a,2025-03-03 11:00,hub
nina,2025-03-04 12:00,hub
omar,2025-03-05 12:00,nina
pia,2025-03-05 13:00,omar
walt,2025-03-05 14:00,
x,2025-03-05 23:30,y
`;

test('a wave is sent and downloaded, its raw log is accounted for, and the campaign moves to the next network', async () => {
  const users = [
    { id: 'hub', label: 'Hana Ube' },
    { id: 'y', label: 'Yusuf, Jr.' },
  ];
  const { id } = await startCampaign(khop.api, { answerWithinSeconds: 3 * 86_400 }, FRIENDSHIPS, users);
  const page = await khop.open(`/campaigns/${id}`, { ...CLIPBOARD, timezoneId: 'UTC' });

  await field(page, 'Size of the wave').fill('3');
  await button(page, 'Preview a wave').click();
  await hasRows(page, 'The wave', ['hub Hana Ube', 'y Yusuf, Jr.', 'a 50%']);
  await field(page, 'Keep a').uncheck();
  expect((await download(page, 'Download CSV')).match(/^\w+/gm)).toEqual(['user', 'hub', 'y']);
  expect(await khop.api.getCampaign({ id })).toMatchObject({ invitationsSent: 0 });
  await button(page, 'Invite 2 users').click();
  await shows(toast(page), 'Invited hub (Hana Ube), y (Yusuf, Jr.)');
  await card(page, 'Wave 2').waitFor();
  expect((await download(page, 'Download CSV')).split('\r\n')).toEqual([
    expect.stringMatching(/^user,label,/),
    expect.stringMatching(/^hub,Hana Ube,pending,/),
    expect.stringMatching(/^y,"Yusuf, Jr.",pending,/),
    '',
  ]);
  await button(page, 'Copy').click();
  await shows(toast(page), 'Copied 2 users');
  expect(await clipboardOf(page)).toMatch(/^hub\tHana Ube\r?\ny\t"Yusuf, Jr."\r?\n$/);
  await link(page, 'Live').click();
  await shows(card(page, 'Waiting for outcomes'), 'hub Hana Ube Pending · expires in 3 days');

  // The log has players whom the network lacks, so at first it is refused.
  khop.expectLogged(/status of 422/);
  await link(page, 'Import').click();
  await field(page, 'Outcomes file').setInputFiles(file('joins.csv', LOG));
  await shows(card(page, 'Dry run'), 'nina');
  await field(page, 'New players and pairs').selectOption('add');
  const [pastLastHop, repeat, walkIn] = ['1 Joined past the last hop', '1 Repeat', '1 Walk-ins'];
  await hasRows(page, 'Every row', ['5 New participants', '1 Hang on', pastLastHop, repeat, walkIn, '9 All rows']);
  await button(page, 'Record as accepted: y').click();
  await hasRows(page, 'Every row', ['6 New participants', pastLastHop, repeat, walkIn, '9 All rows']);
  await button(page, 'Record these outcomes').click();
  await link(page, 'Live').click();
  await reads(figure(page, 'Revenue'), '42');
  await shows(group(page, 'Participants'), 'Hop 0: 2 Hop 1: 3 Hop 2: 2');

  await field(page, 'Find any user').fill('nin');
  await page.getByRole('option', { name: /^nina / }).click();
  await shows(page.getByRole('dialog', { name: 'nina' }), 'the campaign added them');
  await shows(page.getByRole('dialog', { name: 'nina' }), 'Joined through hub Hana Ube');
  await page.keyboard.press('Escape');
  await button(page, 'Complete games that are open').click();
  await button(page.getByRole('dialog'), 'Complete games').click();
  await shows(card(page, 'Waiting for outcomes'), 'Nothing is waiting');

  await link(page, 'Audit').click();
  await shows(page.getByRole('table', { name: 'Events' }), '3 Mar 2025, 10:00:00');
  expect(await download(page, 'Export for a spreadsheet')).toMatch(
    /2025-03-04T12:00:00.000Z,admin,joined,hub,Hana Ube,nina,.*joins\.csv/,
  );
  await link(page, 'By day').click();
  await hasRows(page, 'Revenue by day', ['3 Mar 2025 2 14 14', '4 Mar 2025 2 10 24', '5 Mar 2025 3 18 42']);
  await field(page, 'Time zone').selectOption('Europe/Berlin');
  await hasRows(page, 'Revenue by day', ['3 Mar', '4 Mar', '5 Mar 2025 1 4 28', '6 Mar 2025 2 14 42']);
  expect(await download(page, 'Download CSV')).toContain('2025-03-06,2,14,7,42');

  // Next week z has left, and nina is in the graph with many friends.
  const next = [
    ...FRIENDSHIPS.filter((pair) => pair !== 'y z'),
    'hub nina',
    ...[1, 2, 3, 4, 5, 6].map((n) => `nina n${n}`),
  ];
  await khop.visit(page, '/networks/new');
  await field(page, 'Network file').setInputFiles(file('week 2.txt', next.join('\n')));
  await field(page, 'Name').fill('Week 2');
  await button(page, 'Store the network').click();
  await link(page, 'Start a campaign').waitFor();
  await khop.visit(page, `/campaigns/${id}/settings`);
  await field(page, 'Next network').selectOption({ index: 1 });
  await hasRows(page, 'What changes', ['Users 9 7 1', 'Edges 7 7 1']);
  await shows(card(page, 'Move to another network'), 'as its own additions: 2 users and 2 joined edges');
  await button(page, 'Move the campaign').click();
  await link(page, 'Week 2').waitFor();
  await link(page, 'Live').click();
  await reads(figure(page, 'Revenue'), '42');
  await shows(group(page, 'Best choice'), 'nina +');
  await shows(group(page, 'Best choice'), 'Already takes part, at hop 1');
  expect(await khop.api.verifyCampaign({ id })).toMatchObject({ ok: true });
});

test('with hundreds in flight the Live page is one screen, and many are searched for and answered at once', async () => {
  const network = await khop.api.createSampleNetwork({ userCount: 1000 });
  const { id } = await khop.api.createCampaign({
    networkId: network.id,
    name: 'Big',
    budget: 400,
    revenuePerHop: [8, 6, 4],
  });
  const { items } = await khop.api.listNetworkUsers({ id: network.id, limit: 300 });
  await khop.api.invite({ id, users: items.map((user) => user.id) });
  const page = await khop.open(`/campaigns/${id}`, CLIPBOARD);
  const waiting = card(page, 'Waiting for outcomes');
  await shows(waiting, 'Pending (300)');
  await eventually(() => page.locator('.loading').count(), 0);
  expect(await page.evaluate(() => document.documentElement.scrollHeight - innerHeight)).toBe(0);

  const matches = items.filter((user) => user.id.includes('otter')).map((user) => user.id);
  const withStatus = async (status) =>
    (await khop.api.listInvitations({ id, status, limit: 300 })).items.map(({ user }) => user);
  await field(page, 'Search those waiting').fill('OTTER');
  await field(page, 'Select all that match').check();
  await button(group(page, 'Selected'), 'Copy').click();
  await eventually(async () => (await clipboardOf(page)).match(/^[^\t\r\n]+/gm), matches);
  await button(page, `Record ${matches.length} invitations as accepted`).click();
  await button(page.getByRole('dialog'), 'Accepted').click();
  await shows(waiting, `${matches.length} open games`);
  expect(await withStatus('accepted')).toEqual(matches);

  await field(page, 'Search those waiting').fill('');
  await field(page, 'Select all that match').check();
  await button(page, `Record ${300 - matches.length} invitations as rejected`).click();
  await button(page.getByRole('dialog'), 'Rejected').click();
  await shows(waiting, 'Pending (0)');
  await button(toast(page), 'Undo').click();
  await shows(waiting, `Pending (${300 - matches.length})`);

  await field(page, 'Waiting for').selectOption('accepted');
  for (const user of matches.slice(0, 2)) await field(page, `Select ${user}`).check();
  await button(page, 'Complete 2 games').click();
  await button(page.getByRole('dialog'), 'Complete').click();
  await shows(waiting, `Open games (${matches.length - 2})`);
});

test('a wave holds still while the campaign changes, and those dropped can be kept out of the next', async () => {
  khop.expectLogged(/status of 409/);
  const { id } = await startCampaign(khop.api);
  const page = await khop.open(`/campaigns/${id}/wave?size=2`);
  await hasRows(page, 'The wave', ['hub', 'a 50%']);
  await khop.api.invite({ id, users: ['a'] });
  await shows(card(page, 'Next wave'), 'The campaign has changed');
  await button(page, 'Invite 2 users').click();
  await shows(page.getByRole('alert'), '"a"');
  await button(page, 'Work it out again').click();
  await hasRows(page, 'The wave', ['hub', 'y 50%']);
  await field(page, 'Keep hub').uncheck();
  await page.getByRole('checkbox', { name: /do-not-contact/ }).check();
  await button(page, 'Invite 1 user').click();
  await hasRows(page, 'Invitations', ['y Pending']);
  expect((await khop.api.listExclusions({ id })).items).toMatchObject([{ user: 'hub' }]);
});

test('ids that a table could misread are answered in bulk as they are', async () => {
  const ids = ['"q", r', ' padded ', '-', '0', 'NULL', '#7', '+49', "'=1", 'user'];
  const { id } = await startCampaign(
    khop.api,
    { budget: 9 },
    FRIENDSHIPS,
    ids.map((user) => ({ id: user })),
  );
  await khop.api.invite({ id, users: ids });
  const page = await khop.open(`/campaigns/${id}`);
  await field(page, 'Select all that match').check();
  await button(page, 'Record 9 invitations as rejected').click();
  await button(page.getByRole('dialog'), 'Rejected').click();
  await shows(toast(page), 'Recorded 9 invitations as rejected');
  expect((await khop.api.listInvitations({ id, status: 'rejected' })).items.map(({ user }) => user)).toEqual(ids);
});
