import { expect, test } from '@jest/globals';
import { useConsole } from './console.js';
import { button, card, connection, download, field, figure, group, hasRows, link, reads, shows } from './page.js';

const khop = useConsole();
const MARKUP = '<img src=x onerror=alert(1)>';
const EDGES = ['from,to', `${MARKUP},a`, `${MARKUP},b`, `${MARKUP},c`, 'a,a1', 'b,b1', 'c,c1', 'x,y', 'y,y'].join('\n');

test('a campaign goes from a dropped file to an export, in two browsers and across a restart', async () => {
  const admin = await khop.open();
  await link(admin, 'Add a network').click();
  const dataTransfer = await admin.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], 'friends.csv'));
    return transfer;
  }, EDGES);
  await admin.getByText('Network file').dispatchEvent('drop', { dataTransfer });
  await shows(card(admin, 'Preview'), '9 users and 7 edges');
  await shows(card(admin, 'Preview'), 'from → source');
  await shows(field(admin, 'Warnings'), 'Set “Chance to join a friend” for another.');
  expect((await khop.api.listNetworks()).items).toEqual([]);

  await button(admin, 'Store the network').click();
  await link(admin, 'Start a campaign').click();
  await field(admin, 'Name').fill('Spring');
  await field(admin, 'Budget').fill('3');
  // Learning is offered, as the file gave no probabilities. This campaign goes without it.
  await admin.getByRole('checkbox', { name: 'Learn from the outcomes', checked: true }).click();
  await button(admin, 'Start the campaign').click();
  await shows(group(admin, 'Best choice'), `${MARKUP} +10 expected revenue`);
  await shows(group(admin, 'Best choice'), 'They accept with a chance of 50%');

  const { key } = await khop.api.createKey({ name: 'night shift', role: 'operator' });
  const operator = await khop.open('/', { key, browser: 1 });
  await link(operator, 'Spring').click();
  await reads(connection(operator), 'Connected');

  // One invites; the other sees it, and records what came of it.
  await button(admin, `Invite ${MARKUP}`).click();
  await button(operator, `Accepted: ${MARKUP}`).click();
  await operator.getByRole('option', { name: 'a', exact: true }).click();
  await operator.getByRole('option', { name: 'b', exact: true }).click();
  await button(operator.getByRole('dialog'), 'a').click();
  await operator.getByRole('option', { name: 'a1' }).click();
  await button(operator, 'Save and complete').click();
  await reads(figure(admin, 'Revenue'), '24');
  await shows(group(admin, 'Participants'), 'Hop 0: 1 Hop 1: 2 Hop 2: 1');
  await shows(card(admin, 'Waiting for outcomes'), 'Nothing is waiting');
  await admin.getByRole('img', { name: 'A drawing of 9 users, of whom 4 take part' }).waitFor();

  // The admin's browser stays away for longer than the server, and must catch up on what it missed.
  khop.expectLogged(/ERR_(CONNECTION_\w+|INTERNET_DISCONNECTED|EMPTY_RESPONSE)|WebSocket (connection|is closed)|503/);
  await khop.stop();
  for (const page of [admin, operator]) await reads(connection(page), 'Reconnecting…');
  await shows(admin.getByRole('main'), 'The connection to khop is lost');
  await admin.context().setOffline(true);
  await khop.start();
  await reads(connection(operator), 'Connected');
  await field(operator, 'Find any user').fill('x');
  await operator.getByRole('option', { name: /^x / }).click();
  await button(operator.getByRole('dialog'), 'Invite').click();
  await reads(figure(operator, 'Invitations left'), '1');
  await admin.context().setOffline(false);
  await reads(connection(admin), 'Connected');
  await button(admin, 'Rejected: x').click();
  await shows(card(operator, 'Latest changes'), 'x rejected the invitation');

  await link(admin, 'Audit').click();
  await hasRows(admin, 'Events', ['x rejected', 'Invited x', `${MARKUP} accepted`, `Invited ${MARKUP}`, 'Started']);
  await field(admin, 'Actor').fill('night shift');
  await hasRows(admin, 'Events', ['Invited x', `${MARKUP} accepted`]);
  await field(admin, 'Kind').selectOption('Outcomes');
  await admin.reload();
  await hasRows(admin, 'Events', [`${MARKUP} accepted`]);
  expect(JSON.parse(await download(admin, 'Export NDJSON'))).toMatchObject({ version: 3, actor: 'night shift' });

  await link(admin, 'Replay').click();
  await reads(figure(admin, 'Revenue'), '24');
  await field(admin, 'Version').fill('2');
  await reads(figure(admin, 'Revenue'), '0');
  await shows(card(admin, 'Version 2 of 5'), `Invited ${MARKUP}`);
  await admin.getByRole('img', { name: 'of whom 0 take part' }).waitFor();
  await admin.waitForURL(/replay\?version=2$/);

  await link(admin, 'Story').click();
  await field(admin, 'Find a user').fill('a1');
  await admin.getByRole('option', { name: 'a1' }).waitFor();
  await admin.keyboard.press('Enter');
  await shows(card(admin, 'What happened'), `Joined at hop 2 in the game of ${MARKUP}, through a`);
  await link(admin, MARKUP).click();
  await shows(card(admin, MARKUP), 'Hop 0, earning 8');

  await link(admin, 'Decisions').click();
  await hasRows(admin, 'Decisions', [`${MARKUP} 2 admin Followed Accepted a guess: 10 24`, 'x 4 night shift']);
  await link(admin, 'Revenue').click();
  await hasRows(admin, 'Revenue by hop', ['Hop 0 1 8', 'Hop 1 2 12', 'Hop 2 1 4']);
  await hasRows(admin, 'Revenue by game', [`${MARKUP} 2 1 24`]);
  await shows(card(admin, 'Calibration'), '50% of 2 invitations');

  await link(admin, 'Verify and export').click();
  await button(admin, 'Verify the record').click();
  await shows(card(admin, 'Verify'), 'The record is intact: 5 events checked.');
  const head = await card(admin, 'Verify').locator('code').innerText();
  const csv = (await download(admin, 'Export CSV')).trim().split('\n');
  expect(csv).toHaveLength(1 + 5);
  expect(csv[2]).toContain(MARKUP);
  expect(csv[5]).toContain(head);
});
