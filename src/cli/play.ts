// An operator's commands.
import { Option, type Command } from 'commander';
import { Estimator } from '../api/common.js';
import { describeEvent, NO_RECOMMENDATIONS, plural } from '../api/words.js';
import type { InputOf, OutcomesImport, Recommendations } from '../client/index.js';
import { describeResult, standing } from './campaigns.js';
import { EXIT, Failure } from './exit.js';
import { understoodLine, warningLines } from './networks.js';
import { examples, tableOptionsOf, uploadOf, whole, withTableOptions } from './options.js';
import { figure, fixed, note, percent, printJson, say, show, table, time } from './output.js';
import { collect, onCampaign, remoteCommand, type OnCampaign } from './remote.js';

const named = ({ user, label }: { user: string; label: string | null }) =>
  label && label !== user ? `${user} (${label})` : user;

function describeRecommendations({ items, emptyBecause = 'nothing_to_gain' }: Recommendations): string {
  return table(
    ['user', '>expected revenue', '>accepts', 'new by hop', '>overlap cost', '>gain'],
    items.map((item) => [
      named(item),
      fixed(item.expectedRevenue),
      percent(item.acceptance),
      item.expectedByHop.map((count) => fixed(count)).join(' / '),
      fixed(item.overlapCost),
      fixed(item.gain, 2),
    ]),
    NO_RECOMMENDATIONS[emptyBecause],
  );
}

function describeImport({
  understood,
  warnings,
  accepted,
  rejected,
  joined,
  notJoined,
  events,
  dryRun,
  campaign,
}: OutcomesImport): string {
  return [
    understoodLine(understood),
    ...warningLines(warnings),
    `Answers: ${accepted} accepted, ${rejected} rejected. Edges: ${joined} joined, ${notJoined} did not.`,
    `${dryRun ? 'Nothing was stored. It would add' : 'Added'} ${plural(events, 'event')}. ${standing(campaign)}`,
  ].join('\n');
}

/** A command that changes a campaign. */
function changing(program: Command, usage: string, description: string): Command {
  return remoteCommand(program, usage, description)
    .option('--expected-version <n>', 'refuse unless the campaign is at this version', whole(1))
    .option('--idempotency-key <key>', 'makes it safe to run the same command again');
}

interface Guards {
  expectedVersion?: number;
  idempotencyKey?: string;
}

interface RecordOptions extends Guards {
  accepted?: boolean;
  rejected?: boolean;
  asker?: string;
  joined?: string[];
  declined?: string[];
  complete?: boolean;
}

async function record({ khop, id, args: [user], options, command }: OnCampaign<RecordOptions>): Promise<void> {
  const { asker: source = user, joined = [], declined = [], complete, expectedVersion } = options;
  const accepted = options.rejected ? false : options.accepted;
  const edges = [
    ...joined.map((target) => ({ source, target, joined: true })),
    ...declined.map((target) => ({ source, target, joined: false })),
  ];
  if (accepted === undefined && edges.length === 0 && !complete)
    throw new Failure('Say what happened: --accepted, --rejected, --joined, --declined or --complete.', EXIT.usage);
  const outcome = { id, user, accepted, edges: edges.length > 0 ? edges : undefined, complete, expectedVersion };
  show(command, await khop.recordOutcome(outcome, options), describeResult);
}

function pairsOf(ends: string[]) {
  if (ends.length % 2 === 1) throw new Failure('--edge takes two users, such as --edge mia ana.', EXIT.usage);
  return ends.flatMap((source, index) => (index % 2 === 0 ? [{ source, target: ends[index + 1] }] : []));
}

function watch({ khop, id, options, command }: OnCampaign<{ after?: number; limit: number }>): Promise<void> {
  const { json } = command.opts<{ json?: boolean }>();
  return new Promise((_resolve, reject) => {
    let problem: Error | undefined;
    khop.subscribe(id, {
      ...options,
      onEvent(event) {
        if (json) return printJson({ type: 'event', event });
        say(
          `${time(event.at)}  #${event.version}  ${event.actor}: ${describeEvent(event)}. Revenue ${figure(event.revenue)}.`,
        );
      },
      onRecommendations(recommendations) {
        if (json) return printJson({ type: 'recommendations', ...recommendations });
        const { items, emptyBecause } = recommendations;
        say(
          emptyBecause
            ? NO_RECOMMENDATIONS[emptyBecause]
            : `Next: ${items.map((item) => `${named(item)} +${fixed(item.expectedRevenue)}`).join(', ')}`,
        );
      },
      onError: (error) => (error.isPassing ? note(error.message) : (problem = error)),
      onStatus(status) {
        if (status === 'closed') reject(problem ?? new Failure('The server closed the connection.'));
        else note(status === 'live' ? 'Connected. Ctrl-C stops.' : 'The connection is lost; trying again.');
      },
    });
  });
}

