// One request, to a receiver of the test's own on loopback. Names are resolved by the test, and only ever to loopback.
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { startReceiver } from '../../scripts/lib/receiver.mjs';
import { readHostRule } from '../../src/config/hosts.js';
import { askedWaitMs, backoffMs } from '../../src/webhooks/retries.js';
import { Sender } from '../../src/webhooks/sender.js';
import { answering, never } from './support.js';

let receiver;
beforeEach(async () => (receiver = await startReceiver()));
afterEach(() => receiver.close());

const at =
  (...addresses) =>
  async () =>
    addresses.map((address) => ({ address, family: 4 }));
const senderOf = (allowed, options = {}) =>
  new Sender(allowed.map(readHostRule), { resolve: at('127.0.0.1'), ...options });
const urlAt = (host) => receiver.url.replace('127.0.0.1', host);
const post = (sender, host = '127.0.0.1', signal = new AbortController().signal) =>
  sender.post(urlAt(host), {}, '{}', signal).finally(() => sender.close());

test.each(['127.0.0.1', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]', 'mailer.test'])(
  'no connection is made to loopback as %s unless it is allowed',
  async (host) => {
    expect(await post(senderOf([]), host)).toMatchObject({
      status: null,
      error: expect.stringMatching(/not a public/),
    });
    expect(receiver.requests).toEqual([]);
  },
);

test.each([
  ['127.0.0.1', '127.0.0.1'],
  ['127.0.0.0/8', 'mailer.test'],
  ['mailer.test', 'Mailer.Test.'],
])('allowing %s admits %s', async (allowed, host) => {
  expect(await post(senderOf([allowed]), host)).toMatchObject({ status: 204, error: null });
});

test('a name is judged again when it is connected to, by the address that it has then', async () => {
  const answers = [at('127.0.0.2'), at('127.0.0.1')];
  const sender = senderOf(['127.0.0.2'], { resolve: () => answers.shift()() });
  expect(await sender.refusalOf(urlAt('mailer.test'))).toBeUndefined();
  expect((await post(sender, 'mailer.test')).error).toMatch(/mailer.test is at 127.0.0.1, which is not a public/);
  expect(receiver.requests).toEqual([]);
});

test('a name that cannot be looked up is taken, and fails when it is used', async () => {
  const sender = senderOf([], { resolve: () => Promise.reject(Object.assign(new Error(), { code: 'ENOTFOUND' })) });
  expect(await sender.refusalOf(urlAt('mailer.test'))).toBeUndefined();
  expect((await post(sender, 'mailer.test')).error).toMatch(/name is not known/);
});

test.each([
  ['a redirect', answering(307, { Location: '/elsewhere' }), 307, /Redirects are not followed/],
  ['an error', (response) => response.writeHead(500, 'mia is unknown').end('mia'), 500, /^[^m]*500 Internal[^m]*$/],
  ['a dropped connection', (response) => response.destroy(), null, /closed the connection/],
])('%s is a failure, in words of our own', async (_name, answer, status, error) => {
  receiver.answer = answer;
  expect(await post(senderOf(['127.0.0.1']))).toMatchObject({ status, error: expect.stringMatching(error) });
  expect(receiver.requests).toHaveLength(1);
});

test('silence is a failure, and a body without end is not waited for', async () => {
  receiver.answer = never;
  expect((await post(senderOf(['127.0.0.1'], { answerMs: 50 }))).error).toMatch(/No answer came within 0.05 s/);
  receiver.answer = (response) => response.writeHead(200).write('and so on');
  expect(await post(senderOf(['127.0.0.1']))).toMatchObject({ status: 200, error: null });
});

test('a request that is called off is no failure of the receiver', async () => {
  const calledOff = new AbortController();
  receiver.answer = () => calledOff.abort('called off');
  await expect(post(senderOf(['127.0.0.1']), '127.0.0.1', calledOff.signal)).rejects.toBe('called off');
});

test('the wait doubles from a second up to an hour, give or take a fifth', () => {
  const seconds = [1, 2, 3, 12, 13, 5000].map((failures) => backoffMs(failures, 0.5) / 1000);
  expect(seconds).toEqual([1, 2, 4, 2048, 3600, 3600]);
  expect([0, 1].map((random) => Math.round(backoffMs(1, random)))).toEqual([800, 1200]);
});

test.each([
  ['120', 120],
  ['Fri, 01 Jan 2027 00:01:30 GMT', 90],
  ['Friday, 01-Jan-27 00:01:30 GMT', 90],
  ['Fri Jan  1 00:01:30 2027', 90],
  ['Thu, 31 Dec 2026 00:00:00 GMT', 0],
  ['9'.repeat(400), 86_400],
  ...['-5', '1.5', 'soon', '', undefined].map((text) => [text, 0]),
])('Retry-After: %s asks for %d s', (header, seconds) => {
  expect(askedWaitMs(header, new Date('2027-01-01T00:00:00Z'))).toBe(1000 * seconds);
});
