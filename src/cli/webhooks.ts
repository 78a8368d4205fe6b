import { InvalidArgumentError, type Command } from 'commander';
import { EventType } from '../api/events.js';
import { quote } from '../api/problems.js';
import { describeDelivery, standingOf, STANDINGS, type Webhook, type WebhookBacklog } from '../api/webhooks.js';
import type { Client } from '../client/index.js';
import { EXIT, Failure } from './exit.js';
import { examples, whole } from './options.js';
import { facts, note, show, table, time } from './output.js';
import { clientOf, collect, findAmong, findCampaign, remoteCommand } from './remote.js';

const TYPES_HELP = 'the types of event, with commas between, or `all`';

function types(text: string): EventType[] | 'all' {
  if (text === 'all') return text;
  return text.split(',').map((name) => {
    const { data } = EventType.safeParse(name.trim());
    if (data) return data;
    throw new InvalidArgumentError(`${quote(name)} is no type of event. They are ${EventType.options.join(', ')}.`);
  });
}

interface Terms {
  campaign?: string;
  types?: EventType[] | 'all';
}

const typesOf = ({ types }: Terms) => (types === 'all' ? null : types);
const campaignIdOf = async (khop: Client, { campaign }: Terms) =>
  campaign === undefined ? undefined : (await findCampaign(khop, campaign)).id;

/** The action of a command whose first argument is a webhook: its URL, its id or the start of that. */
function onWebhook<Options>(action: (khop: Client, id: string, options: Options, command: Command) => Promise<void>) {
  return async (wanted: string, options: Options, command: Command) => {
    const khop = clientOf(command);
    const named = async function* () {
      for await (const { id, url } of khop.all('listWebhooks', {})) yield { id, name: url };
    };
    await action(khop, (await findAmong(named(), 'webhook', wanted)).id, options, command);
  };
}

function describe(webhook: Webhook & { backlog: WebhookBacklog[] }): string {
  const { id, url, campaignId, types, failingSince, previousSecretUntil, waiting, backlog } = webhook;
  const head = facts({
    Webhook: id,
    URL: url,
    Campaign: campaignId ?? 'all',
    Types: types?.join(', ') ?? 'all',
    Status: STANDINGS[standingOf(webhook)],
    'Failing since (UTC)': failingSince ? time(failingSince) : undefined,
    'Old secret until (UTC)': previousSecretUntil ? time(previousSecretUntil) : undefined,
    'Events waiting': waiting,
  });
  const rows = backlog.map((row) => [row.name, row.waiting, row.version, row.failures, time(row.nextAttemptAt ?? '')]);
  const headings = ['campaign', '>waiting', '>next version', '>failures', 'next attempt (UTC)'];
  return rows.length > 0 ? `${head}\n\n${table(headings, rows)}` : head;
}

function showSecret(command: Command, webhook: Webhook & { secret: string }): void {
  show(command, webhook, ({ id, secret, previousSecretUntil: until }) => {
    if (until) note(`Messages are signed with the old secret too, until ${time(until)} UTC.`);
    note(`The secret of webhook ${id.slice(0, 8)}. It is shown only now:`);
    return secret;
  });
}

export function addWebhookCommands(program: Command): void {
  const webhooks = program.command('webhooks').description('send events to other programs, and see what came of it');
  examples(
    webhooks,
    'webhooks add https://mailer.example.com/khop --types users_invited',
    'webhooks deliveries 3f2a --failed',
    'webhooks replay 3f2a --campaign spring --from 12',
  );
  addSetUpCommands(webhooks);
  addDeliveryCommands(webhooks);
}

