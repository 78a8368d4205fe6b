import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { WebSocketServer } from 'ws';
import { withFolder } from '../../scripts/lib/postgres.mjs';
import { createClient, KhopError } from '../../src/client/index.js';
import { ADMIN_KEY, range, until, useService } from '../support/service.js';

const service = useService();
let khop, networkId;
const clientWith = (options) => createClient({ url: service.url, key: ADMIN_KEY, ...options });
const start = () => khop.createCampaign({ networkId, name: 'x', budget: 4, revenuePerHop: [8, 6] });

beforeAll(async () => {
  khop = clientWith();
  ({ id: networkId } = await khop.createNetwork({
    name: 'x',
    edges: range(1, 9).map((n) => ({ source: 'a/b', target: n })),
  }));
});

test('it fills paths and queries, uploads with progress, downloads, and pages', async () => {
  expect(await khop.getNetworkUser({ id: networkId, user: 'a/b' })).toMatchObject({ degree: 9 });
  const sent = [];
  const upload = { edges: new File(['x y\n'], 'é.txt'), defaultProbability: 0.25 };
  const { id, name } = await khop.createNetwork(upload, { onUploadProgress: (bytes) => sent.push(bytes) });
  expect([name, sent.length > 0]).toEqual(['é.txt', true]);
  expect(await (await khop.exportNetwork({ id })).text()).toContain('x,y,0.25');
  expect(await khop.deleteNetwork({ id })).toBeUndefined();

  const campaign = await start();
  await khop.invite({ id: campaign.id, users: [1, 2, 3] });
  const invited = [];
  for await (const { user } of khop.all('listInvitations', { id: campaign.id, limit: 1 })) {
    if (invited.push(user) === 1) await khop.invite({ id: campaign.id, users: [4] });
  }
  expect(invited).toEqual(['1', '2', '3']);
  expect((await khop.getGains({ id: campaign.id, user: ['5', '6'] })).items).toHaveLength(2);
});

test('a refusal is an error with its code, and is not retried', async () => {
  let tries = 0;
  const counting = clientWith({ fetch: (...args) => (tries++, fetch(...args)) });
  const error = await counting.invite({ id: (await start()).id, users: ['nobody'] }).catch((caught) => caught);
  expect(error).toBeInstanceOf(KhopError);
  expect([error.code, error.problem.status, tries]).toEqual(['unknown_user', 422, 1]);
});

test.each([
  ['changes', (file) => fs.appendFileSync(file, 'c d\n'), {}],
  ['vanishes', (file) => fs.rmSync(file), {}],
  ['changes, with progress', (file) => fs.appendFileSync(file, 'c d\n'), { onUploadProgress() {} }],
])('an upload whose file %s names the file, and is not sent', (_name, spoil, options) =>
  withFolder(async (folder) => {
    const file = path.join(folder, 'friends.txt');
    fs.writeFileSync(file, 'a b\n');
    const edges = new File([await fs.openAsBlob(file)], 'friends.txt');
    spoil(file);
    let tries = 0;
    const counting = clientWith({ fetch: (...args) => (tries++, fetch(...args)) });
    const error = await counting.createNetwork({ edges }, options).catch((caught) => caught);
    expect(error).toMatchObject({
      code: 'unreadable_file',
      message: expect.stringMatching(/^"friends.txt" has changed/),
    });
    expect(tries).toBe(0);
  }),
);

test('an upload whose file vanishes on the way is not taken for a server that is down', () =>
  withFolder(async (folder) => {
    const file = path.join(folder, 'friends.txt');
    fs.writeFileSync(file, 'a b\n');
    const edges = new File([await fs.openAsBlob(file)], 'friends.txt');
    const failing = clientWith({
      async fetch() {
        fs.rmSync(file);
        throw new TypeError('fetch failed');
      },
    });
    await expect(failing.createNetwork({ edges })).rejects.toMatchObject({ code: 'unreadable_file' });
  }));

