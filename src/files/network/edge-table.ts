import { quote } from '../../api/problems.js';
import type { ImportOptions } from '../../api/reading.js';
import type { NetworkBuilder } from '../builder/network-builder.js';
import { findEnds, nameKey } from '../column-names.js';
import type { Report } from '../report.js';
import { describeColumns, findLayout, type Layout } from '../tables/layout.js';
import {
  filled,
  isNumber,
  isNumberOrMissing,
  listed,
  recursIn,
  sampleOf,
  type Table,
  type TableReading,
} from '../tables/table.js';
import { AS_ADJACENCY, findAdjacency } from './adjacency.js';
import { shapeOf } from './column-evidence.js';
import { edgeLayoutRules, findEdgeColumns, namesOf, type EdgeColumns } from './edge-columns.js';
import { readRows } from './edge-rows.js';
import { findMatrix, readMatrix } from './matrix.js';
import { readAdjacency } from './read-adjacency.js';
import { withoutSizeLine } from './size-line.js';
import { statusFilter } from './status-columns.js';

/** Reads a list of edges, an adjacency list or an adjacency matrix. */
export async function readEdgeTable(
  table: Table,
  builder: NetworkBuilder,
  options: ImportOptions,
): Promise<TableReading> {
  const { report } = table;
  const sample = await sampleOf(table);
  const rules = edgeLayoutRules(options);
  let layout = findLayout(sample, rules);

  const namesEnds = (layout.header && rules.isHeader(layout.header.cells)) || options.sourceColumn !== undefined;
  const adjacency = findAdjacency(sample, layout, options, report);
  // "0 1 2 3 4" above the rows of 1, 2, 3 and 4 would pass for the names of a matrix.
  const isNumberedList = adjacency?.layout.body.every(({ cells }) => cells.every((cell) => /^\d+$/.test(cell)));
  const mayBeMatrix = !namesEnds && !isNumberedList && options.format !== 'edgelist' && options.format !== 'adjacency';
  const matrix = options.format === 'matrix' || mayBeMatrix ? findMatrix(sample, options, report) : undefined;
  if (matrix) {
    await readMatrix(table, matrix, builder);
    return { ...table.describe(), format: 'matrix', header: matrix.layout.header !== undefined };
  }
  if (adjacency) return readAdjacency(table, adjacency, builder, options);

  if ((layout.header?.marked ?? true) && options.header === undefined)
    layout = await withoutSizeLine(table, layout, builder.limits);
  const columns = findEdgeColumns(layout, options, report);
  // This refuses a doubtful header before any row is read.
  describeColumns(layout, { ...columns, weight: -1 }, report);
  const keeps = statusFilter(
    layout,
    (column) => Object.values(columns).includes(column),
    builder.statuses,
    options,
    report,
  );
  const hasWeights = await readRows(table, layout, columns, keeps, builder, options);
  if (!namesOf(layout)) warnOfUnnamedColumns(layout, columns, keeps?.cells ?? [], options, report);
  const status = options.statuses === undefined ? -1 : (keeps?.cells[0] ?? -1);
  const showsWeights = hasWeights || layout.header?.cells[columns.weight];
  const roles = { ...columns, weight: showsWeights ? columns.weight : -1, status };
  return { ...table.describe(), ...describeColumns(layout, roles, report) };
}

function warnOfUnnamedColumns(
  { header, body }: Layout,
  columns: EdgeColumns,
  statuses: number[],
  options: ImportOptions,
  report: Report,
): void {
  if (body.length === 0) return;
  const [{ cells, line }, ...below] = body;
  const used = [...Object.values(columns), ...statuses];
  const extra = filled(cells.filter((_, column) => !used.includes(column) && column > columns.target));
  if (extra.length > 0 && !cells[columns.weight]?.startsWith('{'))
    report.warn(
      'columns_ignored',
      `Without a header, only two ids and a weight are read from each row. ${listed(extra)}${report.at(line)} and ` +
        `the cells below were ignored. Add a header, or set weightColumn to a position. ${AS_ADJACENCY}`,
    );
  const thirds = body.flatMap(({ cells }) => cells[columns.weight] ?? []);
  const isUser = (third: string) =>
    body.some(({ cells }) => cells[columns.source] === third || cells[columns.target] === third);
  const areUsers = thirds.some((third) => !isNumberOrMissing(third) && isUser(third));
  const areOptional =
    thirds.length > 0 && thirds.length < body.length && thirds.every((third) => /^\d+$/.test(third) && third !== '1');
  if ((areUsers || areOptional) && !options.weights && !options.format && !options.weightColumn)
    report.warn(
      'lists_doubtful',
      `The third cells, such as ${quote(thirds[0])}, were not read as users. ${AS_ADJACENCY}`,
    );
  if (header) return;

  // A header in words that khop does not know differs from an edge only in that its two "users" never come again.
  const ends = [cells[columns.source] ?? '', cells[columns.target] ?? ''];
  const areStrangers = ends.some((id) => /^(?:\D{3,}\d?|[VX]\d)$/.test(id)) && !recursIn(below, ends);
  const mayBeNames = (areStrangers && below.length > 1) || findEnds(ends.map(nameKey));
  // pandas calls its columns 0 and 1.
  const mayBeNumbers = ends.join() === '0,1' && below.length > 1 && !recursIn(below, ends);
  const kindOf = (id = '') => (/^\p{L}$/u.test(id) ? 'letter' : shapeOf(id));
  const kinds = new Set(below.flatMap(({ cells }) => [kindOf(cells[columns.source]), kindOf(cells[columns.target])]));
  const areUnlike = below.length > 1 && !ends.some((id) => isNumber(id) || kinds.has(kindOf(id)));
  const isDoubtful = (mayBeNames && !isNumber(cells[columns.weight])) || mayBeNumbers || areUnlike;
  if (isDoubtful && options.header === undefined)
    report.warn(
      'header_doubtful',
      `The first row, ${listed(ends)}, was read as an edge. If it is a header or a title, set header=true.`,
    );
}
