import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from '../../dist/client/index.js';
import { ADMIN_KEY, serveKhop, until } from '../lib/khop.mjs';
import { withPostgres } from '../lib/postgres.mjs';
import { startReceiver } from '../lib/receiver.mjs';
import { heading, median, short, table, timed } from '../lib/report.mjs';
import { isTrial, smallCampaigns } from './server.mjs';

const SILENT_RECEIVERS = 20;

/** Times commands and their deliveries, with and without receivers that never answer, in turns. */
export function benchWebhooks(users) {
  const [rounds, commands] = isTrial(users) ? [1, 5] : [5, 30];
  return withPostgres(async ({ url }) => {
    const server = await serveKhop({ DATABASE_URL: url, KHOP_WEBHOOK_ALLOW: '127.0.0.1' });
    const [healthy, silent] = [await startReceiver(), await startReceiver()];
    silent.answer = () => {};
    try {
      const khop = createClient({ url: server.url, key: ADMIN_KEY });
      const { id, outcome } = await (await smallCampaigns(khop, 1000))();
      const webhook = await khop.createWebhook({ url: healthy.url });

      async function measure(times) {
        for (let step = 0; step < commands; step++) {
          const arrived = new Promise((resolve) => (healthy.answer = (response) => resolve(response.end())));
          const command = await timed(() => khop.recordOutcome({ id, ...outcome() }));
          times.push({ command, delivery: await timed(() => arrived) });
          // Apart, as a person's commands are. A burst is looked at only ten times a second.
          await sleep(120);
        }
      }
      const [alone, beside] = [[], []];
      for (let round = 0; round < rounds; round++) {
        await measure(alone);
        const others = [];
        while (others.length < SILENT_RECEIVERS) others.push(await khop.createWebhook({ url: silent.url }));
        await measure(beside);
        for (const other of others) await khop.deleteWebhook({ id: other.id });
      }

      heading('Webhooks');
      const row = table('Median (ms)', 'One receiver', `Beside ${SILENT_RECEIVERS} that never answer`, 'Ratio');
      for (const [name, label] of Object.entries({
        command: 'A command',
        delivery: 'From its answer to the receiver',
      })) {
        const [before, after] = [alone, beside].map((times) => median(times.map((time) => time[name])));
        row(label, short(before), short(after), short(after / before));
      }
      const { version } = await khop.getCampaign({ id });
      const expected = healthy.requests.length + version;
      const ms = await timed(async () => {
        await khop.replayWebhook({ id: webhook.id, campaignId: id, from: 1 });
        await until(() => healthy.requests.length >= expected);
      });
      const share = ms / version / median(alone.map(({ command }) => command));
      console.log(
        `\nA replay delivers ${short((1000 * version) / ms)} events a second, each in ${short(share)} times a command's time.`,
      );
    } finally {
      await Promise.all([healthy.close(), silent.close()]);
      await server.stop();
    }
  });
}
