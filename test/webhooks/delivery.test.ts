import { once } from 'node:events';
import { beforeAll, expect, test } from '@jest/globals';
import { ok, range, TestService, until, useService } from '../support/service.js';
import { addEvents, ALLOW, answering, never, useWebhooks } from './support.js';

const service = useService({ ...ALLOW });
const { api } = service;
const addWebhook = useWebhooks(service);
let network;
beforeAll(async () => (network = await api.network('a-b b-c c-d')));

test('a webhook gets the events from then on, and all of a later campaign', async () => {
  const earlier = await api.campaign(network);
  await ok(earlier.invite(['a']), 201);
  const { receiver, settled, deliveries } = await addWebhook();
  const later = await api.campaign(network);
  await ok(earlier.outcome({ user: 'a', accepted: true }), 201);
  await ok(later.invite(['b']), 201);

  await receiver.expectLog(earlier.id, await earlier.items('/events', { after: 2 }));
  await receiver.expectLog(later.id, await later.items('/events'));
  await settled();
  expect(receiver.requests).toHaveLength(3);
  expect(await deliveries({ campaignId: earlier.id })).toMatchObject([
    { version: 3, type: 'outcome_recorded', attempt: 1, ok: true, status: 204, error: null },
  ]);
});

test('it can be kept to one campaign and to some types', async () => {
  const [wanted, other] = [await api.campaign(network), await api.campaign(network)];
  const { receiver, settled } = await addWebhook({ campaignId: wanted.id, types: ['users_invited'] });
  for (const campaign of [other, wanted]) {
    await ok(campaign.invite(['a']), 201);
    await addEvents(campaign, 2);
    await ok(campaign.invite(['b']), 201);
    await addEvents(campaign, 1);
  }
  await settled();
  expect([receiver.requests.length, receiver.versions(wanted.id)]).toEqual([2, [2, 5]]);
});

test('an event that fails is tried again, and holds up only its own campaign', async () => {
  const [stuck, other] = [await api.campaign(network), await api.campaign(network)];
  const webhook = await addWebhook();
  const { receiver } = webhook;
  receiver.answer = (response, { message }) => answering(message.data.campaignId === stuck.id ? 500 : 200)(response);
  await addEvents(stuck, 2);
  await addEvents(other, 2);
  const state = await webhook.until(({ waiting, backlog }) => waiting === 2 && backlog[0].failures >= 2);
  expect(state).toMatchObject({ status: 'active', isFailing: true, backlog: [{ campaignId: stuck.id, version: 2 }] });
  expect([new Set(receiver.versions(stuck.id)), receiver.versions(other.id)]).toEqual([new Set([2]), [2, 3]]);
  const [first, second] = receiver.of(stuck.id);
  expect(second.at - first.at).toBeGreaterThan(750);

  receiver.answer = answering(200);
  await receiver.expectLog(stuck.id, await stuck.items('/events', { after: 1 }));
  expect(await webhook.settled()).toMatchObject({ isFailing: false, failingSince: null });
  expect((await webhook.deliveries({ ok: false })).slice(-2)).toMatchObject([
    { attempt: 2, version: 2, status: 500 },
    { attempt: 1, version: 2, error: 'The receiver answered 500 Internal Server Error.' },
  ]);
});

test('Retry-After holds back every campaign, until an admin says to go on', async () => {
  const [first, second] = [await api.campaign(network), await api.campaign(network)];
  const [webhook, witness] = [await addWebhook(), await addWebhook()];
  webhook.receiver.answer = answering(429, { 'Retry-After': '600' });
  await addEvents(first, 1);
  await webhook.until(({ isFailing }) => isFailing);
  await addEvents(second, 1);
  await witness.settled();
  const waits = (await webhook.read()).backlog.map(({ nextAttemptAt }) => Date.parse(nextAttemptAt) - Date.now());
  expect(waits.map((ms) => ms > 500_000)).toEqual([true, true]);
  expect(webhook.receiver.requests).toHaveLength(1);

  webhook.receiver.answer = answering(200);
  await webhook.patch({ status: 'active' });
  await webhook.settled();
});

test('a short Retry-After is waited out', async () => {
  const campaign = await api.campaign(network);
  const { receiver, settled } = await addWebhook();
  receiver.answer = (response) => answering(receiver.requests.length > 1 ? 200 : 503, { 'Retry-After': '2' })(response);
  await addEvents(campaign, 1);
  await settled();
  expect(receiver.requests[1].at - receiver.requests[0].at).toBeGreaterThan(1950);
});

test.each([
  ['gone', 410, "SELECT 'at once'"],
  [
    'failed',
    500,
    "UPDATE webhooks SET failing_since = now() - interval '73 hours'; UPDATE webhook_cursors SET failures = 80",
  ],
])('it stops as %s after a %d, and loses nothing when it is resumed', async (status, answer, history) => {
  const campaign = await api.campaign(network);
  const webhook = await addWebhook();
  await service.sql(history);
  webhook.receiver.answer = answering(answer);
  await addEvents(campaign, 1);
  await webhook.until((state) => state.status === status);
  const witness = await addWebhook();
  await addEvents(campaign, 1);
  await witness.settled();
  expect([webhook.receiver.requests.length, (await webhook.read()).waiting]).toEqual([1, 2]);

  webhook.receiver.answer = answering(200);
  await webhook.patch({ status: 'active' });
  await webhook.receiver.expectLog(campaign.id, await campaign.items('/events', { after: 1 }));
});

