// Webhooks, when a person is erased or a campaign deleted.
import { expect, test } from '@jest/globals';
import { ok, refused, until, useService } from '../support/service.js';
import { addEvents, ALLOW, answering, useWebhooks } from './support.js';

const service = useService({ ...ALLOW });
const { api } = service;
const addWebhook = useWebhooks(service);

test('an erased person is in no delivery, and in no retry or replay', async () => {
  const campaign = await api.campaign(await api.network('rosalind-b'));
  const webhook = await addWebhook();
  const { receiver } = webhook;
  receiver.answer = (response, { body }) => response.writeHead(503, { 'Retry-After': '600' }).end(body);
  await ok(campaign.invite(['rosalind']), 201);
  await webhook.until(({ isFailing }) => isFailing);
  const [before] = receiver.requests.splice(0);
  expect(before.body).toContain('rosalind');

  const { id } = (await api.post('/v1/erasures', { user: 'rosalind' })).body;
  await until(async () => (await ok(api.get(`/v1/erasures/${id}`))).status === 'done');
  receiver.answer = answering(200);
  await webhook.patch({ status: 'active' });
  await receiver.expectLog(campaign.id, await campaign.items('/events', { after: 1 }));
  expect(receiver.requests[0].headers['webhook-id']).toBe(before.headers['webhook-id']);
  expect(JSON.stringify([receiver.requests, await service.sql('SELECT * FROM webhook_deliveries')])).not.toContain(
    'rosalind',
  );
});

test('a campaign is deleted while its events are under way, and takes along only what is its own', async () => {
  const network = await api.network('a-b');
  const [doomed, other] = [await api.campaign(network), await api.campaign(network)];
  const [ofAll, ofOne] = [await addWebhook(), await addWebhook({ campaignId: doomed.id })];
  const held = [ofAll, ofOne].map(({ receiver }) => new Promise((resolve) => (receiver.answer = resolve)));
  await ok(doomed.patch({ status: 'closed' }));
  const responses = await Promise.all(held);
  expect((await api.delete(doomed.path)).ok).toBe(true);
  ofAll.receiver.answer = answering(200);
  responses.forEach(answering(200));

  await addEvents(other, 1);
  await ofAll.settled();
  expect(await ofAll.deliveries()).toMatchObject([{ campaignId: other.id }]);
  await refused(api.get(ofOne.path), 404, 'not_found');
});
