import type { Command } from 'commander';
import { describeResult } from './campaigns.js';
import { examples } from './options.js';
import { show } from './output.js';
import { changing, onCampaign, type Guards } from './remote.js';

export function addExclusionCommands(program: Command): void {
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
}