function addSetUpCommands(webhooks: Command): void {
  remoteCommand(webhooks, 'list', 'list the webhooks', { isDefault: true }).action(async (_, command: Command) => {
    show(command, { items: await collect(clientOf(command).all('listWebhooks', {})) }, ({ items }) =>
      table(
        ['id', 'URL', 'campaign', 'status', '>waiting'],
        items.map((webhook) => [
          webhook.id.slice(0, 8),
          webhook.url,
          webhook.campaignId?.slice(0, 8) ?? 'all',
          standingOf(webhook),
          webhook.waiting,
        ]),
      ),
    );
  });

  remoteCommand(webhooks, 'add <receiver>', 'send events to this URL from now on, and print the secret')
    .option('--campaign <campaign>', 'only the events of this campaign')
    .option('--types <list>', TYPES_HELP, types)
    .action(async (url: string, options: Terms, command: Command) => {
      const khop = clientOf(command);
      const campaignId = await campaignIdOf(khop, options);
      showSecret(command, await khop.createWebhook({ url, campaignId, types: typesOf(options) }));
    });

  remoteCommand(webhooks, 'show <webhook>', 'show a webhook, and what waits for it').action(
    onWebhook(async (khop, id, _, command) => show(command, await khop.getWebhook({ id }), describe)),
  );

  remoteCommand(webhooks, 'update <webhook>', 'change where events go, or which')
    .option('--receiver <url>', 'the new URL')
    .option('--types <list>', TYPES_HELP, types)
    .action(
      onWebhook<Terms & { receiver?: string }>(async (khop, id, options, command) => {
        if (!options.receiver && !options.types) throw new Failure('Give --receiver or --types.', EXIT.usage);
        show(command, await khop.updateWebhook({ id, url: options.receiver, types: typesOf(options) }), describe);
      }),
    );

  for (const [name, status, description] of [
    ['pause', 'paused', 'stop sending; the events wait'],
    ['resume', 'active', 'go on where it stopped, and retry now'],
  ] as const) {
    remoteCommand(webhooks, `${name} <webhook>`, description).action(
      onWebhook(async (khop, id, _, command) => show(command, await khop.updateWebhook({ id, status }), describe)),
    );
  }

  remoteCommand(webhooks, 'rotate <webhook>', 'replace the secret, and print the new one')
    .option('--overlap <hours>', 'sign with the old secret too for this long', whole(0, 720), 24)
    .action(
      onWebhook<{ overlap: number }>(async (khop, id, { overlap }, command) =>
        showSecret(command, await khop.rotateWebhookSecret({ id, overlapSeconds: 3600 * overlap })),
      ),
    );

  remoteCommand(webhooks, 'delete <webhook>', 'delete a webhook, with its deliveries').action(
    onWebhook(async (khop, id, _, command) => {
      await khop.deleteWebhook({ id });
      show(command, { id }, () => `Deleted webhook ${id.slice(0, 8)}.`);
    }),
  );
}

function addDeliveryCommands(webhooks: Command): void {
  remoteCommand(webhooks, 'test <webhook>', 'send a test message; the exit code is 1 if it fails').action(
    onWebhook(async (khop, id, _, command) => {
      const delivery = await khop.testWebhook({ id });
      show(command, delivery, describeDelivery);
      if (!delivery.ok) process.exitCode = EXIT.refused;
    }),
  );

  remoteCommand(webhooks, 'deliveries <webhook>', 'list the attempts, newest first')
    .option('--failed', 'only those that failed')
    .option('--campaign <campaign>', 'only those of this campaign')
    .option('-n, --limit <n>', 'how many', whole(1), 20)
    .action(
      onWebhook<Terms & { failed?: boolean; limit: number }>(async (khop, id, options, command) => {
        const query = { id, ok: options.failed ? false : undefined, campaignId: await campaignIdOf(khop, options) };
        show(command, { items: await collect(khop.all('listWebhookDeliveries', query), options.limit) }, ({ items }) =>
          table(
            ['time (UTC)', 'campaign', '>version', 'type', '>attempt', '>ms', 'result'],
            items.map((item) => [
              time(item.at),
              item.campaignId?.slice(0, 8) ?? '',
              item.version ?? '',
              item.type,
              item.attempt,
              item.milliseconds,
              describeDelivery(item),
            ]),
          ),
        );
      }),
    );

  remoteCommand(webhooks, 'replay <webhook>', "send a campaign's events again")
    .requiredOption('--from <version>', 'the first event to send', whole(1))
    .option('--campaign <campaign>', 'needed if the webhook follows all campaigns')
    .option('--skip', 'pass over the events before it that are still waiting')
    .action(
      onWebhook<Terms & { from: number; skip?: boolean }>(async (khop, id, options, command) => {
        const replay = { id, from: options.from, skip: options.skip, campaignId: await campaignIdOf(khop, options) };
        show(command, await khop.replayWebhook(replay), describe);
      }),
    );
}
