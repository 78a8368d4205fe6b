import { csvLine } from '../../api/csv.js';
import type { InputFile } from '../input-file.js';
import { openOutcomes, type ReadOutcomesOptions } from './read-outcomes.js';

/** What became of one row. */
export interface RowNote {
  line: number;
  result: string;
  reason: string;
}

/** The noted rows as CSV: each with its line and its note, and then its cells as the file has them. */
export async function annotateOutcomes(
  file: InputFile,
  options: ReadOutcomesOptions,
  notes: RowNote[],
): Promise<string> {
  const { table, layout } = await openOutcomes(file, options);
  const names = layout.header?.cells ?? layout.body[0]?.cells.map((_, column) => `column ${column + 1}`) ?? [];
  const byLine = new Map(notes.map((note) => [note.line, note]));
  const lines = [csvLine(['khop_line', 'khop_result', 'khop_reason', ...names])];
  await table.scan((row) => {
    const note = byLine.get(row.line);
    if (!note) return;
    const cells = Array.from({ length: Math.max(row.count, names.length) }, (_, cell) => row.text(cell));
    lines.push(csvLine([note.line, note.result, note.reason, ...cells]));
  });
  return lines.join('');
}
