import { expect, test } from '@jest/globals';
import { useConsole } from './console.js';
import { button, card, download, eventually, field, file, group, hasRows, link, reads, shows, toast } from './page.js';
import { FRIENDSHIPS, startCampaign } from './village.js';

const khop = useConsole();

test('a network is read again with other options, stored, searched, exported and deleted', async () => {
  khop.expectLogged(/status of 422/);
  const page = await khop.open('/networks/new');
  await field(page, 'Network file').setInputFiles(file('empty.csv', ''));
  await shows(page.getByRole('alert'), 'empty.csv');
  await field(page, 'Network file').setInputFiles(file('pairs.csv', 'source,target\n1,2\n2,3\n'));
  await field(page, 'Users file (optional)').setInputFiles(file('users.csv', 'id,acceptance,label\n2,0.9,Middle\n'));
  await shows(card(page, 'Preview'), 'users.csv');
  await field(page, 'Chance to join a friend').fill('0.25');
  await field(page, 'Source column').selectOption('target');
  await field(page, 'Target column').selectOption('source');
  await shows(card(page, 'Preview'), 'target → source');
  await field(page, 'Name').fill('Chain');
  await button(page, 'Store the network').click();

  await field(page, 'Search the users').fill('midd');
  await hasRows(page, 'Users', ['2 Middle 2 90%']);
  expect((await download(page, 'Export the edges')).match(/,0\.25/g)).toHaveLength(2);
  await button(page, 'Delete the network').click();
  await button(page.getByRole('dialog'), 'Delete').click();
  await shows(page.getByRole('main'), 'No networks yet');
});

test('a campaign is renamed, paused, closed and reopened, and passes over an excluded user', async () => {
  const { id } = await startCampaign(khop.api);
  const page = await khop.open(`/campaigns/${id}/settings`);
  await field(page, 'Name').fill('Summer');
  await field(page, 'Budget').fill('9');
  await button(page, 'Save').click();
  await reads(page.getByRole('heading', { level: 1 }), 'Summer');
  await button(page, 'Pause').click();
  await link(page, 'Live').click();
  await shows(card(page, 'Invite next'), 'The campaign is not active');
  await link(page, 'Open the settings').click();
  await button(page, 'Close the campaign').click();
  await page.getByRole('dialog').getByText('Close', { exact: true }).click();
  await button(page, 'Reopen').click();
  await button(page, 'Pause').waitFor();
  expect(await khop.api.getCampaign({ id })).toMatchObject({ name: 'Summer', budget: 9, status: 'active', version: 5 });

  await khop.visit(page, `/campaigns/${id}/exclusions`);
  await field(page, 'Or paste a list').fill('hub\nx\n');
  await button(page, 'Exclude these').click();
  await button(page, 'Remove x').click();
  await hasRows(page, 'Excluded users', ['hub']);
  await link(page, 'Live').click();
  await reads(group(page, 'Best choice').getByRole('link'), 'a');
});

test("an audience is chosen by attributes and earlier campaigns, and a user's attributes are shown", async () => {
  const users = [
    { id: 'hub', attributes: { age: 15, vip: true } },
    { id: 'a', attributes: { age: 30, vip: false } },
    { id: 'b', attributes: { age: 30, vip: true } },
    { id: 'z', attributes: { age: 41, vip: true } },
  ];
  const earlier = await startCampaign(khop.api, { name: 'Winter' }, FRIENDSHIPS, users);
  await khop.api.invite({ id: earlier.id, users: ['b'] });
  const { id } = await startCampaign(khop.api, { networkId: earlier.networkId });
  const page = await khop.open(`/campaigns/${id}/settings`);
  await button(page, 'Add a condition').click();
  await field(group(page, 'Condition 1'), 'Value').fill('18');
  await button(page, 'Add a condition').click();
  await field(group(page, 'Condition 2'), 'Attribute').selectOption('vip');
  await field(group(page, 'Condition 2'), 'Yes').check();
  await field(card(page, 'Audience'), 'Winter').check();
  await button(page, 'Save the audience').click();
  await shows(toast(page), 'age is at least 18, and vip is true');
  await link(page, 'Live').click();
  await reads(group(page, 'Best choice').getByRole('link'), 'z');

  await field(page, 'Find any user').fill('z');
  await page.getByRole('option', { name: /^z / }).click();
  await shows(page.getByRole('dialog'), 'age 41 vip Yes');
});

test('the rest of a campaign is simulated, plotted and compared at any budget', async () => {
  const { id } = await startCampaign(khop.api);
  await khop.api.recordOutcome({ id, user: 'y', accepted: true, complete: true });
  const page = await khop.open(`/campaigns/${id}`);
  await link(page, 'Simulate the rest').click();
  await field(page, 'Runs').fill('10');
  await page.getByRole('checkbox', { name: /^Refined/ }).uncheck();
  await page.getByRole('checkbox', { name: /^Friends × acceptance/ }).uncheck();
  await button(page, 'Run the simulation').click();
  await card(page, 'After 4 invitations').waitFor();
  await shows(card(page, 'Revenue by budget'), 'from the 8 earned already');
  await eventually(() => card(page, 'Revenue by budget').locator('polyline').count(), 2);

  await field(page, 'What an invitation costs you').fill('1000');
  await shows(field(page, 'Best budget'), 'Algorithm 2: no invitation pays');
  await field(page, 'What an invitation costs you').fill('0.01');
  await shows(field(page, 'Best budget'), 'Algorithm 2: 4 invitations or more');

  const [{ id: simulationId }] = (await khop.api.listSimulations({ campaignId: id })).items;
  const { results } = await khop.api.getSimulation({ id: simulationId });
  const mean = results[0].curve[1].mean.toLocaleString('en-US', { maximumFractionDigits: 1 });
  await field(page, 'Budget').fill('2');
  await shows(card(page, 'After 2 invitations'), `Algorithm 2 ${mean} ±`);
  expect((await download(page, 'Export CSV')).trim().split('\n')).toHaveLength(1 + 2 * 5);
  await field(page, 'Budget').fill('0');
  await shows(card(page, 'Once what is in flight has landed'), 'Algorithm 2 8 ± 0');
});

test('a simulation with more budget than users ends, and a long one can be cancelled', async () => {
  const { networkId } = await startCampaign(khop.api);
  const page = await khop.open(`/planning/new?network=${networkId}`);
  await field(page, 'Runs').fill('1');
  await button(page, 'Run the simulation').click();
  await hasRows(page, 'Strategies compared', ['±', '±', '±', '±']);

  const { id } = await khop.api.createSampleNetwork({ userCount: 5000 });
  await khop.visit(page, `/planning/new?network=${id}`);
  await field(page, 'Runs').fill('5000');
  await page.getByRole('checkbox', { name: /^Monte Carlo/ }).check();
  await button(page, 'Run the simulation').click();
  await page.getByRole('progressbar').waitFor();
  await button(page, 'Cancel the simulation').click();
  await shows(page.getByRole('main'), 'It was cancelled');
  await link(page, 'Planning').click();
  await shows(page.getByRole('row', { name: 'Sample network' }), 'Cancelled');
});

test('an address that names nothing says so', async () => {
  khop.expectLogged(/status of 404/);
  const page = await khop.open('/nowhere');
  await shows(page.getByRole('main'), 'There is no such page');
  await khop.visit(page, `/campaigns/${crypto.randomUUID()}`);
  await shows(page.getByRole('alert'), 'There is no campaign');
});
