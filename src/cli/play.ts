// An operator's commands.
import { Option, type Command } from 'commander';
import { Estimator } from '../api/common.js';
import { userName } from '../api/names.js';
import { describeEvent, NO_RECOMMENDATIONS } from '../api/words.js';
import type { InputOf, Recommendations } from '../client/index.js';
import { standing } from './campaigns.js';
import { addExclusionCommands } from './exclusions.js';
import { EXIT, Failure } from './exit.js';
import { examples, whole } from './options.js';
import { figure, fixed, note, percent, printJson, say, show, table, time } from './output.js';
import { addRecordCommands } from './record.js';
import { changing, collect, onCampaign, remoteCommand, type Guards, type OnCampaign } from './remote.js';

function describeRecommendations({ items, emptyBecause = 'nothing_to_gain' }: Recommendations): string {
  return table(
    ['user', '>expected revenue', '>accepts', 'new by hop', '>overlap cost', '>gain'],
    items.map((item) => [
      userName(item),
      fixed(item.expectedRevenue),
      percent(item.acceptance),
      item.expectedByHop.map((count) => fixed(count)).join(' / '),
      fixed(item.overlapCost),
      fixed(item.gain, 2),
    ]),
    NO_RECOMMENDATIONS[emptyBecause],
  );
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
            : `Next: ${items.map((item) => `${userName(item)} +${fixed(item.expectedRevenue)}`).join(', ')}`,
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
            userName(item),
            item.status === 'pending' ? 'an answer' : 'the game to complete',
            time(item.invitedAt),
            time(item.dueAt ?? ''),
          ]),
          'Nothing is in flight.',
        ),
      ),
    ),
  );

  addRecordCommands(program);
  addExclusionCommands(program);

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
