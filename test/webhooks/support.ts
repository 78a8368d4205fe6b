import { afterEach } from '@jest/globals';
import { startReceiver } from '../../scripts/lib/receiver.mjs';
import { ok, until } from '../support/service.js';

export const ALLOW = { KHOP_WEBHOOK_ALLOW: '127.0.0.1' };

/** An answer for a receiver. */
export const answering =
  (status, headers = {}) =>
  (response) =>
    response.writeHead(status, headers).end();
export const never = () => {};

/** Returns the way to add a webhook with a receiver of its own. Both go when the test ends. */
export function useWebhooks({ api }) {
  const added = [];
  afterEach(async () => {
    for (const { path, receiver } of added.splice(0)) {
      await api.delete(path);
      await receiver.close();
    }
  });
  return async (terms = {}, options = {}) => {
    const receiver = await startReceiver(options);
    const { id, secret } = await ok(api.post('/v1/webhooks', { url: receiver.url, ...terms }), 201);
    receiver.secret = secret;
    const path = `/v1/webhooks/${id}`;
    const webhook = {
      id,
      path,
      receiver,
      read: () => ok(api.get(path)),
      patch: (body) => ok(api.patch(path, body)),
      deliveries: async (query = {}) => (await ok(api.get(`${path}/deliveries`, query))).items,
      /** Waits until the webhook passes `check`, and returns it. */
      until: (check) => until(() => webhook.read().then((state) => check(state) && state)),
      settled: () => webhook.until(({ waiting }) => waiting === 0),
    };
    added.push(webhook);
    return webhook;
  };
}

/** Adds this many events to a campaign. */
export async function addEvents(campaign, count) {
  for (let added = 0; added < count; added++) await ok(campaign.patch({ name: crypto.randomUUID() }));
}
