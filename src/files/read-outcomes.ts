import type { z } from 'zod';
import { MAX_REPORTED_EDGES } from '../api/commands.js';
import type { Warning } from '../api/common.js';
import type { TableOptions, Understood } from '../api/networks.js';
import { quote } from '../api/problems.js';
import { ByteSource } from './byte-source.js';
import type { InputFile } from './input-file.js';
import { withDefaults, type Limits } from './limits.js';
import { openTable } from './open-input.js';
import { counted, Report } from './report.js';
import { describeColumns, findLayout, scanBody } from './tables/layout.js';
import { findOutcomeColumns, isOutcomeHeader, noOutcomes, outcomeOf } from './tables/outcome-columns.js';
import type { Row } from './tables/row.js';
import { idAt, sampleOf } from './tables/table.js';
import { checkId } from './user-list.js';

export interface OutcomesFile {
  answers: { line: number; user: string; accepted: boolean }[];
  edges: { line: number; source: string; target: string; joined: boolean }[];
  understood: Understood;
  warnings: Warning[];
}

/** Reads a table of answers, of joins, or of both. It does not check them against a network or each other. */
export async function readOutcomes(
  file: InputFile,
  options: z.infer<typeof TableOptions> & { limits?: Partial<Limits> } = {},
): Promise<OutcomesFile> {
  const limits = withDefaults(options.limits);
  const warnings: Warning[] = [];
  const report = new Report(file.name, warnings);
  const bytes = await ByteSource.open(file, report, limits);
  const table = await openTable(bytes, options, 'outcomes', isOutcomeHeader);
  const layout = findLayout(await sampleOf(table), { header: options.header, isHeader: isOutcomeHeader });
  const columns = findOutcomeColumns(layout, report);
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

function outcomeAt(row: Row, cell: number, report: Report): boolean {
  const text = row.text(cell);
  const outcome = outcomeOf(text);
  if (outcome !== undefined) return outcome;
  const cause = text === '' ? 'The outcome is empty.' : `The outcome ${quote(text)} is neither yes nor no.`;
  throw report.refusal(`${cause} Write yes or no, or remove the row until it is known.`, row.line);
}
