import { beforeAll, expect, test } from '@jest/globals';
import { until } from '../../scripts/lib/khop.mjs';
import { PHONE, useConsole } from './console.js';
import { accessibilityFaults, button, eventually, figure, reads, shows } from './page.js';
import { joined, startCampaign } from './village.js';

const khop = useConsole();
const LONG = 'an_id_without_any_space'.repeat(8);
/** Each view, and a text that it shows once it has loaded. */
let views: [route: string, text: string][];

beforeAll(async () => {
  const { api } = khop;
  const friendships = [`${LONG} a`, `${LONG} b`, 'a a1', 'x y', 'y z', `z ${LONG}2`];
  const { id, networkId } = await startCampaign(api, { name: LONG, budget: 9 }, friendships);
  await api.recordOutcome({ id, user: LONG, accepted: true, edges: joined(`${LONG} a`, 'a a1') });
  await api.invite({ id, users: ['y'] });
  await api.exclude({ id, users: ['x'], excluded: true });
  const next = await api.createNetwork({ name: LONG, edges: [{ source: 'a', target: 'b' }] });
  const simulation = await api.createSimulation({ campaignId: id, runs: 3 });
  await until(async () => (await api.getSimulation({ id: simulation.id })).status === 'done');

  const inCampaign = Object.entries({
    live: 'expected revenue',
    invitations: 'Game open',
    'wave?size=4': 'Already at hop',
    learning: 'Learn from the outcomes',
    days: 'Revenue so far',
    participants: 'a1',
    exclusions: 'Remove',
    history: 'Invited y',
    replay: 'All 8 users',
    'story?user=a1': 'Joined at hop 2',
    decisions: 'Pending',
    revenue: 'Too few to tell',
    verify: 'Export CSV',
    import: 'Outcomes file',
    [`settings?network=${next.id}`]: 'Move the campaign',
    [`live?record=${LONG}`]: 'recorded as joined',
  });
  views = [
    ...Object.entries({
      '/campaigns': '2 of 9',
      '/campaigns/new': 'Start the campaign',
      '/networks': 'Village',
      '/networks/new': 'No file yet',
      [`/networks/${networkId}`]: 'Export the edges',
      '/planning': 'Done',
      '/planning/new': 'Run the simulation',
      [`/planning/${simulation.id}`]: 'Revenue by budget',
      '/people': 'Erase',
      '/keys': 'Yours',
    }),
    ...inCampaign.map(([view, text]): [string, string] => [`/campaigns/${id}/${view}`, text]),
  ];
});

test.each([
  ['on a phone', PHONE],
  ['on a desktop in the dark', { colorScheme: 'dark' as const }],
])('%s, every view fits its width, and has contrast and labels', async (_name, options) => {
  const page = await khop.open('/', options);
  const { width } = page.viewportSize();
  for (const [route, text] of views) {
    await khop.visit(page, route);
    await shows(page.getByRole('main'), text);
    await eventually(() => page.locator('.loading').count(), 0);
    const overflow = Math.max(0, (await page.evaluate(() => document.documentElement.scrollWidth)) - width);
    expect({ route, overflow, faults: await accessibilityFaults(page) }).toEqual({ route, overflow: 0, faults: [] });
  }
});

test('a game is recorded by touch', async () => {
  const { id } = await startCampaign(khop.api);
  const page = await khop.open(`/campaigns/${id}`, PHONE);
  await button(page, 'Invite hub').tap();
  await button(page, 'Accepted: hub').tap();
  await page.getByRole('option', { name: 'b' }).tap();
  await button(page, 'Save and complete').tap();
  await reads(figure(page, 'Revenue'), '14');
});

test('the drawing holds still, takes the colours of the hops, and leads to its users', async () => {
  const { id } = await startCampaign(khop.api);
  await khop.api.recordOutcome({ id, user: 'hub', accepted: true });
  const page = await khop.open(`/campaigns/${id}`);
  const canvas = page.getByRole('img', { name: 'A drawing' });
  const middleOf = (colour: number[]) =>
    canvas.evaluate((element: HTMLCanvasElement, colour) => {
      const { data, width } = element.getContext('2d').getImageData(0, 0, element.width, element.height);
      const pixels = [];
      for (let at = 0; at < data.length; at += 4)
        if ([...colour, 255].every((value, channel) => data[at + channel] === value)) pixels.push(at / 4);
      const mean = (of) => Math.round(pixels.reduce((sum, pixel) => sum + of(pixel), 0) / pixels.length);
      return pixels.length > 0 && { x: mean((pixel) => pixel % width), y: mean((pixel) => Math.floor(pixel / width)) };
    }, colour);
  const [hop0, hop1] = [
    [0xc2, 0x25, 0x5c],
    [0xf5, 0x9f, 0x00],
  ];
  khop.expectLogged(/willReadFrequently/);

  const hub = await until(() => middleOf(hop0));
  expect(await middleOf(hop1)).toBe(false);
  await khop.api.recordOutcome({ id, edges: joined('hub c') });
  const position = await until(() => middleOf(hop1));
  expect(await middleOf(hop0)).toEqual({ x: expect.closeTo(hub.x, -0.5), y: expect.closeTo(hub.y, -0.5) });
  await canvas.click({ position });
  await shows(page.getByRole('dialog', { name: 'c' }), 'Hop 1, earning 6');
});
