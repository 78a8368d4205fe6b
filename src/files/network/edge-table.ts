import type { ImportOptions } from '../../api/networks.js';
import { quote } from '../../api/problems.js';
import type { NetworkBuilder } from '../builder/network-builder.js';
import { findEnds, nameKey, NAMES } from '../column-names.js';
import type { Report } from '../report.js';
import { describeColumns, findLayout, scanBody, type Layout } from '../tables/layout.js';
import type { Row } from '../tables/row.js';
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
  type TableReading,
} from '../tables/table.js';
import { findAdjacency } from './adjacency.js';
import { findSplitter } from './cell-lists.js';
import { edgeLayoutRules, findEdgeColumns, namesOf, type EdgeColumns } from './edge-columns.js';
import { findMatrix, readMatrix } from './matrix.js';
import { readAdjacency } from './read-adjacency.js';
import { withoutSizeLine } from './size-line.js';
import { statusFilter, type StatusFilter } from './status-columns.js';
import { userAt } from './user-cell.js';

const AS_ADJACENCY = 'If each row lists a user and their friends, set format=adjacency.';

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

/** Returns whether any row has a weight. */
async function readRows(
  table: Table,
  layout: Layout,
  { source, target, probability, weight }: EdgeColumns,
  keeps: StatusFilter | undefined,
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
  const split = findSplitter(layout, source, target, options, report);
  let [hasWeights, hasLists] = [false, false];

  function connect(row: Row, from: number, to: number): void {
    const { line } = row;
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
  }

  await scanBody(table, layout, hasDictionaries ? Infinity : width, (row) => {
    if (keeps && !keeps(row)) return;
    const from = userAt(row, source, 'source', users, report);
    if (!split) return connect(row, from, userAt(row, target, 'target', users, report));
    const friends = row.isMissing(target) ? [] : split(idAt(row, target, 'target', report));
    hasLists ||= friends.length !== 1 || friends[0] !== row.text(target);
    for (const friend of friends) connect(row, from, users.number(friend, report, row.line));
  });
  keeps?.finish();
  if (split && !hasLists) report.warnOfUnused(options, ['listSeparator'], 'no cell holds it');
  return hasWeights;
}

function checkNotAdjacencyList({ body }: Layout, report: Report): void {
  const wide = body.find(({ cells }) => cells.length > 3);
  if (wide && body.some(({ cells }) => cells.length !== wide.cells.length))
    throw report.refusal(
      `The row ${listed(wide.cells)} is longer than others, and is not two ids and a number. ` +
        `Put ids that hold spaces in quotes. ${AS_ADJACENCY}`,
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
      `or set weights=ignore if the third column is to be left out. ${AS_ADJACENCY}`,
    row.line,
  );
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
  const areStrangers = ends.some((id) => /^\D{3,}\d?$/.test(id)) && !recursIn(below, ends);
  const mayBeNames = (areStrangers && below.length > 1) || findEnds(ends.map(nameKey));
  // pandas calls its columns 0 and 1.
  const mayBeNumbers = ends.join() === '0,1' && below.length > 1 && !recursIn(below, ends);
  if (((mayBeNames && !isNumber(cells[columns.weight])) || mayBeNumbers) && options.header === undefined)
    report.warn(
      'header_doubtful',
      `The first row, ${listed(ends)}, was read as an edge. If it is a header or a title, set header=true.`,
    );
}
