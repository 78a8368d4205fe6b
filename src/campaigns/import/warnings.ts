// What an import would do that its sender may not mean.
import type { Warning } from '../../api/common.js';
import { quote } from '../../api/problems.js';
import { plural } from '../../api/words.js';
import { ROUNDED } from '../../files/builder/doubtful-ids.js';
import type { OutcomesFile } from '../../files/outcomes/read-outcomes.js';
import { namesNobody } from '../../files/outcomes/words.js';
import type { CampaignState } from '../model/state.js';
import type { ImportOptions, Plan } from './plan.js';

const INSPECTED_IDS = 2000;

export function warningsOf(state: CampaignState, file: OutcomesFile, plan: Plan, options: ImportOptions): Warning[] {
  const { uninvited, newcomers, edges, skipped } = plan.rows;
  const warnings: Warning[] = [];
  const warn = (code: string, message: string) => warnings.push({ code, message });

  if (uninvited.length > 0) {
    const [{ user, line }] = uninvited;
    warn(
      'never_invited',
      `The file answers for ${plural(uninvited.length, 'user')} who ${uninvited.length > 1 ? 'were' : 'was'} never ` +
        `invited, such as ${quote(user)} (line ${line}). Recording it counts them as invited, and spends ` +
        `${uninvited.length} of the budget's remaining ${state.budgetLeft}.`,
    );
  }
  if (options.complete && plan.told.size === 0)
    warn(
      'nothing_to_complete',
      'complete had no effect: nobody accepts in the file, and no edge in it belongs to a game.',
    );
  if (options.acceptAwaiting && plan.awaited.length === 0)
    warn('option_ignored', 'acceptAwaiting had no effect: no join in the file hangs on an unanswered invitation.');

  const walkIns = skipped.flatMap(({ reason, user }) => (reason === 'walk_in' && user !== undefined ? [user] : []));
  const doubt =
    doubtfulStranger(state, newcomers.keys(), 'is added as a new player') ??
    doubtfulStranger(state, walkIns, 'is taken for a walk-in');
  if (doubt) warn('doubtful_ids', `${doubt} Ids are compared exactly, and a spreadsheet may have changed them.`);
  else if (
    newcomers.size > 2 &&
    !edges.some(({ source, target }) => Math.min(source, target) < state.users.count) &&
    !plan.rows.answers.some(({ user }) => user < state.users.count)
  )
    warn('doubtful_ids', 'No user of the file is in the network. Check that both name users in the same way.');
  const placeholder = edges.find(
    ({ row, source, target }) => file.isLog && namesNobody(row.source) && state.graph.findEdge(source, target) < 0,
  )?.row;
  if (placeholder)
    warn(
      'doubtful_ids',
      `${quote(placeholder.source)} (line ${placeholder.line}) was read as the user of that id. ` +
        'If it means that nobody brought the player, empty those cells.',
    );
  return warnings;
}

/** Says so if a player whom the campaign lacks looks like a known one, spelt otherwise. */
function doubtfulStranger({ users }: CampaignState, ids: Iterable<string>, fate: string): string | undefined {
  const width = users.count > 0 ? users.idOf(0).length : 0;
  let inspected = 0;
  for (const id of ids) {
    if (++inspected > INSPECTED_IDS) break;
    if (users.indexOf(id) >= 0) continue;
    if (ROUNDED.test(id)) return `${quote(id)} ${fate}, and looks like a rounded number.`;
    const spellings = [
      id.trim().toLowerCase(),
      id.toUpperCase(),
      id.toLowerCase().replace(/(?<!\p{L})\p{L}/gu, (initial) => initial.toUpperCase()),
      id.normalize('NFKC'),
      id.normalize('NFD'),
      id.replace(/^0+(?=\d)|\.0+$/g, ''),
      id.padStart(width, '0'),
    ];
    const twin = spellings.find((spelling) => users.indexOf(spelling) >= 0);
    if (twin !== undefined) return `${quote(id)} ${fate}, beside ${quote(twin)}.`;
  }
  return undefined;
}