export function addPlayCommands(program: Command): void {
  const next = remoteCommand(program, 'next <campaign>', 'whom to invite now, and why').option(
    '-n, --limit <n>',
    'how many',
    whole(1),
    5,
  );
  examples(next, 'next spring', "next spring -n 1 --json | jq -r '.items[0].user'").action(
    onCampaign<{ limit: number }>(async ({ khop, id, options }) =>
      show(next, await khop.getRecommendations({ id, ...options }), describeRecommendations),
    ),
  );

  const invite = changing(program, 'invite <campaign> [users...]', 'mark invitations as sent');
  invite.option('-n, --count <n>', 'take this many of the top recommendations', whole(1));
  examples(invite, 'invite spring mia sam', 'invite spring --count 10').action(
    onCampaign<Guards & { count?: number }>(async ({ khop, id, args, options }) => {
      const { count, expectedVersion } = options;
      if (args.length > 0 === (count !== undefined))
        throw new Failure('Name the users, or give --count, but not both.', EXIT.usage);
      const result = await khop.invite({ id, ...(count ? { count } : { users: args }), expectedVersion }, options);
      const { event, campaign } = result;
      show(invite, result, () =>
        event?.type === 'users_invited'
          ? [
              `Event ${event.version}: Invited`,
              ...event.data.users.map((user) => `  ${user}`),
              standing(campaign),
            ].join('\n')
          : NO_RECOMMENDATIONS.nothing_to_gain,
      );
    }),
  );

  const pending = remoteCommand(
    program,
    'pending <campaign>',
    'the invitations that await an answer, and the open games',
  );
  examples(pending, 'pending spring').action(
    onCampaign(async ({ khop, id }) =>
      show(pending, { items: await collect(khop.all('listInvitations', { id, inFlight: true })) }, ({ items }) =>
        table(
          ['user', 'waiting for', 'invited (UTC)', 'due (UTC)'],
          items.map((item) => [
            named(item),
            item.status === 'pending' ? 'an answer' : 'the game to complete',
            time(item.invitedAt),
            time(item.dueAt ?? ''),
          ]),
          'Nothing is in flight.',
        ),
      ),
    ),
  );

  const recording = changing(program, 'record <campaign> <user>', "record a user's answer, and who joined their game")
    .addOption(new Option('--accepted', 'they accepted').conflicts('rejected'))
    .option('--rejected', 'they rejected the invitation')
    .option('--joined <friends...>', 'friends who joined')
    .option('--declined <friends...>', 'friends who did not')
    .option('--asker <user>', 'who asked those friends (default: the user)')
    .option('--complete', 'the game has played out: unreported edges are assumed not joined');
  examples(
    recording,
    'record spring mia --accepted --joined sam ana',
    'record spring mia --asker sam --joined joe --complete',
    'record spring bob --rejected',
  );
  recording.action(onCampaign(record));

  const importing = changing(
    program,
    'import <campaign> <file>',
    'record a CSV or xlsx of answers or joins, all or nothing',
  )
    .option('--complete', 'the games of those who accepted have played out')
    .option('--dry-run', 'show what it would do, and store nothing');
  examples(withTableOptions(importing), 'import spring answers.xlsx --dry-run').action(
    onCampaign<Guards & { complete?: boolean; dryRun?: boolean }>(async ({ khop, id, args: [file], options }) => {
      const { complete, dryRun, expectedVersion } = options;
      const input = {
        id,
        outcomes: await uploadOf(file),
        ...tableOptionsOf(options),
        complete,
        dryRun,
        expectedVersion,
      };
      show(importing, await khop.importOutcomes(input, options), describeImport);
    }),
  );

  const correct = changing(program, 'correct <campaign>', 'retract an invitation or an outcome')
    .argument('<version>', 'the event, as `khop history` numbers it', whole(1))
    .requiredOption('--reason <text>', 'why, for the record')
    .option('--edge <ends...>', 'take back only the edge between these two users; may be repeated');
  examples(
    correct,
    'correct spring 7 --reason "mistyped: it was sam"',
    'correct spring 7 --reason "ana did not join" --edge mia ana',
  ).action(
    onCampaign<Guards & { reason: string; edge?: string[] }>(async ({ khop, id, args: [version], options }) => {
      const { reason, expectedVersion } = options;
      const edges = options.edge && pairsOf(options.edge);
      show(
        correct,
        await khop.correct({ id, version: Number(version), reason, edges, expectedVersion }, options),
        describeResult,
      );
    }),
  );

  const exclude = changing(program, 'exclude <campaign> <users...>', 'put users on the do-not-contact list').option(
    '--undo',
    'take them off it',
  );
  examples(exclude, 'exclude spring bob').action(
    onCampaign<Guards & { undo?: boolean }>(async ({ khop, id, args: users, options }) => {
      show(
        exclude,
        await khop.exclude({ id, users, excluded: !options.undo, expectedVersion: options.expectedVersion }, options),
        describeResult,
      );
    }),
  );

  const gains = remoteCommand(program, 'gains <campaign> [users...]', 'plain gains, blind to what is in flight')
    .option('-n, --limit <n>', 'how many of the highest', whole(1), 10)
    .addOption(new Option('--estimator <name>').choices(Estimator.options))
    .option('--at <version>', 'as of this event', whole(1));
  examples(gains, 'gains spring mia sam --estimator refined').action(
    onCampaign<Pick<InputOf<'getGains'>, 'limit' | 'estimator'> & { at?: number }>(
      async ({ khop, id, args, options: { at, ...query } }) =>
        show(gains, await khop.getGains({ id, ...query, user: args, version: at }), ({ items }) =>
          table(
            ['user', '>gain'],
            items.map(({ user, gain }) => [user, fixed(gain, 3)]),
            'None: only uninvited users have a gain.',
          ),
        ),
    ),
  );

  const watching = remoteCommand(program, 'watch <campaign>', 'follow events and recommendations as they come')
    .option('--after <version>', 'start with the events after this one', whole(0))
    .option('-n, --limit <n>', 'how many recommendations', whole(1, 100), 3);
  examples(watching, 'watch spring', 'watch spring --after 0 --json').action(onCampaign(watch));
}
