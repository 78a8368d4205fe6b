import { expect, test } from '@jest/globals';
import { useConsole } from './console.js';
import { accessibilityFaults, button, card, download, field, file, link, shows, toast } from './page.js';
import { startCampaign } from './village.js';

const khop = useConsole();

test('a list is imported, a person erased, the record checked against a kept hash, and the campaign deleted', async () => {
  khop.expectLogged(/status of 422/);
  const { id } = await startCampaign(khop.api, {}, ['ann@x.org bo@x.org', 'bo@x.org cy@x.org']);
  await khop.api.recordOutcome({ id, user: 'cy@x.org', accepted: true });
  const { head } = await khop.api.verifyCampaign({ id });

  const page = await khop.open('/people');
  const adding = card(page, 'Add to the list');
  await field(adding, 'A mailing tool’s export').setInputFiles(file('out.csv', 'ID,Email\n1,bo@x.org\n2,new@x.org\n'));
  await shows(adding.getByRole('alert'), 'The ids could be in');
  await field(adding, 'Column of the ids').selectOption('Email');
  await shows(adding, 'Would put 2 users on the list');
  await button(adding, 'Add these').click();
  await button(page, 'Remove new@x.org').click();
  await shows(card(page, 'Changes to the list'), 'Removed new@x.org');
  expect((await khop.api.getRecommendations({ id, limit: 3 })).items).toMatchObject([{ user: 'ann@x.org' }]);

  await button(page, 'Erase a person').click();
  await field(page, 'User id').fill('cy@x.org');
  await button(page.getByRole('dialog'), 'Erase').click();
  await shows(card(page, 'Erasures'), 'Erased from 1 network, 1 campaign and 1 event.');
  expect(await accessibilityFaults(page)).toEqual([]);
  const ledger = await download(page, 'Download the ledger');
  await field(page, 'A ledger to repeat').setInputFiles(file('erasures.json', ledger));
  await button(page, 'Repeat these erasures').click();
  await shows(toast(page), 'Repeated 1 erasure');

  const own = await khop.open(`/campaigns/${id}/exclusions`);
  await field(own, 'Or paste a list').fill('ann@x.org, stranger@x.org');
  await shows(card(own, 'Exclude users'), "Not in this campaign's network: stranger@x.org");
  await button(own, 'Exclude these').click();
  await link(own, 'ann@x.org').waitFor();

  const audit = await khop.open(`/campaigns/${id}/verify`);
  for (const [kept, verdict] of [
    ['0'.repeat(64), 'No event has the kept hash'],
    [head, 'The kept hash is that of event 2. Event 3 records an erasure, which rewrote event 2.'],
  ]) {
    await field(audit, 'A hash that you kept').fill(kept);
    await button(audit, 'Verify the record').click();
    await shows(card(audit, 'Verify'), verdict);
  }

  await Promise.all([own.close(), audit.close()]);
  await khop.api.updateCampaign({ id, status: 'closed' });
  const settings = await khop.open(`/campaigns/${id}/settings`);
  await button(settings, 'Delete the campaign').click();
  // The page reads the campaign again when its socket connects, which may be only now.
  khop.expectLogged(/status of 404/);
  await button(settings.getByRole('dialog'), 'Delete').click();
  await shows(card(settings, 'Deleted campaigns'), 'admin');
  expect(settings.url()).toBe(`${khop.url}/#/campaigns`);
});
