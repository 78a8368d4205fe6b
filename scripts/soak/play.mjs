// The work that goes on during the faults. No command here is safe to repeat without its idempotency key.
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from '../../dist/client/index.js';
import { ADMIN_KEY, until } from '../lib/khop.mjs';

const USERS = 600;
/** A campaign is closed after so many, so that its log stays short however long the soak is. */
const INVITATIONS = 100;
const PAUSE_MS = 400;

/** Two exports of one network: the later has lost some friendships and gained others. */
export async function createNetworks(khop, random) {
  const pairs = new Map();
  while (pairs.size < 3 * USERS) {
    const [a, b] = [Math.floor(random() * USERS), Math.floor(random() ** 2 * USERS)].sort((x, y) => x - y);
    if (a !== b) pairs.set(`${a} ${b}`, { source: `u${a}`, target: `u${b}` });
  }
  const edges = [...pairs.values()];
  const users = Array.from({ length: USERS }, (_, n) => ({ id: `u${n}` }));
  const exports = [edges.slice(0, -100), edges.slice(100)];
  return Promise.all(exports.map(async (edges) => (await khop.createNetwork({ name: 'soak', users, edges })).id));
}

/** It depends on the edge's ends alone, so that writers never contradict each other. */
const joins = (a, b) => (Number(a.replace(/\D/g, '')) + Number(b.replace(/\D/g, ''))) % 3 === 0;

/** One campaign, from its start until it is closed. `record` gets what was acknowledged, and what subscribers saw. */
export async function playCampaign({ khop, urls, networks, random, signal }, terms, record) {
  const start = { networkId: networks[0], name: 'soak', budget: USERS, revenuePerHop: [8, 6, 4], ...terms };
  const { id } = await khop.createCampaign(start);
  const acknowledged = [];
  const seen = urls.map(() => []);
  record({ id, acknowledged, seen });
  const subscriptions = urls.map((url, at) =>
    createClient({ url, key: ADMIN_KEY }).subscribe(id, {
      after: 0,
      limit: 1,
      onEvent: (event) => seen[at].push(event),
    }),
  );
  async function send(operation, body) {
    const { event } = await khop[operation]({ id, ...body });
    if (event) acknowledged.push(event);
    return event;
  }

  let [claims, moves] = [0, 0];
  async function write() {
    while (!signal.aborted && claims < INVITATIONS) {
      const claim = ++claims;
      await sleep(PAUSE_MS);
      const [user] = (await send('invite', { count: 1 })).data.users;
      // These are left to expire.
      if (terms.answerWithinSeconds && claim % 5 === 1) continue;
      const { items } = await khop.listFriends({ id, user, limit: 3 });
      const friends = items.map((friend) => friend.user).filter((friend) => friend.startsWith('u'));
      const edges = friends.map((target) => ({ source: user, target, joined: joins(user, target) }));
      const brings = claim % 3 === 0 && user.startsWith('u');
      if (brings) edges.push({ source: user, target: `new${claim}`, joined: true });
      const answer = await send('recordOutcome', {
        user,
        accepted: brings || random() < 0.5,
        edges: user.startsWith('u') ? edges : [],
        unknown: 'add',
      });
      if (claim % 20 === 4) await send('correct', { version: answer.version, reason: 'soak' });
      if (claim % 25 === 2) await send('updateCampaign', { networkId: networks[++moves % 2] });
    }
  }
  await Promise.all([write(), write()]);

  // What khop does by itself must catch up too, whichever of its jobs were lost.
  const hasPending = async () => (await khop.listInvitations({ id, status: 'pending', limit: 1 })).items.length > 0;
  if (terms.answerWithinSeconds) await until(async () => (await sleep(500), !(await hasPending())), 180_000);
  const { version } = await send('updateCampaign', { status: 'closed' });
  await until(async () => (await sleep(200), seen.every((events) => events.length >= version)), 300_000);
  for (const subscription of subscriptions) subscription.close();
}
