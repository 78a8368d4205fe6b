import type { Command } from 'commander';
import { moveNotes } from '../api/move-words.js';
import type { MovePreview } from '../api/moves.js';
import { examples } from './options.js';
import { figure, show, table } from './output.js';
import { changing, findNetwork, onCampaign, type Guards } from './remote.js';

function describeMove(preview: MovePreview): string {
  const { notes, warnings } = moveNotes(preview);
  const rows = (['users', 'edges'] as const).map((what) => {
    const counts = preview[what];
    return [what, figure(counts.kept), figure(counts.new), figure(counts.gone)];
  });
  const counts = table(['', '>kept', '>new', '>gone'], rows);
  return [counts, '', ...notes, ...warnings.map((warning) => `Warning: ${warning}`)].join('\n');
}

export function addMoveCommand(campaigns: Command): void {
  const move = changing(campaigns, 'move <campaign>', 'move a campaign to another stored network, matching users by id')
    .requiredOption('--network <network>', 'its name or id')
    .option('--dry-run', 'show what would change, and change nothing');
  examples(move, 'campaigns move spring --network week2 --dry-run').action(
    onCampaign<Guards & { network: string; dryRun?: boolean }>(async ({ khop, id, options }) => {
      const { id: networkId, name } = await findNetwork(khop, options.network);
      const preview = await khop.previewMove({ id, networkId });
      if (options.dryRun) return show(move, preview, () => `${describeMove(preview)}\nNothing was changed.`);
      const result = await khop.updateCampaign({ id, networkId, expectedVersion: options.expectedVersion }, options);
      show(move, result, ({ event }) =>
        event
          ? `${describeMove(preview)}\nEvent ${event.version}: Moved to ${name}.`
          : `The campaign is on ${name} already.`,
      );
    }),
  );
}
