// A campaign's lists, printed or exported.
import { Option, type Command } from 'commander';
import { MAX_K } from '../api/common.js';
import { InvitationStatus } from '../api/events.js';
import { userName } from '../api/names.js';
import type { InputOf, Invitation, Participant } from '../client/index.js';
import { exportingUsers, save, type ExportOptions } from './download.js';
import { examples, whole } from './options.js';
import { table, time } from './output.js';
import { collect, onCampaign, remoteCommand, showNamed } from './remote.js';

type NameOf = (user: string) => string;

const describePending = (items: Invitation[]) =>
  table(
    ['user', 'waiting for', 'invited (UTC)', 'due (UTC)'],
    items.map((item) => [
      userName(item),
      item.status === 'pending' ? 'an answer' : 'the game to complete',
      time(item.invitedAt),
      time(item.dueAt ?? ''),
    ]),
    'Nothing is in flight.',
  );

const describeInvitations = (items: Invitation[]) =>
  table(
    ['user', 'status', '>wave', 'invited (UTC)', 'due (UTC)'],
    items.map((item) => [
      userName(item),
      item.status === 'accepted' && !item.complete ? 'accepted, game open' : item.status,
      item.invitedVersion,
      time(item.invitedAt),
      time(item.dueAt ?? ''),
    ]),
    'No invitation matches.',
  );

function describeParticipants(items: Participant[], nameOf: NameOf): string {
  return table(
    ['user', '>hop', 'game of', 'joined through'],
    items.map((item) => [userName(item), item.hop, nameOf(item.initiator), item.via === null ? '' : nameOf(item.via)]),
    'No participant matches.',
  );
}

export function addListCommands(program: Command): void {
  function listCommand<Name extends 'listInvitations' | 'listParticipants'>(
    name: string,
    description: string,
    list: Name,
    describe: (items: (Name extends 'listInvitations' ? Invitation : Participant)[], nameOf: NameOf) => string,
    filter: Partial<InputOf<Name>> = {},
  ): Command {
    const command = remoteCommand(program, `${name} <campaign>`, description).option(
      '--at <version>',
      'as of this event',
      whole(1),
    );
    return exportingUsers(command).action(
      onCampaign<ExportOptions & { at?: number }>(async (context) => {
        const { khop, id, options } = context;
        const { format, output, at, ...query } = options;
        const input = { id, version: at, ...query, ...filter } as object as InputOf<Name>;
        if (format ?? output) return save(await khop.exportCsv(list, input), output);
        const items = (await collect(khop.all(list, input))) as Parameters<typeof describe>[0];
        await showNamed(context, { items }, (_result, nameOf) => describe(items, nameOf));
      }),
    );
  }

  const awaited = 'the invitations that await an answer, and the open games';
  examples(listCommand('pending', awaited, 'listInvitations', describePending, { inFlight: true }), 'pending spring');

  const invitations = listCommand(
    'invitations',
    'list or export the invitations',
    'listInvitations',
    describeInvitations,
  )
    .option('--wave <version>', 'those that this event sent', whole(1))
    .addOption(new Option('--status <status>').choices(InvitationStatus.options))
    .option('--search <text>', 'part of an id or label');
  examples(invitations, 'invitations spring --wave 2 -o wave.csv', 'invitations spring --status pending --format csv');

  const participants = listCommand(
    'participants',
    'list or export the participants',
    'listParticipants',
    describeParticipants,
  )
    .option('--hop <n>', 'those at this hop', whole(0, MAX_K))
    .option('--initiator <user>', "those in this user's game");
  examples(participants, 'participants spring --hop 1', 'participants spring -o participants.csv');
}
