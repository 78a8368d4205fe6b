import type { z } from 'zod';
import { MAX_REPORTED_EDGES } from '../api/commands.js';
import type { Warning } from '../api/common.js';
import type { TableOptions, Understood } from '../api/networks.js';
import { quote } from '../api/problems.js';
import { ByteSource } from './byte-source.js';
import { findEnds, findName, nameKey, NAMES } from './column-names.js';
import type { InputFile } from './input-file.js';
import { withDefaults, type Limits } from './limits.js';
import { openTable } from './open-input.js';
import { counted, Report } from './report.js';
import { describeColumns, findLayout, firstColumn, scanBody, type Layout } from './tables/layout.js';
import type { Row } from './tables/row.js';
import { idAt, listed, sampleOf } from './tables/table.js';
import { checkId } from './user-list.js';

export interface OutcomesFile {
  answers: { line: number; user: string; accepted: boolean }[];
  edges: { line: number; source: string; target: string; joined: boolean }[];
  understood: Understood;
  warnings: Warning[];
}

/** Positions from 0, or -1 for a column that is not there. One column may hold both kinds of outcome. */
type OutcomeColumns = Record<'user' | 'accepted' | 'source' | 'target' | 'joined', number>;

const VERB = /accept|join|declin|refus|reject/i;
const YES = /^(?:1(?:[.,]0+)?|y|yes|t|true|accept(?:ed|s)?|join(?:ed|s)?|ja|wahr|oui|vrai|s[ií]|sim|verdadei?ro|✓|✔)$/;
const NO =
  /^(?:0(?:[.,]0+)?|n|no|f|false|(?:declin|refus)e[ds]?|reject(?:ed)?|not[ _-](?:accepted|joined)|did not (?:accept|join)|nein|falsch|non|faux|não|falso|✗|✘)$/;

/** Reads a table of answers, of joins, or of both. It does not check them against a network or each other. */
export async function readOutcomes(
  file: InputFile,
  options: z.infer<typeof TableOptions> & { limits?: Partial<Limits> } = {},
): Promise<OutcomesFile> {
  const limits = withDefaults(options.limits);
  const warnings: Warning[] = [];
  const report = new Report(file.name, warnings);
  const bytes = await ByteSource.open(file, report, limits);
  const isHeader = (cells: string[]) => namedColumns(cells) !== undefined;
  const table = await openTable(bytes, options, 'outcomes', isHeader);
  const layout = findLayout(await sampleOf(table), { header: options.header, isHeader });
  const columns = (layout.header && namedColumns(layout.header.cells)) ?? unnamedColumns(layout, report);
  const { user, accepted, source, target, joined } = columns;
  const described = describeColumns(layout, { ...columns, joined: joined === accepted ? -1 : joined }, report);

  const answers: OutcomesFile['answers'] = [];
  const edges: OutcomesFile['edges'] = [];
  const most = Math.min(limits.maxEdges, MAX_REPORTED_EDGES);
  const id = (row: Row, cell: number, role: string) => {
    const text = idAt(row, cell, role, report);
    checkId(text, report, row.line);
    return text;
  };
  await scanBody(table, layout, (layout.header ?? layout.body[0]).cells.length, (row) => {
    const { line } = row;
    const has = (...cells: number[]) => cells.some((cell) => !row.isEmpty(cell));
    const isJoin = joined >= 0 && (accepted < 0 || has(source, target) || (joined !== accepted && has(joined)));
    if (!isJoin || has(user) || (joined !== accepted && has(accepted))) {
      if (isJoin && joined === accepted)
        throw report.refusal(
          'The row names both a user and an edge, but has one outcome. Give each its own row.',
          line,
        );
      answers.push({ line, user: id(row, user, 'user'), accepted: outcomeAt(row, accepted, report) });
    }
    if (isJoin) {
      const ends = { source: id(row, source, 'source'), target: id(row, target, 'target') };
      edges.push({ line, ...ends, joined: outcomeAt(row, joined, report) });
    }
    if (answers.length + edges.length > most)
      throw report.tooLarge(`There are more than ${counted(most, 'outcome')}. Import them in parts.`, line);
  });
  if (answers.length + edges.length === 0) throw noOutcomes(report);
  const understood = { file: file.name, gzip: bytes.gzip, ...table.describe(), ...described };
  return { answers, edges, understood, warnings };
}

function namedColumns(names: string[]): OutcomeColumns | undefined {
  const keys = names.map(nameKey);
  const [source, target] = findEnds(keys) ?? [-1, -1];
  const user = findName(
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
function unnamedColumns(layout: Layout, report: Report): OutcomeColumns {
  if (layout.body.length === 0) throw noOutcomes(report);
  const { cells, line } = layout.body[0];
  const left = firstColumn(layout);
  const width = cells.length - left;
  const [outcome, ...others] = layout.body.map((row) => row.cells[cells.length - 1] ?? '');
  // "declined" above a column of yes and no is a name, and one that turns their meaning round.
  const isName = !layout.header && VERB.test(outcome) && others.length > 0 && !others.some((other) => VERB.test(other));
  if ((width !== 2 && width !== 3) || outcomeOf(outcome) === undefined || isName)
    throw report.refusal(
      `It is unclear what the columns ${listed(cells)} hold. Start the table with the header user,accepted or ` +
        'source,target,joined, and write each outcome as yes or no.',
      line,
    );
  const roles = width === 2 ? 'user and accepted' : 'source, target and joined';
  report.warn('columns_guessed', `No header names the columns, so they were read as ${roles}.`);
  if (width === 2) return { user: left, accepted: left + 1, source: -1, target: -1, joined: -1 };
  return { user: -1, accepted: -1, source: left, target: left + 1, joined: left + 2 };
}

function outcomeOf(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  return YES.test(word) ? true : NO.test(word) ? false : undefined;
}

function outcomeAt(row: Row, cell: number, report: Report): boolean {
  const text = row.text(cell);
  const outcome = outcomeOf(text);
  if (outcome !== undefined) return outcome;
  const cause = text === '' ? 'The outcome is empty.' : `The outcome ${quote(text)} is neither yes nor no.`;
  throw report.refusal(`${cause} Write yes or no, or remove the row until it is known.`, row.line);
}

function noOutcomes(report: Report) {
  return report.refusal('The file holds no outcomes. Give rows of user,accepted or of source,target,joined.');
}
