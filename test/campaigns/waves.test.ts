// Campaigns as they really go: many invitations at once, silence, lateness and mistakes.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { edges, ok, range, refused, until, useService } from '../support/service.js';

const service = useService();
const { api } = service;

const spokes = (hub, prefix, count) =>
  range(1, count)
    .map((friend) => `${hub}-${prefix}${friend}`)
    .join(' ');
const statusOf = async (campaign, user) =>
  (await campaign.items('/invitations')).find((item) => item.user === user).status;

test.each(['algorithm2', 'refined', 'monte-carlo'])(
  '%s: of two hubs that share their friends, a list of two has one, and then a third hub',
  async (strategy) => {
    const network = await api.network(
      [spokes('one', 's', 20), spokes('two', 's', 20), spokes('third', 't', 15)].join(' '),
      {
        defaultAcceptance: 0.9,
        defaultProbability: 0.8,
      },
    );
    const campaign = await api.campaign(network, { revenuePerHop: [8, 6], strategy });
    expect((await campaign.items('/gains', { limit: 2 })).map(({ user }) => user).sort()).toEqual(['one', 'two']);
    const [first, second, last] = await campaign.items('/recommendations', { limit: 3 });
    expect([first.overlapCost, second.user, second.overlapCost]).toEqual([0, 'third', 0]);
    expect(last.overlapCost).toBeCloseTo(0.9 * 20 * 6 * 0.8 * (0.9 * 0.8), 9);
    expect((await ok(campaign.invite({ count: 2 }), 201)).event.data.users).toEqual([first.user, 'third']);
  },
);

test("a hub never answers, and after a restart and the expiry its neighbours' gains recover", async () => {
  const campaign = await api.campaign(await api.network(spokes('hub', 'f', 8)), { answerWithinSeconds: 2 });
  const [plain] = await campaign.items('/gains', { user: 'f1' });
  const socket = await campaign.live();
  await service.withClockHeld(async () => {
    await ok(campaign.invite(['hub']), 201);
    const [discounted] = (await socket.find('recommendations', ({ version }) => version === 2)).items;
    expect(discounted.gain).toBeLessThan(plain.gain * 0.9);
    await service.restart();
  });
  await until(async () => (await statusOf(campaign, 'hub')) === 'expired');
  expect((await campaign.items('/recommendations'))[0]).toMatchObject({ ...plain, overlapCost: 0 });
  expect(await campaign.items('/events', { after: 2 })).toMatchObject([{ type: 'invitation_expired', actor: 'khop' }]);

  expect((await ok(campaign.outcome({ user: 'hub', accepted: true }), 201)).campaign).toMatchObject({
    invitationsSent: 1,
    revenue: 8,
  });
  await until(async () => (await campaign.items('/edges')).length === 8);
  expect(await campaign.items('/events', { after: 4 })).toMatchObject([
    { type: 'game_completed', data: { user: 'hub' } },
  ]);
});

test("an expiry whose job is lost still happens, and a closed campaign's waits until it is reopened", async () => {
  const network = await api.network('a-b');
  const [lost, closed] = await Promise.all([1, 2].map(() => api.campaign(network, { answerWithinSeconds: 2 })));
  await service.withClockHeld(async () => {
    await ok(closed.invite(['a']), 201);
    await ok(closed.patch({ status: 'closed' }));
    await ok(lost.invite(['a']), 201);
    await service.sql('SELECT remove_job(key) FROM jobs WHERE key LIKE $1', [`%${lost.id}%`]);
  });
  await until(async () => (await statusOf(lost, 'a')) === 'expired');
  expect(await statusOf(closed, 'a')).toBe('pending');
  await ok(closed.patch({ status: 'active' }));
  await until(async () => (await statusOf(closed, 'a')) === 'expired');
});

test('expiry races late acceptances, and each ends accepted', async () => {
  const users = range(1, 24).map((friend) => `f${friend}`);
  const campaign = await api.campaign(await api.network(spokes('hub', 'f', 24)), {
    budget: 24,
    answerWithinSeconds: 1,
  });
  await ok(campaign.invite(users), 201);
  const answer = (user) => ok(campaign.outcome({ user, accepted: true, complete: true }), 201);
  await Promise.all(
    users.map(async (user, index) => {
      // The last waits for the expiry, so that it is sure to be late.
      if (index < users.length - 1) await sleep(700 + 40 * index);
      else await until(async () => (await statusOf(campaign, user)) === 'expired');
      await answer(user);
    }),
  );
  expect(await campaign.items('/invitations')).toMatchObject(
    users.map((user) => ({ user, status: 'accepted', dueAt: null })),
  );
  const events = await campaign.items('/events');
  for (const { version, data } of events.filter(({ type }) => type === 'invitation_expired')) {
    expect(events.find((event) => event.data.accepted && event.data.user === data.user).version).toBeGreaterThan(
      version,
    );
  }
  expect(await campaign.read('/verification')).toMatchObject({ ok: true });
});

