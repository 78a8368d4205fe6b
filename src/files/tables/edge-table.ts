import type { ImportOptions, Understood } from '../../api/networks.js';
import { quote } from '../../api/problems.js';
import { NAMES } from '../column-names.js';
import type { NetworkBuilder } from '../network-builder.js';
import type { Report } from '../report.js';
import { edgeLayoutRules, findEdgeColumns, type EdgeColumns } from './edge-columns.js';
import { describeColumns, findLayout, scanBody, type Layout } from './layout.js';
import { findMatrix, readMatrix } from './matrix.js';
import type { Row } from './row.js';
import { withoutSizeLine } from './size-line.js';
import { filled, isNumber, isNumberOrMissing, listed, sampleOf, userAt, valueAt, type Table } from './table.js';

export type TableReading = Omit<Understood, 'file' | 'gzip'>;

/** Reads a list of edges or an adjacency matrix. */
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
  const mayBeMatrix = !namesEnds && options.format !== 'edgelist';
  const matrix = options.format === 'matrix' || mayBeMatrix ? findMatrix(sample, options, report) : undefined;
  if (matrix) {
    await readMatrix(table, matrix, builder);
    return { ...table.describe(), format: 'matrix', header: matrix.layout.header !== undefined };
  }

  if (!layout.header && options.header === undefined) layout = await withoutSizeLine(table, layout, builder.limits);
  const columns = findEdgeColumns(layout, options, report);
  const width = Math.max(widthOf(layout), columns.weight + 1);
  if (!layout.header) warnOfUnnamedColumns(layout, columns, options, report);
  const rows = await readRows(table, layout, columns, width, builder, options);
  const shown = rows.hasWeights || layout.header?.cells[columns.weight] ? columns : { ...columns, weight: -1 };
  return { ...table.describe(), ...describeColumns(layout, shown, report) };
}

/** R leaves the column of row names out of its header, which shifts every name. Such a table is refused as too wide. */
function widthOf({ header, body }: Layout): number {
  return (header ?? body[0])?.cells.length ?? 0;
}

async function readRows(
  table: Table,
  layout: Layout,
  columns: EdgeColumns,
  width: number,
  builder: NetworkBuilder,
  options: ImportOptions,
) {
  const { report } = table;
  const { users } = builder;
  const { source, target, probability, weight } = columns;
  describeColumns(layout, columns, report);
  const isBare = !layout.header && table.describe().delimiter === 'space';
  const hasDictionaries = isBare && layout.body.some(({ cells }) => cells[weight]?.startsWith('{'));
  // In "Mia Park Sam" nothing says where one id ends.
  const checksWords = isBare && options.weights !== 'ignore';
  const mostCells = hasDictionaries
    ? Infinity
    : layout.header
      ? layout.header.cells.length + Number(isThirdUnnamed(layout, weight))
      : width;
  let hasWeights = false;

  await scanBody(table, layout, mostCells, (row) => {
    const { line } = row;
    const from = userAt(row, source, 'source', users, report);
    const to = userAt(row, target, 'target', users, report);
    if (probability >= 0) builder.nextProbability(valueAt(row, probability), line);
    const value = valueAt(row, weight);
    if (value !== undefined) {
      hasWeights = true;
      if (hasDictionaries) readDictionary(row, weight, builder);
      else if (checksWords && typeof value === 'string' && !isNumberOrMissing(value)) throw strayWord(row, report);
      else builder.nextWeight(value, line);
    }
    builder.connect(from, to, line);
  });
  return { hasWeights };
}

/** Whether the rows have a value beyond the end of the header. A surplus in a few rows is an unquoted delimiter. */
function isThirdUnnamed({ header, body }: Layout, weight: number): boolean {
  const isValue = (cells: string[]) => /^[01]?[.,]\d|^[01]$|%$/.test(cells[weight] ?? '') && isNumber(cells[weight]);
  return weight === header?.cells.length && body.every(({ cells }) => isValue(cells));
}

/** The attributes that networkx writes after an edge: {'weight': 0.5, 'since': 2019}. */
function readDictionary(row: Row, start: number, builder: NetworkBuilder): void {
  const text = row.texts().slice(start).join(' ');
  if (!/^\{.*\}$/.test(text))
    throw builder.refusal(`${quote(text)} is no dictionary of attributes, as in the other rows. Correct it.`, row.line);
  const entries = new Map<string, string>();
  for (const [, name, value] of text.matchAll(/['"](\w{1,40})['"]: ?(?:np\.\w+\()?'?([^,})']*)/g))
    entries.set(name.toLowerCase(), value);
  const valueOf = (names: string[]) => entries.get(names.find((name) => entries.has(name)) ?? '');
  builder.nextProbability(valueOf(NAMES.probability), row.line);
  builder.nextWeight(valueOf(NAMES.weight), row.line);
}

function strayWord(row: Row, report: Report) {
  return report.refusal(
    `The row ${listed(row.texts())} is not two ids and a number. Put ids that hold spaces in quotes, ` +
      'or set weights=ignore if the third column is to be left out.',
    row.line,
  );
}

function warnOfUnnamedColumns({ body }: Layout, columns: EdgeColumns, options: ImportOptions, report: Report): void {
  if (body.length === 0) return;
  const [{ cells, line }, ...below] = body;
  const used = Object.values(columns);
  const extra = filled(cells.filter((_, column) => !used.includes(column)));
  if (extra.length > 0 && !cells[columns.weight]?.startsWith('{'))
    report.warn(
      'columns_ignored',
      `Without a header, only two ids and a weight are read from each row. ${listed(extra)}${report.at(line)} and ` +
        'the cells below were ignored. Add a header, or set weightColumn to a position.',
    );

  // A header in words that khop does not know differs from an edge only in that its two "users" never come again.
  const ends = [cells[columns.source] ?? '', cells[columns.target] ?? ''];
  const areStrangers = ends.every((id) => /^\D{3,}\d?$/.test(id) && !below.some((row) => row.cells.includes(id)));
  if (areStrangers && below.length > 1 && !isNumber(cells[columns.weight]) && options.header === undefined)
    report.warn(
      'header_doubtful',
      `The first row, ${listed(ends)}, was read as an edge. If it names the columns, set header=true.`,
    );
}
