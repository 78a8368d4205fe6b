import { expect, test } from '@jest/globals';
import { useConsole } from './console.js';
import { button, card, eventually, field, figure, file, hasRows, link, reads, shows, toast } from './page.js';
import { joined, startCampaign } from './village.js';

const khop = useConsole();

const lastEvent = async (id: string) => (await khop.api.listEvents({ id, order: 'desc', limit: 1 })).items[0];
const friendsOf = (page, user: string) => page.getByRole('listbox', { name: `Friends of ${user}`, exact: true });

test('a game is recorded by keyboard alone, and undone from its toast', async () => {
  const { id } = await startCampaign(khop.api);
  const page = await khop.open(`/campaigns/${id}`);
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await button(page, 'Invite hub').press('Enter');
  await button(page, 'Accepted: hub').press('Enter');

  await reads(friendsOf(page, 'hub'), 'a b c');
  await press('Enter', 'ArrowDown', 'Enter', 'ArrowRight');
  await reads(friendsOf(page, 'a'), 'a1 a2');
  await press('2', 'Enter', 'ArrowRight');
  await reads(friendsOf(page, 'b'), 'b1');
  await press('Enter');
  await reads(field(page, 'In this game'), 'Hop 0: 1 Hop 1: 2 Hop 2: 2');

  // Unticking b takes b1 along, and Escape does not throw the rest away.
  await press('ArrowLeft', 'ArrowLeft', 'b', 'Enter', 'Escape');
  await shows(page.getByRole('dialog'), 'Closing now loses 2 unsaved ticks');
  await press('Control+Enter');
  // The socket may bring the revenue before the reply closes the dialog and brings the toast.
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await reads(figure(page, 'Revenue'), '18');
  expect((await lastEvent(id)).data).toEqual({
    user: 'hub',
    accepted: true,
    edges: joined('hub a', 'a a2'),
    complete: true,
    salt: expect.any(String),
  });

  await button(toast(page), 'Undo').press('Enter');
  await reads(figure(page, 'Revenue'), '0');
  await button(page, 'Accepted: hub').waitFor();
  expect(await lastEvent(id)).toMatchObject({ type: 'event_retracted', data: { version: 3 } });
});

test('a game stays open, is completed, takes a late join, and is corrected with a reason', async () => {
  const { id } = await startCampaign(khop.api);
  await khop.api.invite({ id, users: ['hub'] });
  const page = await khop.open(`/campaigns/${id}/invitations`);
  await button(page, 'Accepted: hub').click();
  await page.getByRole('option', { name: 'a', exact: true }).click();
  await button(page, 'Save, more may join').click();
  await hasRows(page, 'Invitations', ['hub Game open']);
  await button(page, 'Complete: hub').click();
  await hasRows(page, 'Invitations', ['hub Accepted']);

  await button(page, 'Record joins: hub').click();
  await reads(friendsOf(page, 'hub'), 'b c a recorded as joined');
  await page.getByRole('option', { name: 'c', exact: true }).click();
  await button(page, 'Save and complete').click();
  await link(page, 'Participants').click();
  await hasRows(page, 'Participants', ['hub Hop 0', 'a Hop 1', 'c Hop 1']);

  khop.expectLogged(/status of 409/);
  await link(page, 'Audit').click();
  const undo = async (version: number) => {
    await button(page, `Undo event ${version}`).click();
    await field(page, 'Reason').fill('Wrong friend');
    await page.keyboard.press('Enter');
  };
  await undo(2);
  await shows(page.getByRole('alert'), 'Retract the answer, event 3, first');
  await button(page, 'Cancel').click();
  await undo(5);
  await hasRows(page, 'Events', ['Retracted event 5: Wrong friend', 'Retracted by 6', '4', '3', '2', '1']);
  expect(await khop.api.getCampaign({ id })).toMatchObject({ revenue: 14 });
});

