// An operator's commands.
import { Option, type Command } from 'commander';
import { caveatsOf } from '../api/caveats.js';
import { Estimator } from '../api/common.js';
import { userName, type Wording } from '../api/names.js';
import { describeEvent, NO_RECOMMENDATIONS } from '../api/words.js';
import type { InputOf, Recommendation } from '../client/index.js';
import { describeResult } from './campaigns.js';
import { addExclusionCommands } from './exclusions.js';
import { EXIT, Failure } from './exit.js';
import { addListCommands } from './lists.js';
import { withNames } from './names.js';
import { examples, whole } from './options.js';
import { figure, fixed, note, printJson, say, table, time, wantsJson } from './output.js';
import { addRecordCommands } from './record.js';
import { changing, onCampaign, remoteCommand, showNamed, type Guards, type OnCampaign } from './remote.js';
import { addWaveCommands } from './waves.js';

function inShort(item: Recommendation): string {
  const caveats = [...(item.guessed ? ['a guess'] : []), ...caveatsOf(item)];
  return `${userName(item)} +${fixed(item.expectedRevenue)}${caveats.length > 0 ? ` (${caveats.join('; ')})` : ''}`;
}

async function complete(context: OnCampaign<Guards & { all?: boolean; acceptedBefore?: string }>): Promise<void> {
  const { khop, id, args, options } = context;
  const { all, acceptedBefore, expectedVersion } = options;
  if (Boolean(all) === (args.length > 0 || acceptedBefore !== undefined))
    throw new Failure(
      'Say which games: name their initiators or give --accepted-before, or else give --all.',
      EXIT.usage,
    );
  // A day alone means its start, in UTC.
  const before = acceptedBefore?.replace(/^\d{4}-\d\d-\d\d$/, '$&T00:00:00Z');
  const input = { id, users: args.length > 0 ? args : undefined, acceptedBefore: before, expectedVersion };
  await showNamed(context, await khop.completeGames(input, options), describeResult);
}

function watch({ khop, id, options, command }: OnCampaign<{ after?: number; limit: number }>): Promise<void> {
  const json = wantsJson(command);
  // An event waits for its labels, and whatever comes after it waits its turn.
  let printed = Promise.resolve();
  const print = (wording: Wording) =>
    void (printed = printed.then(async () => say(await withNames(khop, id, wording))));
  return new Promise((_resolve, reject) => {
    let problem: Error | undefined;
    khop.subscribe(id, {
      ...options,
      onEvent(event) {
        if (json) return printJson({ type: 'event', event });
        print(
          (nameOf) =>
            `${time(event.at)}  #${event.version}  ${event.actor}: ${describeEvent(event, nameOf)}. Revenue ${figure(event.revenue)}.`,
        );
      },
      onRecommendations(recommendations) {
        if (json) return printJson({ type: 'recommendations', ...recommendations });
        const { items, emptyBecause } = recommendations;
        print(() => (emptyBecause ? NO_RECOMMENDATIONS[emptyBecause] : `Next: ${items.map(inShort).join(', ')}`));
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
  addWaveCommands(program);
  addListCommands(program);
  addRecordCommands(program);

  const completing = changing(program, 'complete <campaign> [users...]', 'say that games have played out, many at once')
    .option('--all', 'every open game')
    .option('--accepted-before <time>', 'only games accepted before this ISO 8601 time, or this day in UTC');
  examples(
    completing,
    'complete spring --all',
    'complete spring mia bob',
    'complete spring --accepted-before 2026-03-08',
  ).action(onCampaign(complete));

  addExclusionCommands(program);

  const gains = remoteCommand(program, 'gains <campaign> [users...]', 'plain gains, blind to what is in flight')
    .option('-n, --limit <n>', 'how many of the highest', whole(1), 10)
    .addOption(new Option('--estimator <name>').choices(Estimator.options))
    .option('--at <version>', 'as of this event', whole(1));
  examples(gains, 'gains spring mia sam --estimator refined').action(
    onCampaign<Pick<InputOf<'getGains'>, 'limit' | 'estimator'> & { at?: number }>(
      async ({ khop, id, args, options: { at, ...query } }) =>
        showNamed(
          { khop, id, command: gains },
          await khop.getGains({ id, ...query, user: args, version: at }),
          ({ items }, nameOf) =>
            table(
              ['user', '>gain'],
              items.map(({ user, gain }) => [nameOf(user), fixed(gain, 3)]),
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
