import type { Command } from 'commander';
import { describeUncounted } from '../api/row-reasons.js';
import type { Story } from '../client/index.js';
import { examples, whole } from './options.js';
import { facts, figure, table, time } from './output.js';
import { onCampaign, remoteCommand, showNamed } from './remote.js';

function describeStory(
  { user, status, hop, revenue, chain, uncounted, steps }: Story,
  nameOf: (user: string) => string,
): string {
  const now = facts({
    User: nameOf(user),
    Invitation: status ?? 'none',
    Hop: hop ?? 'takes no part',
    Through: chain.length > 1 ? chain.map(nameOf).join(' → ') : undefined,
    Joined: uncounted
      ? `through ${nameOf(uncounted.via)}${uncounted.occurredAt ? ` at ${time(uncounted.occurredAt)} UTC` : ''} (event ${uncounted.version})`
      : undefined,
    'Not counted': uncounted ? describeUncounted(uncounted, nameOf) : undefined,
    Revenue: figure(revenue),
  });
  const hasTimes = steps.some(({ occurredAt }) => occurredAt);
  const rows = steps.map((step) => [
    step.version,
    time(step.at),
    ...(hasTimes ? [time(step.occurredAt ?? '')] : []),
    step.actor,
    step.what,
    step.hop ?? '',
    step.via === null ? '' : nameOf(step.via),
    step.initiator === null ? '' : nameOf(step.initiator),
  ]);
  const headings = [
    '>#',
    'at (UTC)',
    ...(hasTimes ? ['happened (UTC)'] : []),
    'actor',
    'what',
    '>hop',
    'via',
    'initiator',
  ];
  return `${now}\n\n${table(headings, rows, uncounted ? 'No other event concerns them.' : 'No event concerns them.')}`;
}

export function addStoryCommand(program: Command): void {
  const story = remoteCommand(program, 'story <campaign> <user>', 'how one user was invited or drawn in').option(
    '--at <version>',
    'as of this event',
    whole(1),
  );
  examples(story, 'story spring sam').action(
    onCampaign<{ at?: number }>(async ({ khop, id, args: [user], options }) =>
      showNamed({ khop, id, command: story }, await khop.getStory({ id, user, version: options.at }), describeStory),
    ),
  );
}
