import { beforeAll, expect, test } from '@jest/globals';
import { isSigned } from '../../scripts/lib/receiver.mjs';
import { ok, refused, TestService, until, useService } from '../support/service.js';
import { addEvents, ALLOW, answering, useWebhooks } from './support.js';

const service = useService({ ...ALLOW });
const { api } = service;
const addWebhook = useWebhooks(service);
let network;
beforeAll(async () => (network = await api.network('a-b b-c')));

test('what cannot be a webhook is refused with its cause', async () => {
  const { receiver, path } = await addWebhook();
  const { url } = receiver;
  for (const bad of ['', 'mailer', 'ftp://127.0.0.1/', 'http://', `${url}\n`, `${url}\0`])
    await refused(api.post('/v1/webhooks', { url: bad }), 422, 'invalid_request', /must be a URL/);
  for (const types of [[], ['user_invited']])
    await refused(api.post('/v1/webhooks', { url, types }), 422, 'invalid_request', /types/);
  for (const campaignId of ['spring', crypto.randomUUID()])
    await refused(api.post('/v1/webhooks', { url, campaignId }), 404, 'not_found', /no campaign/);
  await ok(api.delete(path), 204);
  await refused(api.delete(path), 404, 'not_found', /no webhook/);
  expect((await ok(api.get('/v1/webhooks'))).items).toEqual([]);
});

test('an instance that does not allow loopback neither takes it nor sends to it', async () => {
  const { receiver, path } = await addWebhook();
  const strict = await new TestService({ DATABASE_URL: service.env.DATABASE_URL }).start();
  for (const url of [receiver.url, receiver.url.replace('127.0.0.1', 'localhost')]) {
    await refused(strict.api.post('/v1/webhooks', { url }), 422, 'invalid_request', /KHOP_WEBHOOK_ALLOW/);
    await refused(strict.api.patch(path, { url }), 422, 'invalid_request', /KHOP_WEBHOOK_ALLOW/);
  }
  const delivery = await ok(strict.api.post(`${path}/test`));
  expect(delivery).toMatchObject({ ok: false, status: null, error: expect.stringMatching(/not a public address/) });
  expect(receiver.requests).toEqual([]);
  await strict.stop();
});

test('a test is sent once, signed and recorded, and changes nothing', async () => {
  const { id, path, receiver, read, deliveries } = await addWebhook();
  const send = () => ok(api.post(`${path}/test`).set('Idempotency-Key', 'once'));
  const first = await send();
  expect([first, await send()]).toMatchObject([{ ok: true, status: 204, version: null }, first]);
  expect(receiver.requests).toMatchObject([
    { isSigned: true, message: { type: 'webhook_test', data: { webhookId: id } } },
  ]);
  receiver.answer = answering(410);
  const second = await ok(api.post(`${path}/test`));
  expect(await deliveries()).toEqual([second, first]);
  expect(await read()).toMatchObject({ status: 'active', failingSince: null });
});

test('after a rotation both secrets work for a time, or only the new one', async () => {
  const { path, receiver, read } = await addWebhook();
  const secrets = [receiver.secret];
  async function workingAfter(body) {
    if (body) secrets.push((await ok(api.post(`${path}/secret`, body))).secret);
    await ok(api.post(`${path}/test`));
    return secrets.map((secret) => isSigned(receiver.requests.at(-1), secret));
  }
  expect(await workingAfter({})).toEqual([true, true]);
  await service.sql("UPDATE webhooks SET previous_secret_until = now() - interval '1 s'");
  expect(await workingAfter(undefined)).toEqual([false, true]);
  expect(await workingAfter({ overlapSeconds: 0 })).toEqual([false, false, true]);
  expect(JSON.stringify([await read(), await ok(api.get('/v1/webhooks')), service.logs])).not.toContain('whsec_');
});

test('a replay sends events again under their ids, also those from before the webhook', async () => {
  const campaign = await api.campaign(network);
  const { path, receiver, settled } = await addWebhook();
  await addEvents(campaign, 2);
  await settled();
  const replay = (body) => api.post(`${path}/replay`, body);
  await refused(replay({ from: 1 }), 422, 'invalid_request', /all campaigns/);
  await refused(replay({ campaignId: campaign.id, from: 4 }), 404, 'not_found', /at version 3/);
  await ok(replay({ campaignId: campaign.id, from: 1 }), 202);
  await settled();
  expect(receiver.versions(campaign.id)).toEqual([2, 3, 1, 2, 3]);
  const ids = receiver.requests.map(({ headers }) => headers['webhook-id']);
  expect([ids.slice(3), new Set(ids).size]).toEqual([ids.slice(0, 2), 3]);
});

test('a replay that comes while an event is under way is not overtaken by its answer', async () => {
  const campaign = await api.campaign(network);
  const { path, receiver, settled } = await addWebhook({ campaignId: campaign.id });
  const held = new Promise((resolve) => (receiver.answer = resolve));
  await addEvents(campaign, 1);
  const response = await held;
  await ok(api.post(`${path}/replay`, { from: 1 }), 202);
  receiver.answer = answering(200);
  receiver.answer(response);
  await settled();
  expect(receiver.versions(campaign.id)).toEqual([2, 1, 2]);
});

test('waiting events are passed over only on request', async () => {
  const [campaign, other] = [await api.campaign(network), await api.campaign(network)];
  const { path, receiver, patch, settled } = await addWebhook({ campaignId: campaign.id });
  await patch({ status: 'paused' });
  await addEvents(campaign, 3);
  await refused(api.post(`${path}/replay`, { campaignId: other.id, from: 1 }), 422, 'invalid_request', /follows only/);
  expect(await ok(api.post(`${path}/replay`, { from: 4 }), 202)).toMatchObject({ waiting: 3 });
  expect(await ok(api.post(`${path}/replay`, { from: 4, skip: true }), 202)).toMatchObject({ waiting: 1 });
  await patch({ status: 'active' });
  await settled();
  expect(receiver.versions(campaign.id)).toEqual([4]);
});

test('a new URL gets what the old one did not take, whatever the old one answers late', async () => {
  const campaign = await api.campaign(network);
  const { receiver, patch, settled } = await addWebhook();
  const held = new Promise((resolve) => (receiver.answer = resolve));
  await addEvents(campaign, 1);
  const response = await held;
  await patch({ url: `${receiver.url}?new` });
  receiver.answer = answering(200);
  answering(410)(response);
  expect(await settled()).toMatchObject({ status: 'active' });
  expect(receiver.requests.map(({ path }) => path)).toEqual(['/khop', '/khop?new']);
});

test('a webhook can be deleted while an event is under way', async () => {
  const { path, receiver } = await addWebhook();
  const witness = await addWebhook();
  const held = new Promise((resolve) => (receiver.answer = resolve));
  const campaign = await api.campaign(network);
  const response = await held;
  await ok(api.delete(path), 204);
  answering(200)(response);
  await addEvents(campaign, 1);
  await until(() => witness.receiver.requests.length === 2);
  expect(receiver.requests).toHaveLength(1);
});
