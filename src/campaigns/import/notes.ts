import type { RowNote } from '../../files/outcomes/annotate.js';
import type { OutcomesFile } from '../../files/outcomes/read-outcomes.js';
import type { CampaignState } from '../model/state.js';
import { fatesOf, resultOf } from './account.js';
import { planImport, type ImportOptions } from './plan.js';

/** What an import would do with each row. The good rows of a file with bad ones are judged as if those were gone. */
export async function notesOn(
  state: CampaignState,
  file: OutcomesFile,
  options: ImportOptions & { only?: 'bad' },
): Promise<RowNote[]> {
  const plan = await planImport(state, file, options);
  const fates = options.only ? [] : await fatesOf(state, plan, file.isLog);
  return [
    ...plan.rows.bad.map(({ line, reason }) => ({ line, result: 'bad', reason })),
    ...fates.map((fate) => ({
      line: fate.line,
      result: resultOf(fate),
      reason: fate.invitee === undefined ? fate.reason : `${fate.reason}: ${fate.invitee}`,
    })),
  ];
}