test('a command whose answers get lost is retried, and applied once', async () => {
  let lost = 0;
  const proxy = http.createServer((request, response) => {
    const forward = http.request(
      service.url + request.url,
      { method: request.method, headers: request.headers },
      (answer) => {
        if (++lost === 1) response.destroy();
        else if (lost === 2) response.writeHead(502).end('<h1>Bad gateway</h1>');
        else answer.pipe(response.writeHead(answer.statusCode, answer.headers));
      },
    );
    request.pipe(forward);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${proxy.address().port}`;
  const { campaign } = await clientWith({ url }).invite({ id: (await start()).id, count: 1 });
  expect([lost, campaign.version, (await khop.getCampaign({ id: campaign.id })).invitationsSent]).toEqual([3, 2, 1]);
  proxy.closeAllConnections();
  await once(proxy.close(), 'close');
  await expect(clientWith({ url, retrySeconds: 0 }).listNetworks()).rejects.toMatchObject({ code: 'unreachable' });
});

test('a try that gets no answer is given up, and the command is applied once', async () => {
  let tries = 0;
  const proxy = http.createServer(async (request, response) => {
    const { method, headers } = request;
    const [answer] = await once(request.pipe(http.request(service.url + request.url, { method, headers })), 'response');
    if (++tries === 1) response.writeHead(answer.statusCode).write('{');
    else if (method === 'POST') answer.pipe(response.writeHead(answer.statusCode, answer.headers));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${proxy.address().port}`;
  const { id } = await start();
  const { campaign } = await clientWith({ url, timeoutSeconds: 2 }).invite({ id, count: 1 });
  expect([tries > 1, campaign.invitationsSent]).toEqual([true, 1]);
  await expect(clientWith({ url, retrySeconds: 0 }).getCampaign({ id }, { timeoutSeconds: 0.1 })).rejects.toMatchObject(
    {
      code: 'unreachable',
      message: expect.stringContaining('did not answer within 0.1 s'),
    },
  );
  await expect(clientWith({ url }).getCampaign({ id }, { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
  proxy.closeAllConnections();
  await once(proxy.close(), 'close');
});

test('a deletion whose answer is lost succeeds, and one of nothing does not', async () => {
  const { id } = await khop.createNetwork({ name: 'x', edges: [{ source: 'a', target: 'b' }] });
  function failingOnce(code) {
    let tries = 0;
    return clientWith({
      async fetch(...args) {
        if (++tries > 1) return fetch(...args);
        if (code !== 'ECONNREFUSED') await fetch(...args);
        throw new TypeError('fetch failed', { cause: { code } });
      },
    });
  }
  await failingOnce('ECONNRESET').deleteNetwork({ id });
  for (const client of [khop, failingOnce('ECONNREFUSED')])
    await expect(client.deleteNetwork({ id })).rejects.toMatchObject({ code: 'not_found' });
});

test('a subscription tries again after the close codes 4429 and 4503, and not after 4500', async () => {
  const codes = [4429, 4503, 1013, 4500, 1001];
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(
    server.on('connection', (socket) => socket.close(codes.shift())),
    'listening',
  );
  const subscription = clientWith({ url: `http://127.0.0.1:${server.address().port}` }).subscribe('any', {});
  await until(() => subscription.status === 'closed' || codes.length === 0);
  subscription.close();
  server.close();
  expect(codes).toEqual([1001]);
});

test('a subscription that cannot open its socket says so', async () => {
  const errors = [];
  const subscription = clientWith({ url: `${service.url}/v1` }).subscribe((await start()).id, {
    onError: (error) => errors.push(error),
  });
  await until(() => subscription.status === 'reconnecting');
  subscription.close();
  expect(errors).toMatchObject([{ code: 'unreachable', message: expect.stringContaining('Check the URL') }]);
});

test('a subscription resumes after a restart with no gap, and ends when its key is revoked', async () => {
  const [{ id }, key] = [await start(), await khop.createKey({ name: 'x', role: 'auditor' })];
  const [versions, statuses, errors] = [[], [], []];
  let advisedAt;
  const subscription = clientWith({ key: key.key }).subscribe(id, {
    onEvent: ({ version }) => versions.push(version),
    onRecommendations: ({ version }) => (advisedAt = version),
    onStatus: (status) => statuses.push(status),
    onError: ({ code }) => errors.push(code),
  });
  await until(() => advisedAt === 1);
  await khop.invite({ id, count: 1 });
  await Promise.all([
    service.restart(),
    until(() => subscription.status === 'reconnecting').then(() => khop.invite({ id, count: 1 })),
  ]);
  await until(() => advisedAt === 3);
  await khop.revokeKey({ id: key.id });
  await until(() => subscription.status === 'closed');
  expect({ versions, statuses, last: errors.at(-1) }).toEqual({
    versions: [2, 3],
    statuses: ['live', 'reconnecting', 'live', 'closed'],
    last: 'unauthorized',
  });
});