test('receivers that never answer hold up no other webhook, and no connection to the database', async () => {
  const silent = await Promise.all(range(1, 6).map(() => addWebhook()));
  for (const { receiver } of silent) receiver.answer = never;
  for (let count = 0; count < 6; count++) await api.campaign(network);
  await until(() => silent.every(({ receiver }) => receiver.requests.length >= 4));

  const healthy = await addWebhook();
  await addEvents(await api.campaign(network), 3);
  await healthy.settled();
  expect(healthy.receiver.requests).toHaveLength(4);
  // The first requests are still open: four campaigns at once for each receiver, and none has run out of time.
  for (const { receiver, deliveries } of silent)
    expect([receiver.requests.length, await deliveries()]).toEqual([4, []]);
});

test('a large event is sent without its largest fields, and with a link to the whole', async () => {
  const friends = range(1, 4000).map((index) => `friend${index}`);
  const campaign = await api.campaign(await api.network(friends.map((friend) => `hub-${friend}`).join(' ')), {
    budget: 300,
    revenuePerHop: [8],
  });
  const { receiver, settled } = await addWebhook();
  await ok(campaign.invite(friends.slice(0, 200)), 201);
  const edges = friends.map((target) => ({ source: 'hub', target, joined: true }));
  await ok(campaign.outcome({ user: 'hub', accepted: true, edges }), 201);
  await settled();

  const [wave, game] = receiver.requests.map(({ message }) => message.data);
  expect([wave.omitted, wave.event.data.users]).toEqual([{ advice: null }, friends.slice(0, 200)]);
  expect(game).toMatchObject({
    omitted: { edges: 4000 },
    event: { version: 3, data: { user: 'hub', accepted: true } },
  });
  expect((await ok(api.get(game.link))).items).toMatchObject([{ ...game.event, data: { edges } }]);
  for (const { body, isSigned } of receiver.requests) expect([body.length < 20_000, isSigned]).toEqual([true, true]);
});

test('two instances send each campaign in order, one event at a time, to a flaky receiver', async () => {
  const second = await new TestService({ ...service.env, PORT: '0' }).start();
  const { receiver } = await addWebhook({}, { flaky: 0.04 });
  const open = new Set();
  let overlaps = 0;
  receiver.answer = (response, { message: { data } }) => {
    if (open.has(data.campaignId)) overlaps++;
    open.add(data.campaignId);
    setTimeout(() => open.delete(data.campaignId) && answering(200)(response), 5);
  };
  const campaigns = await Promise.all(range(1, 6).map(() => api.campaign(network)));
  await Promise.all(
    campaigns.flatMap((campaign) => [campaign, second.api.on(campaign)].map((on) => addEvents(on, 10))),
  );
  for (const campaign of campaigns) await receiver.expectLog(campaign.id, await campaign.items('/events'));
  expect([overlaps, receiver.faults > 0]).toEqual([0, true]);
  await second.stop();
});

test('the sweep takes over from a sender that died, once its lease has run out', async () => {
  const campaign = await api.campaign(network);
  const [webhook, witness] = [await addWebhook({ campaignId: campaign.id }), await addWebhook()];
  const heldSince = (age) =>
    service.sql('UPDATE webhook_cursors SET holder = $1, seen_at = now() - $2::interval WHERE webhook_id = $1', [
      webhook.id,
      age,
    ]);
  await heldSince('0 s');
  await addEvents(campaign, 2);
  await witness.settled();
  expect(webhook.receiver.requests).toEqual([]);
  await heldSince('16 s');
  await webhook.receiver.expectLog(campaign.id, await campaign.items('/events', { after: 1 }));
});

test('a sender keeps its lease while it waits, and hangs up if another has it', async () => {
  const campaign = await api.campaign(network);
  const { receiver, deliveries } = await addWebhook({ campaignId: campaign.id });
  const held = new Promise((resolve) => (receiver.answer = resolve));
  await addEvents(campaign, 1);
  const hungUp = once(await held, 'close');
  const seenAt = async () => (await service.sql('SELECT seen_at FROM webhook_cursors'))[0].seen_at;
  const first = await seenAt();
  await until(async () => (await seenAt()) > first);
  await service.sql('UPDATE webhook_cursors SET holder = webhook_id');
  await hungUp;
  // Had it waited until the request ran out of time, that would be on record.
  expect([receiver.requests.length, await deliveries()]).toEqual([1, []]);
});

test('a request that a shutdown cuts short is sent again after the restart', async () => {
  const campaign = await api.campaign(network);
  const { receiver, deliveries } = await addWebhook();
  receiver.answer = never;
  await addEvents(campaign, 2);
  await until(() => receiver.requests.length > 0);
  receiver.answer = answering(200);
  await service.restart();
  await receiver.expectLog(campaign.id, await campaign.items('/events', { after: 1 }));
  expect([receiver.versions(campaign.id), await deliveries({ ok: false })]).toEqual([[2, 2, 3], []]);
});

test('old deliveries and an old secret are dropped', async () => {
  const webhook = await addWebhook();
  await addEvents(await api.campaign(network), 1);
  await webhook.settled();
  await ok(api.post(`${webhook.path}/secret`, {}));
  await service.sql(`UPDATE webhook_deliveries SET created_at = now() - interval '15 days' WHERE version = 1;
    UPDATE webhooks SET previous_secret_until = now() - interval '1 s'`);
  await service.restart();
  await until(async () => (await webhook.deliveries()).length === 1);
  expect(await service.sql('SELECT previous_secret FROM webhooks')).toEqual([{ previous_secret: null }]);
});
