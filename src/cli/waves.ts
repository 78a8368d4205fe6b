// Seeing whom to invite, and inviting them.
import type { Command } from 'commander';
import { userName } from '../api/names.js';
import { quote } from '../api/problems.js';
import { recommendationNotes } from '../api/recommendation-notes.js';
import { NO_RECOMMENDATIONS } from '../api/words.js';
import type { Campaign, CommandResult, Recommendations } from '../client/index.js';
import { standing } from './campaigns.js';
import { exportingUsers, save, type ExportOptions } from './download.js';
import { EXIT, Failure } from './exit.js';
import { examples, whole } from './options.js';
import { fixed, note, percent, show, table } from './output.js';
import { changing, onCampaign, remoteCommand, showNamed, type Guards, type OnCampaign } from './remote.js';

function describeRecommendations(
  { items, emptyBecause = 'nothing_to_gain' }: Recommendations,
  strategy: Campaign['strategy'],
): string {
  const { byItem, onOrder, onGuess } = recommendationNotes(items, strategy);
  // Each note is said once, under the table, and its number stands beside those it is about.
  const notes = [...new Set(byItem.flat())];
  const mark = (text: string) => `[${notes.indexOf(text) + 1}]`;
  const list = table(
    ['user', '>expected revenue', '>accepts', 'new by hop', '>overlap cost', '>gain', ''],
    items.map((item, index) => [
      userName(item),
      fixed(item.expectedRevenue),
      percent(item.acceptance),
      item.expectedByHop.map((count) => fixed(count)).join(' / '),
      fixed(item.overlapCost),
      fixed(item.gain, 2),
      byItem[index].map(mark).join(' '),
    ]),
    NO_RECOMMENDATIONS[emptyBecause],
  );
  return [list, notes.map((text) => `${mark(text)} ${text}`).join('\n'), onOrder, onGuess].filter(Boolean).join('\n\n');
}

function describeWave({ event, campaign }: CommandResult, nameOf: (user: string) => string): string {
  if (event?.type !== 'users_invited') return NO_RECOMMENDATIONS.nothing_to_gain;
  const users = event.data.users.map((user) => `  ${nameOf(user)}`);
  return [`Event ${event.version}: Invited`, ...users, standing(campaign)].join('\n');
}

interface InviteOptions extends Guards {
  count?: number;
  without?: string[];
  output?: string;
  attributes?: boolean;
}

/** The top `count`, less those dropped. */
async function waveWithout(
  { khop, id }: OnCampaign<InviteOptions>,
  count: number,
  dropped: string[],
): Promise<string[]> {
  const { items, emptyBecause } = await khop.getRecommendations({ id, limit: count });
  if (emptyBecause) throw new Failure(NO_RECOMMENDATIONS[emptyBecause]);
  const top = items.map(({ user }) => user);
  // A mistyped id would otherwise invite the very person who was to be dropped.
  const stranger = dropped.find((user) => !top.includes(user));
  if (stranger !== undefined)
    throw new Failure(
      `${quote(stranger)} is not in this wave, so nobody was invited. \`khop next -n ${count}\` shows the wave.`,
    );
  const kept = top.filter((user) => !dropped.includes(user));
  if (kept.length === 0) throw new Failure('That drops the whole wave, so nobody was invited.');
  return kept;
}

async function invite(context: OnCampaign<InviteOptions>): Promise<void> {
  const { khop, id, args, options } = context;
  const { count, without, output, attributes, expectedVersion } = options;
  if (args.length > 0 === (count !== undefined))
    throw new Failure('Name the users, or give --count, but not both.', EXIT.usage);
  if (without && !count) throw new Failure('--without drops users from a wave of --count.', EXIT.usage);
  if (without && options.idempotencyKey)
    throw new Failure('A repeat of --without would choose another wave. Name the users, to use a key.', EXIT.usage);
  const whom = !count ? { users: args } : without ? { users: await waveWithout(context, count, without) } : { count };
  const result = await khop.invite({ id, ...whom, expectedVersion }, options);
  await showNamed(context, result, describeWave);
  const wave = result.event?.version;
  if (output === undefined || wave === undefined) return;
  try {
    await save(await khop.exportCsv('listInvitations', { id, wave, attributes }), output);
  } catch (error) {
    note(`The wave is recorded, but not saved. Get it with \`khop invitations ${id} --wave ${wave} -o FILE\`.`);
    throw error;
  }
}

export function addWaveCommands(program: Command): void {
  const next = remoteCommand(program, 'next <campaign>', 'whom to invite now, and why').option(
    '-n, --limit <n>',
    'how many',
    whole(1),
    5,
  );
  examples(
    exportingUsers(next),
    'next spring',
    'next spring -n 100 -o wave.csv',
    "next spring -n 1 --json | jq -r '.items[0].user'",
  ).action(
    onCampaign<ExportOptions & { limit: number }>(
      async ({ khop, id, campaign, options: { format, output, ...query } }) => {
        if (format ?? output) return save(await khop.exportCsv('getRecommendations', { id, ...query }), output);
        show(next, await khop.getRecommendations({ id, ...query }), (list) =>
          describeRecommendations(list, campaign.strategy),
        );
      },
    ),
  );

  const inviting = changing(program, 'invite <campaign> [users...]', 'mark invitations as sent')
    .option('-n, --count <n>', 'take this many of the top recommendations', whole(1))
    .option('--without <users...>', 'drop these from that wave, which `khop next -n` shows')
    .option('-o, --output <file>', 'also save the wave as CSV, with labels')
    .option('--attributes', "in that file, add a column for each of the users' attributes");
  examples(inviting, 'invite spring mia sam', 'invite spring --count 10 --without bob -o wave.csv').action(
    onCampaign(invite),
  );
}