test('an acceptance corrected to a rejection leaves the state of a clean replay', async () => {
  const network = await api.network('a-b b-c c-d d-e b-d');
  const [mistaken, clean] = [await api.campaign(network), await api.campaign(network)];
  for (const campaign of [mistaken, clean]) await ok(campaign.invite(['a', 'e']), 201);
  const { event } = await ok(
    mistaken.outcome({ user: 'a', accepted: true, edges: edges('a+b b+c'), complete: true }),
    201,
  );
  await mistaken.top();
  for (const campaign of [mistaken, clean])
    await ok(campaign.outcome({ user: 'e', accepted: true, edges: edges('e+d') }), 201);
  await ok(mistaken.correct(event.version), 201);
  expect(await ok(mistaken.correct(event.version))).toMatchObject({ event: null });
  for (const campaign of [mistaken, clean]) await ok(campaign.outcome({ user: 'a', accepted: false }), 201);

  for (const route of ['/participants', '/edges', '/gains', '/recommendations']) {
    expect(await mistaken.items(route)).toEqual(await clean.items(route));
  }
  expect(await mistaken.read('', { version: 4 })).toMatchObject({ revenue: 32 });
  expect(await mistaken.read('/events')).toMatchObject({ items: { length: 6 }, retracted: [{ version: 3, by: 5 }] });
  expect(await mistaken.read('/verification')).toMatchObject({ ok: true });
});

test('retracting an invitation gives its budget back', async () => {
  const campaign = await api.campaign(await api.network('a-b'), { budget: 1 });
  await ok(campaign.invite(['a']), 201);
  expect((await ok(campaign.correct(2), 201)).campaign.invitationsSent).toBe(0);
  await ok(campaign.invite(['a']), 201);
});

test('one outcome carries 100,000 edges', async () => {
  const friends = range(1, 100_000);
  const network = await ok(
    api.upload('/v1/networks', { edges: friends.map((friend) => `hub f${friend}\n`).join('') }),
    201,
  );
  const campaign = await api.campaign(network);
  const socket = await campaign.live();
  const reported = friends.map((friend) => ({ source: 'hub', target: `f${friend}`, joined: friend % 2 === 0 }));
  const { campaign: after } = await ok(campaign.outcome({ user: 'hub', accepted: true, edges: reported }), 201);
  expect(after).toMatchObject({ version: 2, revenue: 8 + 6 * 50_000 });
  expect((await socket.find('event')).event.data.edges).toHaveLength(100_000);
  expect(await service.sql('SELECT count(*)::int FROM edge_outcomes WHERE campaign_id = $1', [campaign.id])).toEqual([
    { count: 100_000 },
  ]);
  expect(await campaign.read('/verification')).toMatchObject({ ok: true });
});

test('one wrong edge is taken back, and the rest of its outcome stands, with its advice, even while paused', async () => {
  const network = await api.network('hub-a hub-b hub-c b-d');
  const [mistaken, clean] = await Promise.all([1, 2].map(() => api.campaign(network, { budget: 1 })));
  const answer = { user: 'hub', accepted: true };
  const { event: wrong } = await ok(mistaken.outcome({ ...answer, edges: edges('hub+a hub+b b+d') }), 201);
  await ok(mistaken.outcome({ user: 'hub', complete: true }), 201);
  await ok(clean.outcome({ ...answer, edges: edges('hub+a b+d'), complete: true }), 201);
  await ok(mistaken.patch({ status: 'paused' }));
  const takeBack = (source, target) =>
    api.post(`${mistaken.path}/corrections`, { version: 2, reason: 'not b', edges: [{ source, target }] });

  await refused(takeBack('hub', 'c'), 409, 'cannot_retract', /does not report the edge/);
  expect(await ok(takeBack('b', 'hub'), 201)).toMatchObject({
    event: { version: 5, type: 'event_retracted' },
    campaign: { version: 6, revenue: 14, invitationsSent: 1 },
  });
  expect(await ok(takeBack('b', 'hub'))).toMatchObject({ event: null });

  for (const what of ['/edges', '/participants', '/gains'])
    expect(await mistaken.items(what)).toEqual(await clean.items(what));
  expect((await mistaken.items('/events')).at(-1).data).toMatchObject({ complete: true, advice: wrong.data.advice });
  expect(await mistaken.read('/verification')).toMatchObject({ ok: true, events: 6 });
});
