// A receiver of webhooks on loopback, for tests and the soak. It checks each signature with `standardwebhooks`.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { Webhook } from 'standardwebhooks';
import { createRandom } from '../../dist/engine/index.js';
import { until } from './khop.mjs';

/** The ways in which a flaky receiver fails. With the last, it has taken the event, and khop cannot know. */
const FAULTS = [
  (response) => response.writeHead(500).end(),
  (response) => response.writeHead(503, { 'Retry-After': '1' }).end(),
  (response) => response.writeHead(307, { Location: '/elsewhere' }).end(),
  (response) => response.destroy(),
];

/**
 * Set the result's `secret` once the webhook is made, and its `answer(response, request)` to answer in your own way.
 * @param flaky The share of requests that it fails.
 */
export async function startReceiver({ flaky = 0, seed = 1 } = {}) {
  const random = createRandom(seed);
  const server = http.createServer(async (request, response) => {
    const chunks = await request.toArray().catch(() => undefined);
    // Its sender was killed halfway.
    if (!chunks || !request.complete) return;
    const [body, { headers, url: path }] = [Buffer.concat(chunks).toString(), request];
    const received = { path, headers, body, message: JSON.parse(body), at: Date.now() };
    received.isSigned = isSigned(received, receiver.secret);
    receiver.requests.push(received);
    response.once('finish', () => (received.status = response.statusCode));
    if (random() < flaky) FAULTS[receiver.faults++ % FAULTS.length](response);
    else receiver.answer(response, received);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const receiver = {
    url: `http://127.0.0.1:${server.address().port}/khop`,
    secret: undefined,
    answer: (response) => response.writeHead(204).end(),
    /** Every request, in the order of arrival. */
    requests: [],
    /** How many it has failed by being flaky. */
    faults: 0,

    of: (campaignId) => receiver.requests.filter(({ message }) => message.data.campaignId === campaignId),
    versions: (campaignId) => receiver.of(campaignId).map(({ message }) => message.data.event.version),

    /**
     * Waits until it has taken the last of these events. Then it asserts that each came whole, signed, in order and
     * under one id, and that none came before the one ahead of it was taken.
     */
    async expectLog(campaignId, events, timeoutMs = 300_000) {
      const isTaken = ({ status }) => status < 300;
      const isLast = ({ message }) => message.data.event.version === events.at(-1).version;
      await until(() => receiver.of(campaignId).filter(isTaken).some(isLast), timeoutMs);
      const attemptsByEvent = [];
      for (const request of receiver.of(campaignId)) {
        assert(request.isSigned, `a bad signature on ${request.body}`);
        assert.equal(request.path, '/khop', 'a redirect was followed');
        const attempts = attemptsByEvent.at(-1);
        if (attempts?.[0].headers['webhook-id'] === request.headers['webhook-id']) attempts.push(request);
        else attemptsByEvent.push([request]);
      }
      const versionOf = ([{ message }]) => message.data.event.version;
      assert.equal(attemptsByEvent.map(versionOf).join(), events.map(({ version }) => version).join());
      attemptsByEvent.forEach((attempts, index) => {
        const event = events[index];
        assert(attempts.some(isTaken), `event ${event.version} was never taken`);
        const expected = JSON.stringify({ type: event.type, timestamp: event.at, data: { campaignId, event } });
        for (const { message } of attempts) assert.deepEqual(message, JSON.parse(expected));
      });
    },

    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
  return receiver;
}

export function isSigned({ body, headers }, secret) {
  try {
    new Webhook(secret).verify(body, headers);
    return true;
  } catch {
    return false;
  }
}
