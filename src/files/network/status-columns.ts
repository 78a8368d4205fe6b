import type { ImportOptions } from '../../api/reading.js';
import { isStatusName, MAX_STATUSES, type StatusColumn, type Statuses } from '../builder/statuses.js';
import { nameKey } from '../column-names.js';
import type { Report } from '../report.js';
import { optionColumn, type Layout } from '../tables/layout.js';
import type { Row } from '../tables/row.js';
import { isNumber, valuesIn } from '../tables/table.js';

const MAX_WATCHED = 8;

/** Tells whether a row is to be read. `finish` must follow the last row. */
export type StatusFilter = ((row: Row) => boolean) & { finish(): void; cells: number[] };

/** Watches the unused columns that may hold a status. The rare status may come late, so all rows are counted. */
export function statusFilter(
  layout: Layout,
  isUsed: (column: number) => boolean,
  statuses: Statuses,
  { statusColumn }: ImportOptions,
  report: Report,
): StatusFilter | undefined {
  const { header, body } = layout;
  const isNamed = (column: number) => isStatusName(nameKey(header?.cells[column] ?? ''));
  const holdsWords = (column: number) => {
    const words = [...new Set(valuesIn(body, column))];
    return (
      words.length > 0 &&
      words.length <= MAX_STATUSES &&
      words.every((word) => !isNumber(word) && !/^[{[\d]/.test(word))
    );
  };
  const width = Math.min((header ?? body[0])?.cells.length ?? 0, 100);
  let cells = Array.from({ length: width }, (_, column) => column).filter(
    (column) => !isUsed(column) && (isNamed(column) || holdsWords(column)),
  );
  if (statusColumn !== undefined) cells = [optionColumn(layout, 'statusColumn', statusColumn, report)];
  else if (statuses.wanted) {
    const holdsWanted = (column: number) =>
      valuesIn(body, column).some((value) => statuses.wanted?.includes(value.toLowerCase()));
    const column = cells.find(holdsWanted) ?? cells.find(isNamed);
    if (column === undefined)
      throw report.refusal('It is unclear which column holds the statuses. Set statusColumn.', header?.line);
    cells = [column];
  }
  if (cells.length === 0) return undefined;

  const runs = cells.slice(0, MAX_WATCHED).map((cell) => {
    const name = header?.cells[cell];
    return new Run(cell, statuses.watch(name || `column ${cell + 1}`, name || String(cell + 1), isNamed(cell)));
  });
  const keeps = (row: Row) => {
    for (const run of runs) run.add(row);
    return !statuses.wanted || statuses.keeps(runs[0].text);
  };
  return Object.assign(keeps, { cells, finish: () => runs.forEach((run) => run.end()) });
}

/** Counts rows with the same value together, so that they need no string each. */
class Run {
  text = '';
  #bytes = Buffer.alloc(0);
  #rows = 0;

  constructor(
    private readonly cell: number,
    private readonly column: StatusColumn,
  ) {}

  add(row: Row): void {
    const { cell } = this;
    const [start, end] = row.isEmpty(cell) ? [0, 0] : [row.starts[cell], row.ends[cell]];
    let isSame = end - start === this.#bytes.length;
    for (let at = start; isSame && at < end; at++) isSame = row.bytes[at] === this.#bytes[at - start];
    if (!isSame) {
      this.end();
      this.#bytes = Buffer.from(row.bytes.subarray(start, end));
      this.text = row.text(cell);
    }
    this.#rows++;
  }

  end(): void {
    if (this.#rows > 0) this.column.add(this.text, this.#rows);
    this.#rows = 0;
  }
}
