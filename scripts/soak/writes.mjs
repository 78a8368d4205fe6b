import assert from 'node:assert/strict';
import { CLOCK_ACTOR } from '../../dist/api/events.js';
import { createClient } from '../../dist/client/index.js';
import { ADMIN_KEY, until } from '../lib/khop.mjs';
import { startReceiver } from '../lib/receiver.mjs';
import { planOf, startInstallation } from './faults.mjs';
import { createNetworks, playCampaign } from './play.mjs';

/** As docs/operations.md promises. */
const LIMIT_SECONDS = 20;
const TERMS = [{ learn: true }, { answerWithinSeconds: 5 }];
/** Enough for an addition, a move, a correction, an expiry and a refit, even with very few faults. */
const LEAST_EVENTS = 150;

/** A client whose every try goes to either instance, as it would behind a load balancer. */
function balanced(urls, random, onAnswer) {
  async function fetchAny(url, options) {
    const startedAt = performance.now();
    const { port } = new URL(urls[Math.floor(random() * urls.length)]);
    const answer = fetch(Object.assign(new URL(url), { port }), options);
    return answer.finally(() => onAnswer((performance.now() - startedAt) / 1000));
  }
  return createClient({ url: urls[0], key: ADMIN_KEY, retrySeconds: 300, fetch: fetchAny });
}

/** Returns the campaign's log, having compared it with all that anyone was told. */
async function check(khop, receiver, { id, acknowledged, seen }) {
  const log = [];
  for await (const event of khop.all('listEvents', { id })) log.push(event);
  assert.deepEqual(
    log.slice(1).filter(({ actor }) => actor !== CLOCK_ACTOR),
    acknowledged.toSorted((a, b) => a.version - b.version),
  );
  const { ok, events, head } = await khop.verifyCampaign({ id });
  assert.deepEqual({ ok, events, head }, { ok: true, events: log.length, head: log.at(-1).hash });
  for (const events of seen) assert.deepEqual(events, log);
  await receiver.expectLog(id, log);
  return log;
}

export async function soakWrites(postgres, kills, random) {
  const installation = await startInstallation(postgres, random);
  const { urls, faults } = installation;
  let longest = 0;
  const khop = balanced(urls, random, (seconds) => (longest = Math.max(longest, seconds)));
  const receiver = await startReceiver({ flaky: 0.02 });
  receiver.secret = (await khop.createWebhook({ url: receiver.url })).secret;
  const networks = await createNetworks(khop, random);

  const stop = new AbortController();
  const campaigns = [];
  const players = TERMS.map(async (terms) => {
    const table = { khop, urls, networks, random, signal: stop.signal };
    while (!stop.signal.aborted) await playCampaign(table, terms, (campaign) => campaigns.push(campaign));
  });
  const written = () => campaigns.reduce((sum, { acknowledged }) => sum + acknowledged.length, 0);
  const writes = (count) => until(() => written() >= count, 300_000);

  const { counts, order } = planOf(faults, kills, random);
  for (const [done, name] of order.entries()) {
    // Each fault strikes while writes are flowing.
    await writes(written() + 5);
    await faults[name]();
    if (done % 10 === 9) console.log(`${done + 1} of ${order.length} faults; ${written()} events acknowledged`);
  }
  await writes(LEAST_EVENTS);
  stop.abort();
  await Promise.all(players);

  const events = [];
  for (const campaign of campaigns) events.push(...(await check(khop, receiver, campaign)));
  assert.equal((await khop.listCampaigns({ limit: 1000 })).items.length, campaigns.length);
  const ofType = (wanted) => events.filter(({ type }) => type === wanted).length;
  const used = {
    additions: events.filter(({ data }) => data.added).length,
    moves: ofType('campaign_moved'),
    corrections: ofType('event_retracted'),
    expiries: ofType('invitation_expired'),
    refits: ofType('estimates_updated'),
  };
  for (const [name, count] of Object.entries(used)) assert(count > 0, `there were no ${name}`);
  assert.deepEqual(await installation.stop(), { codes: [0, 0], errors: [] });
  await receiver.close();

  const listOf = (numbers) =>
    Object.entries(numbers)
      .map(([name, count]) => `${name} ${count}`)
      .join(', ');
  console.log(
    `Faults: ${listOf(counts)}.\nIn use: ${listOf(used)}; the webhook's receiver failed ${receiver.faults} times.`,
  );
  console.log(
    `ok: the logs of ${campaigns.length} campaigns hold exactly the ${written()} acknowledged events beside khop's own, ` +
      `and verify; two subscribers and the webhook got all ${events.length} in order`,
  );
  assert(longest < LIMIT_SECONDS, `a request waited ${longest.toFixed(1)} s`);
  console.log(`ok: no request waited longer than ${longest.toFixed(1)} s`);
}
