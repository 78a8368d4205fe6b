import type { ImportOptions, Understood } from '../../api/networks.js';
import { quote } from '../../api/problems.js';
import { findEnds, nameKey, NAMES } from '../column-names.js';
import type { NetworkBuilder } from '../builder/network-builder.js';
import type { Report } from '../report.js';
import { edgeLayoutRules, findEdgeColumns, type EdgeColumns } from './edge-columns.js';
import { describeColumns, findLayout, scanBody, type Layout } from '../tables/layout.js';
import { findMatrix, readMatrix } from './matrix.js';
import { PLAIN, SPOILT, type Row } from '../tables/row.js';
import type { UserCollector } from '../builder/user-collector.js';
import { withoutSizeLine } from './size-line.js';
import {
  chancesIn,
  filled,
  idAt,
  isNumber,
  isNumberOrMissing,
  listed,
  recursIn,
  sampleOf,
  valueAt,
  type Table,
} from '../tables/table.js';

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

  if ((layout.header?.marked ?? true) && options.header === undefined)
    layout = await withoutSizeLine(table, layout, builder.limits);
  const columns = findEdgeColumns(layout, options, report);
  const described = describeColumns(layout, { ...columns, weight: -1 }, report);
  const hasWeights = await readRows(table, layout, columns, builder, options);
  if (!layout.header) warnOfUnnamedColumns(layout, columns, options, report);
  const showsWeights = hasWeights || layout.header?.cells[columns.weight];
  return { ...table.describe(), ...(showsWeights ? describeColumns(layout, columns, report) : described) };
}

/** Returns whether any row has a weight. */
async function readRows(
  table: Table,
  layout: Layout,
  { source, target, probability, weight }: EdgeColumns,
  builder: NetworkBuilder,
  options: ImportOptions,
): Promise<boolean> {
  const { report } = table;
  const { users } = builder;
  const { header, body } = layout;
  const isBare = !header && table.describe().delimiter === 'space';
  const hasDictionaries = !header && body.some(({ cells }) => /^\{['"}]/.test(cells[weight] ?? ''));
  if (isBare && !hasDictionaries) checkNotAdjacencyList(layout, report);
  const firstWidth = body[0]?.cells.length ?? 0;
  // In "Mia Park Sam" nothing says where one id ends.
  const refusesWords = !header && (isBare || firstWidth <= weight) && options.weights !== 'ignore';
  const width = header
    ? header.cells.length + Number(isThirdUnnamed(layout, weight))
    : Math.max(firstWidth, weight + 1);
  const hasCounts = options.weights === 'count';
  const probabilityIn = chancesIn(probability, header?.cells[probability]);
  let hasWeights = false;

  await scanBody(table, layout, hasDictionaries ? Infinity : width, (row) => {
    const { line } = row;
    const from = userAt(row, source, 'source', users, report);
    const to = userAt(row, target, 'target', users, report);
    if (probability >= 0) builder.nextProbability(probabilityIn(row), line);
    const value = valueAt(row, weight);
    if (value !== undefined) {
      hasWeights = true;
      if (hasCounts && !Number.isInteger(value)) checkNotGrouped(row.text(weight), line, report);
      if (hasDictionaries) readDictionary(row, weight, builder);
      else if (refusesWords && typeof value === 'string' && !isNumberOrMissing(value)) throw strayWord(row, report);
      else builder.nextWeight(value, line);
    }
    builder.connect(from, to, line);
  });
  return hasWeights;
}

/** The number of the user in a cell. Most cells need no string for this. */
function userAt(row: Row, cell: number, role: string, users: UserCollector, report: Report): number {
  const kind = row.kinds[cell];
  if (row.isEmpty(cell) || kind === SPOILT || (kind !== PLAIN && row.guarded))
    return users.number(idAt(row, cell, role, report), report, row.line);
  return users.numberBytes(row.bytes, row.starts[cell], row.ends[cell], report, row.line);
}

function checkNotAdjacencyList({ body }: Layout, report: Report): void {
  const wide = body.find(({ cells }) => cells.length > 3);
  if (wide && body.some(({ cells }) => cells.length !== wide.cells.length))
    throw report.refusal(
      `The row ${listed(wide.cells)} is longer than others, and is not two ids and a number. ` +
        'Give each edge a row of its own, and put ids that hold spaces in quotes.',
      wide.line,
    );
}

function checkNotGrouped(count: string, line: number, report: Report): void {
  if (/^[1-9]\d{0,2},\d{3}$/.test(count))
    throw report.refusal(
      `The comma in the count ${quote(count)} may mark thousands or decimals. Write it without.`,
      line,
    );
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
    `The row ${listed(row.texts())} is not two ids and a number. Put ids that hold the delimiter in quotes, ` +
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
  const areStrangers = ends.some((id) => /^\D{3,}\d?$/.test(id)) && !recursIn(below, ends);
  const mayBeNames = (areStrangers && below.length > 1) || findEnds(ends.map(nameKey));
  if (mayBeNames && !isNumber(cells[columns.weight]) && options.header === undefined)
    report.warn(
      'header_doubtful',
      `The first row, ${listed(ends)}, was read as an edge. If it is a header or a title, set header=true.`,
    );
}
