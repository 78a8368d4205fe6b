import { buffer } from 'node:stream/consumers';
import { Option, type Command } from 'commander';
import {
  describeListChange,
  describeListImport,
  describeSharedChange,
  ListOptions,
  type ListImport,
} from '../api/exclusions.js';
import { describeResult } from './campaigns.js';
import { EXIT, Failure } from './exit.js';
import { examples, uploadOf, whole, withTableOptions } from './options.js';
import { note, show, table, time } from './output.js';
import { changing, clientOf, collect, onCampaign, remoteCommand, showNamed, type Guards } from './remote.js';

interface Source {
  file?: string;
  dryRun?: boolean;
}

function withList(command: Command): Command {
  command
    .option('--file <file>', "a mailing tool's export, or any list of ids; - for standard input")
    .option('--dry-run', 'show what the file would change, and store nothing');
  return withTableOptions(command).option('--user-column <name>', 'the column of the ids');
}

/** The upload that the options ask for, or nothing if the users are given one by one. */
async function listOf(users: string[], options: Source) {
  const { file, dryRun } = options;
  if (users.length > 0 === (file !== undefined)) throw new Failure('Give either user ids or --file.', EXIT.usage);
  if (file === undefined && dryRun) throw new Failure('--dry-run is for --file.', EXIT.usage);
  if (file === undefined) return undefined;
  const list = file === '-' ? new File([await buffer(process.stdin)], 'standard input') : await uploadOf(file);
  return { list, dryRun, ...ListOptions.strip().parse(options) };
}

function describeImport(result: ListImport): string {
  for (const { message } of result.warnings) note(`Warning: ${message}`);
  return describeListImport(result).join('\n');
}

/** `khop exclude`, for one campaign's list. */
export function addExclusionCommands(program: Command): void {
  const exclude = changing(program, 'exclude <campaign> [users...]', "put users on a campaign's do-not-contact list")
    .option('--undo', 'take them off it')
    .addOption(
      new Option('--unknown <what>', 'an id that the campaign lacks (default: refuse, and skip in a file)').choices([
        'refuse',
        'skip',
      ]),
    );
  examples(withList(exclude), 'exclude spring bob', 'exclude spring --file unsubscribed.csv').action(
    onCampaign<Guards & Source & { undo?: boolean; unknown?: 'refuse' | 'skip' }>(async (context) => {
      const { khop, id, args: users, options } = context;
      const { undo, unknown, expectedVersion } = options;
      const change = { id, excluded: !undo, unknown, expectedVersion };
      const list = await listOf(users, options);
      if (list) show(exclude, await khop.importExclusions({ ...change, ...list }, options), describeImport);
      else await showNamed(context, await khop.exclude({ ...change, users }, options), describeResult);
    }),
  );
}

/** `khop do-not-contact`, for the installation's list. */
export function addSharedExclusionCommands(program: Command): void {
  const group = program.command('do-not-contact').description('keep the list that every campaign obeys');
  examples(group, 'do-not-contact add bob', 'do-not-contact add --file unsubscribed.csv', 'do-not-contact history');

  remoteCommand(group, 'list', 'list who is on it', { isDefault: true })
    .option('--search <text>', 'part of an id')
    .action(async ({ search }: { search?: string }, command: Command) => {
      const items = await collect(clientOf(command).all('listSharedExclusions', { search }));
      const rows = items.map(({ user, at, actor }) => [user, time(at), actor]);
      show(command, { items }, () => table(['user', 'since (UTC)', 'by'], rows));
    });

  for (const [name, excluded] of [['add', true] as const, ['remove', false] as const]) {
    const description = excluded ? 'put users on it, whether or not a network has them' : 'take users off it';
    const command = remoteCommand(group, `${name} [users...]`, description);
    command.option('--idempotency-key <key>', 'makes it safe to run the same command again');
    withList(command).action(async (users: string[], options: Source & Guards) => {
      const list = await listOf(users, options);
      const khop = clientOf(command);
      if (list) return show(command, await khop.importSharedExclusions({ excluded, ...list }, options), describeImport);
      show(command, await khop.excludeEverywhere({ users, excluded }, options), ({ changed }) =>
        describeListChange(excluded, changed),
      );
    });
  }

  remoteCommand(group, 'history', 'list its changes, newest first')
    .option('--user <id>', 'only the changes for this user')
    .option('--limit <n>', 'the most changes to show', whole(1), 100)
    .action(async ({ user, limit }: { user?: string; limit: number }, command: Command) => {
      const items = await collect(clientOf(command).all('listSharedExclusionChanges', { user }), limit);
      const rows = items.map((change) => [change.version, time(change.at), change.actor, describeSharedChange(change)]);
      show(command, { items }, () => table(['>version', 'at (UTC)', 'by', 'what'], rows));
    });
}
