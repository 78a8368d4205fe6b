// What an import does, worked out from the state before it. It changes nothing, and does no I/O.
import type { ImportFields } from '../../api/imports.js';
import type { OutcomesFile } from '../../files/outcomes/read-outcomes.js';
import { JoinChains, type Distances, type Why } from '../join-chains.js';
import { isLeftToComplete } from '../model/outcomes.js';
import { pacer } from '../model/pace.js';
import type { CampaignState } from '../model/state.js';
import { CheckedRows } from './check.js';

export type ImportOptions = Partial<Pick<ImportFields, 'unknown' | 'complete' | 'acceptAwaiting' | 'expectedVersion'>>;

export interface Plan {
  rows: CheckedRows;
  /** The invitees whom `acceptAwaiting` takes as having accepted. */
  awaited: number[];
  /** Every user's distance from the nearest game once the file is recorded, and why they do not count if so. */
  games: Distances;
  whyUncounted: (user: number) => Why | undefined;
  /** The initiators of the games that the file tells of. */
  told: Set<number>;
  /** Those of them that `complete` has something to do for. */
  toComplete: Set<number>;
  /** Whether the games are those that the edges belong to, or only those of the file's acceptances. */
  completesByEdges: boolean;
}

export async function planImport(state: CampaignState, file: OutcomesFile, options: ImportOptions): Promise<Plan> {
  const rows = await CheckedRows.of(state, file, options.unknown);
  const pace = pacer();
  const chains = await JoinChains.of(state, rows.newcomers.size);
  for (const { row, source, target, isNew } of rows.edges) {
    if (row.joined && isNew) chains.add(source, target);
    await pace();
  }

  const accepting = rows.answers.filter(({ row }) => row.accepted);
  const answers = new Map(rows.answers.map(({ row, user }) => [user, row.accepted]));
  let { games, whyUncounted } = chains.reach(answers);
  const awaited = new Set<number>();
  if (options.acceptAwaiting) {
    for (const { row, source, target } of rows.edges)
      for (const why of row.joined ? [whyUncounted(source), whyUncounted(target)] : [])
        if (why?.invitee !== undefined) awaited.add(why.invitee);
    for (const user of awaited) answers.set(user, true);
    ({ games, whyUncounted } = chains.reach(answers));
  }

  const completesByEdges = file.isLog || accepting.length === 0;
  const told = new Set([...accepting.map(({ user }) => user), ...awaited]);
  const grown = new Set([...accepting.filter(({ isNew }) => isNew).map(({ user }) => user), ...awaited]);
  const k = state.terms.revenuePerHop.length - 1;
  for (const { row, source, target, isNew } of options.complete ? rows.edges : []) {
    const [asker] = [source, target]
      .filter((user) => games.hop[user] >= 0 && games.hop[user] < k)
      .sort((a, b) => games.hop[a] - games.hop[b]);
    if (asker !== undefined && completesByEdges) told.add(games.root[asker]);
    if (asker !== undefined && isNew && row.joined) grown.add(games.root[asker]);
    await pace();
  }
  const toComplete = new Set<number>();
  for (const user of options.complete ? told : []) {
    if (grown.has(user) || isLeftToComplete(state, user)) toComplete.add(user);
    await pace();
  }
  return { rows, awaited: [...awaited], games, whyUncounted, told, toComplete, completesByEdges };
}
