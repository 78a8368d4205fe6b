// Reads the rows of a list of edges, once its columns are known.
import { quote } from '../../api/problems.js';
import type { ImportOptions } from '../../api/reading.js';
import type { NetworkBuilder } from '../builder/network-builder.js';
import { NAMES } from '../column-names.js';
import { counted, Tally, type Report } from '../report.js';
import { scanBody, type Layout } from '../tables/layout.js';
import type { Row } from '../tables/row.js';
import { chancesIn, idAt, isNumber, isNumberOrMissing, listed, valueAt, type Table } from '../tables/table.js';
import { AS_ADJACENCY } from './adjacency.js';
import { findSplitter } from './cell-lists.js';
import type { EdgeColumns } from './edge-columns.js';
import type { StatusFilter } from './status-columns.js';
import { userAt } from './user-cell.js';

/** What a database or R writes beside a user without friends. */
const NOBODY = /^(?:\\N|NULL|null|NA)$/;

/** Returns whether any row has a weight. */
export async function readRows(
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
  const nobody = new Tally();
  const isUser = body.some(({ cells }) => NOBODY.test(cells[source] ?? ''));
  const isNobody = (row: Row, cell: number) =>
    !isUser && mayBeNobody(row, cell) && row.isMissing(cell) && NOBODY.test(row.text(cell));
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
    if (!split && isNobody(row, target)) return nobody.add(() => quote(row.text(target)) + report.at(row.line));
    if (!split) return connect(row, from, userAt(row, target, 'target', users, report));
    const friends = row.isMissing(target) ? [] : split(idAt(row, target, 'target', report));
    if (!friends)
      throw report.refusal(
        `The list ${quote(row.text(target))} holds more than ids. Give only the ids, or each edge a row of its own.`,
        row.line,
      );
    hasLists ||= friends.length !== 1 || friends[0] !== row.text(target);
    for (const friend of friends) connect(row, from, users.number(friend, report, row.line));
  });
  keeps?.finish();
  if (nobody.count > 0)
    report.warn(
      'friend_missing',
      `${counted(nobody.count, 'row')} had no second user, such as ${nobody.first}, and gave no edge. If that is an id, put it in quotes.`,
    );
  if (split && !hasLists) report.warnOfUnused(options, ['listSeparator'], 'no cell holds it');
  return hasWeights;
}

function mayBeNobody({ bytes, starts }: Row, cell: number): boolean {
  return (bytes[starts[cell]] | 0x20) === 0x6e || bytes[starts[cell]] === 0x5c;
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