test('a reason being typed outlasts the changes of other operators', async () => {
  const { id } = await startCampaign(khop.api);
  await khop.api.invite({ id, users: ['hub'] });
  const page = await khop.open(`/campaigns/${id}`);
  await button(page, 'Undo event 2').click();
  await field(page, 'Reason').fill('Never sent');
  for (const user of ['a', 'b', 'c', 'x']) await khop.api.invite({ id, users: [user] });
  await shows(card(page, 'Latest changes'), 'Invited x');
  await page.keyboard.press('Enter');
  await shows(card(page, 'Latest changes'), 'Retracted event 2: Never sent');
});

test('an expired invitation still takes its answer', async () => {
  const { id } = await startCampaign(khop.api, { answerWithinSeconds: 1, revenuePerHop: [8] });
  await khop.api.invite({ id, users: ['hub'] });
  const page = await khop.open(`/campaigns/${id}/invitations`);
  await hasRows(page, 'Invitations', ['hub Expired']);
  await button(page, 'Accepted: hub').click();
  await button(page, 'They accepted').click();
  await hasRows(page, 'Invitations', ['hub Accepted']);
});

test('of thousands of friends, a page is drawn, an exact id comes first, and a list can be pasted', async () => {
  const friendships = Array.from({ length: 3000 }, (_, index) => `hub f${2999 - index}`);
  const { id } = await startCampaign(khop.api, {}, friendships);
  const page = await khop.open(`/campaigns/${id}/live?record=hub`, {
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  await eventually(() => page.getByRole('option').count(), 100);
  await page.keyboard.type('f12');
  await page.keyboard.press('Enter');
  await page.evaluate(() => navigator.clipboard.writeText('f7\r\nf2500\r\nstranger\r\n'));
  await page.keyboard.press('ControlOrMeta+V');
  await shows(page.getByRole('dialog'), 'Ticked 2 friends. Not in this list, or recorded already: stranger.');
  await button(page, 'Save and complete').click();
  await page.getByRole('img', { name: 'A drawing of 500 users, of whom 4 take part' }).waitFor();
  expect((await lastEvent(id)).data).toMatchObject({ edges: joined('hub f12', 'hub f2500', 'hub f7') });
});

test('a file of outcomes is tried first, and recorded only when asked', async () => {
  khop.expectLogged(/status of 422/);
  const { id } = await startCampaign(khop.api);
  const page = await khop.open(`/campaigns/${id}/import`);
  await field(page, 'Outcomes file').setInputFiles(file('answers.csv', 'user,accepted\nhub,yes\nnobody,no\n'));
  await shows(page.getByRole('alert'), 'Line 3');
  await field(page, 'Outcomes file').setInputFiles(file('answers.csv', 'user,accepted\nhub,yes\ny,no\n'));
  await shows(card(page, 'Dry run'), '1 accepted, 1 rejected');
  await shows(card(page, 'Dry run'), 'Revenue 0 → 8');
  expect(await khop.api.getCampaign({ id })).toMatchObject({ version: 1 });

  await page.getByLabel('The games in this file are complete').check();
  await button(page, 'Record these outcomes').click();
  await reads(figure(page, 'Revenue'), '8');
  await shows(card(page, 'Waiting for outcomes'), 'Nothing is waiting');

  await button(toast(page), 'Undo').click();
  await shows(toast(page), 'Retracted 3 events');
  expect(await khop.api.getCampaign({ id })).toMatchObject({ version: 5, revenue: 0, invitationsSent: 0 });
});

test('one wrongly ticked friend is taken back from every report, and the others stay', async () => {
  const { id } = await startCampaign(khop.api);
  await khop.api.recordOutcome({ id, user: 'hub', accepted: true, edges: joined('hub a', 'hub b'), complete: true });
  await khop.api.recordOutcome({ id, edges: joined('b hub', 'a a1') });
  const page = await khop.open(`/campaigns/${id}/live?record=hub`);
  await friendsOf(page, 'hub').getByRole('option', { name: /^b / }).click();
  await button(page, 'Take it back').click();
  await reads(friendsOf(page, 'hub'), 'b c a recorded as joined');
  await reads(field(page, 'In this game'), 'Hop 0: 1 Hop 1: 1 Hop 2: 1');
  expect(await khop.api.getCampaign({ id })).toMatchObject({ revenue: 18 });
});
