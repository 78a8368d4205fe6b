// The columns of a table of answers, of edges, or of both.
import { quote } from '../../api/problems.js';
import { findEnds, findName, nameKey, NAMES } from '../column-names.js';
import { isMissing } from '../numbers.js';
import type { Report } from '../report.js';
import { firstColumn, type Layout } from '../tables/layout.js';
import { listed, type SampleRow } from '../tables/table.js';
import { outcomeOf } from './words.js';

/** Positions from 0, or -1 for a column that is not there. One column may hold both kinds of outcome. */
export type PlainColumns = Record<'user' | 'accepted' | 'source' | 'target' | 'joined', number>;

const VERB = /accept|join|declin|refus|reject/i;
export const VAGUE_NAMES = ['outcome', 'result', 'status'];
const OTHER_USER = /refer|invit(?:er|edby)|asker|friend|host|^(?:via|through|by|from|to|source|target)$/;
const REMEDY = 'Call the columns of answers user and accepted, and those of joins source, target and joined.';
export const VIA_REMEDY = 'If it says who brought each user, set viaColumn to it.';

/** An outcome that is dropped, or a join that is taken for an answer, would go into the record unnoticed. */
export function checkLeftOver(
  { header, body }: Layout,
  columns: PlainColumns,
  taken: number[],
  report: Report,
  saidNoVia: boolean,
): void {
  const valuesOf = (column: number) => body.map(({ cells }) => cells[column] ?? '').filter((text) => !isMissing(text));
  for (const [column, name] of header?.cells.entries() ?? []) {
    const [key, values] = [nameKey(name), valuesOf(column)];
    if (taken.includes(column) || values.length === 0) continue;
    if (key === 'complete' && values.every((value) => outcomeOf(value) === false)) continue;
    const isYesOrNo = values.every((value) => outcomeOf(value) !== undefined);
    const namesOutcome = [...NAMES.accepted, ...NAMES.joined].includes(key) && !VAGUE_NAMES.includes(key);
    const namesOtherUser = columns.source < 0 && !saidNoVia && OTHER_USER.test(key);
    if (namesOutcome && isYesOrNo)
      throw report.refusal(`It is unclear whose outcomes the column ${quote(name)} holds. ${REMEDY}`, header?.line);
    if (namesOtherUser && valuesOf(columns.accepted).some((value) => /join/i.test(value)))
      throw report.refusal(
        `Beside the column ${quote(name)}, these rows could be joins as well as answers. ${VIA_REMEDY} ` +
          'If not, set viaColumn=none.',
        header?.line,
      );
    if (namesOutcome || namesOtherUser || (isYesOrNo && values.some((value) => value !== '1'))) {
      const remedy = /^complete/.test(key)
        ? 'To complete the games of those who accept, set complete.'
        : namesOtherUser
          ? VIA_REMEDY
          : REMEDY;
      report.warn('columns_ignored', `The column ${quote(name)} was ignored. ${remedy}`);
    }
  }
}

export function namedColumns(names: string[], givenUser?: number): PlainColumns | undefined {
  const keys = names.map(nameKey);
  const [source, target] = findEnds(keys.map((key, column) => (column === givenUser ? '' : key))) ?? [-1, -1];
  const user =
    givenUser ??
    findName(
      keys,
      [...NAMES.id.filter((name) => !/^(?:id|name)$/.test(name)), 'invitee', 'id', 'name'],
      [source, target],
    );
  const accepted = user < 0 ? -1 : findName(keys, NAMES.accepted);
  const joined = source < 0 ? -1 : findName(keys, [...NAMES.joined, ...(user < 0 ? NAMES.accepted : [])]);
  // Beside the two ends, "id" numbers the rows, and "status" may be about anything.
  const isRowNumber = joined >= 0 && keys[user] === 'id' && accepted === joined;
  const isVague = joined >= 0 && accepted !== joined && NAMES.joined.includes(keys[accepted]);
  const answers = accepted >= 0 && !isRowNumber && !isVague ? { user, accepted } : undefined;
  if (joined >= 0) return { user: -1, accepted: -1, ...answers, source, target, joined };
  return answers && source < 0 ? { ...answers, source, target, joined } : undefined;
}

/** Without known names, two columns are answers and three are joins. */
export function unnamedColumns(layout: Layout, report: Report): PlainColumns {
  if (layout.body.length === 0) throw noOutcomes(report);
  const { cells } = layout.body[0];
  const left = firstColumn(layout);
  const width = cells.length - left;
  const [outcome, ...others] = layout.body.map((row) => row.cells[cells.length - 1] ?? '');
  // "declined" above a column of yes and no is a name, and one that turns their meaning round.
  const isName = !layout.header && VERB.test(outcome) && others.length > 0 && !others.some((other) => VERB.test(other));
  if ((width !== 2 && width !== 3) || outcomeOf(outcome) === undefined || isName)
    throw unclearColumns(layout.body[0], report);
  const roles = width === 2 ? 'user and accepted' : 'source, target and joined';
  report.warn('columns_guessed', `No header names the columns, so they were read as ${roles}.`);
  if (width === 2) return { user: left, accepted: left + 1, source: -1, target: -1, joined: -1 };
  return { user: -1, accepted: -1, source: left, target: left + 1, joined: left + 2 };
}

export function noOutcomes(report: Report) {
  return report.refusal(
    'The file holds no outcomes. Give rows of user,accepted, of source,target,joined, or a join log.',
  );
}

export function unclearColumns({ cells, line }: SampleRow, report: Report) {
  return report.refusal(
    `It is unclear what the columns ${listed(cells)} hold. Start the table with the header user,accepted or ` +
      'source,target,joined, and write each outcome as yes or no. For a join log, set userColumn and viaColumn.',
    line,
  );
}
