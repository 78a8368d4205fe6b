import { expect, test } from '@jest/globals';
import { TestService } from '../support/service.js';
import { PHONE, useConsole } from './console.js';
import { accessibilityFaults, button, card, eventually, field, hasRows, link, shows } from './page.js';

// In this process, so that no pause of the browser's brings a refit in the middle of a wave.
const khop = useConsole({}, async (env) => {
  const server = await new TestService(env).start();
  server.service.core.refits.quietMs = 600_000;
  return server;
});
const learnBox = (page) => page.getByRole('checkbox', { name: /^Learn from the outcomes/ });

test('the sample learns, says what it found, and is compared with other ways to invite', async () => {
  const page = await khop.open();
  await button(page, 'Watch one learn').click();
  await shows(card(page, 'Who says yes'), 'Friends with the same “platform” join each other about');
  await shows(card(page, /^Accepting an invitation/), 'going by 80 answers');
  await button(page, 'Compare').click();
  await hasRows(page, 'Earned and simulated', ['This campaign', ' to ', 'Random']);
  await shows(card(page, 'Was it worth it?'), 'simulated on what the campaign has learned');
  expect(await accessibilityFaults(page)).toEqual([]);

  const phone = await khop.open(new URL(page.url()).hash.slice(1), PHONE);
  await shows(card(phone, 'Was it worth it?'), 'This campaign');
  expect(await phone.evaluate('document.documentElement.scrollWidth')).toBe(PHONE.viewport.width);
});

test('learning is ticked for a network without probabilities, whose first forecast is called a guess', async () => {
  const edges = [{ source: 'a', target: 'b' }];
  const bare = await khop.api.createNetwork({ name: 'bare', edges });
  const given = await khop.api.createNetwork({ name: 'given', edges, defaultAcceptance: 0.3, defaultProbability: 0.1 });
  const past = await khop.api.createCampaign({ networkId: bare.id, name: 'Past', budget: 1, revenuePerHop: [1] });
  await khop.api.recordOutcome({ id: past.id, user: 'a', accepted: false });

  const page = await khop.open('/campaigns/new');
  await field(page, 'Network').selectOption(given.id);
  await eventually(() => learnBox(page).isChecked(), false);
  await field(page, 'Network').selectOption(bare.id);
  await eventually(() => learnBox(page).isChecked(), true);
  await field(page, 'Name').fill('Next');
  await button(page, 'Start the campaign').click();
  await page.getByText('The forecast is a guess').waitFor();
  await button(page, 'Invite a').click();
  await page.getByText(/when sent\. That was a guess\./).waitFor();

  await link(page, 'Learning').click();
  await shows(card(page, /^Accepting an invitation/), 'Nothing is known of who accepts');
  await field(page, 'Past').check();
  await button(page, 'Save').click();
  await shows(card(page, /^Accepting an invitation/), 'Little is known yet of who accepts: only 1 answer');
  await learnBox(page).uncheck();
  await button(page, 'Save').click();
  await page.getByText('This campaign does not learn').waitFor();
});
