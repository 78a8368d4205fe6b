// What becomes of each row of a file.
import type { OutcomesImport } from '../../api/imports.js';
import { SkippedReason, UncountedReason, type RowReason } from '../../api/row-reasons.js';
import { pacer } from '../model/pace.js';
import type { CampaignState } from '../model/state.js';
import type { Plan } from './plan.js';

/** For each reason, the answer lists this many rows. */
const LISTED = 1000;

export interface Fate {
  line: number;
  reason: RowReason;
  user?: string;
  invitee?: string;
  hop?: number;
}

const SKIPPED = new Set<RowReason>(SkippedReason.options);
const UNCOUNTED = new Set<RowReason>(UncountedReason.options);

export const resultOf = ({ reason }: Fate) =>
  SKIPPED.has(reason) ? 'skipped' : UNCOUNTED.has(reason) ? 'uncounted' : 'recorded';

/** One fate for each row that is not bad, in the order of the file. Each user is new, or uncounted, in one row only. */
export async function fatesOf(
  state: CampaignState,
  { rows, games, whyUncounted }: Plan,
  isLog: boolean,
): Promise<Fate[]> {
  const pace = pacer();
  const fates = new Map<number, Fate>(rows.skipped.map((fate) => [fate.line, fate]));
  const settled = new Set<number>();

  function fateOfJoin(user: number, isNew: boolean): Omit<Fate, 'line'> {
    const why = whyUncounted(user);
    const tookPart = user < state.users.count && state.realization.hopOf(user) !== undefined;
    // A join that was recorded before gives a new participant if this file is what makes it count.
    if (!isNew && (tookPart || settled.has(user))) return { reason: 'already_recorded' };
    if (tookPart || settled.has(user)) return { reason: 'joined_again' };
    settled.add(user);
    if (!why) return { reason: 'new_participant' };
    return { ...why, invitee: why.invitee === undefined ? undefined : state.users.idOf(why.invitee) };
  }
  function note(line: number, id: string, user: number, saidYes: boolean, isNew: boolean): void {
    const said = saidYes ? fateOfJoin(user, isNew) : ({ reason: isNew ? 'said_no' : 'already_recorded' } as const);
    // A row with both an answer and an edge stands under the one that is recorded.
    const other = fates.get(line);
    if (!other || resultOf(other) === 'skipped') fates.set(line, { line, user: id, ...said });
  }

  for (const { row, user, isNew } of rows.answers) {
    note(row.line, row.user, user, row.accepted, isNew);
    await pace();
  }
  for (const { row, source, target, isNew } of rows.edges) {
    // Outside a log, either end of an edge may be the one who joined.
    const isReversed = !isLog && row.joined && games.hop[source] > games.hop[target];
    note(row.line, isReversed ? row.source : row.target, isReversed ? source : target, row.joined, isNew);
    await pace();
  }
  for (const { line } of rows.bad) fates.delete(line);
  return [...fates.values()].sort((a, b) => a.line - b.line);
}

export type Account = Pick<OutcomesImport, 'totals' | 'byReason' | 'skipped' | 'uncounted' | 'awaiting'>;

export function accountOf({ users }: CampaignState, fates: Fate[]): Account {
  const totals = { rows: fates.length, recorded: 0, uncounted: 0, skipped: 0 };
  const byReason: Account['byReason'] = {};
  const lists: Record<ReturnType<typeof resultOf>, Fate[]> = { recorded: [], uncounted: [], skipped: [] };
  const joinsOf = new Map<string, number>();
  for (const fate of fates) {
    totals[resultOf(fate)]++;
    if ((byReason[fate.reason] = (byReason[fate.reason] ?? 0) + 1) <= LISTED) lists[resultOf(fate)].push(fate);
    if (fate.invitee !== undefined) joinsOf.set(fate.invitee, (joinsOf.get(fate.invitee) ?? 0) + 1);
  }
  const awaiting = [...joinsOf]
    .sort(([, a], [, b]) => b - a)
    .slice(0, LISTED)
    .map(([user, joins]) => ({ user, label: users.labelOf(users.indexOf(user)) ?? null, joins }));
  return {
    totals: { ...totals, awaiting: joinsOf.size },
    byReason,
    skipped: lists.skipped as Account['skipped'],
    uncounted: lists.uncounted as Account['uncounted'],
    awaiting,
  };
}
