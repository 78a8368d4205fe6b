import { quote } from '../../api/problems.js';
import type { ImportOptions } from '../../api/reading.js';
import { findEnds, findFriendColumns, findListEnds, findName, nameKey, NAMES, VALUE_NAMES } from '../column-names.js';
import type { Report } from '../report.js';
import { firstColumn, hasWordAboveNumbers, optionColumn, type Layout, type LayoutRules } from '../tables/layout.js';
import {
  filled,
  isNumber,
  isNumberOrMissing,
  listed,
  namedColumn,
  recursIn,
  valuesIn,
  type HeaderTest,
  type SampleRow,
} from '../tables/table.js';
import { isStatusName, NO_FRIENDSHIP } from '../builder/statuses.js';
import { areAlike, findUnnamedEnds, holdsFewWords, holdsFractions, isFraction } from './column-evidence.js';

/** Positions from 0, or -1 for a column that is not there. */
export type EdgeColumns = Record<'source' | 'target' | 'probability' | 'weight', number>;

/** "p" and "w" could as well be users. */
const isValueWord = (cell: string) => cell.length > 1 && VALUE_NAMES.includes(nameKey(cell));

export function edgeHeaderTest({ sourceColumn, targetColumn }: ImportOptions): HeaderTest {
  const wanted = [sourceColumn, targetColumn].flatMap((name) => (name === undefined || isNumber(name) ? [] : [name]));
  if (wanted.length > 0) return (cells) => wanted.every((name) => namedColumn(cells, name) >= 0);
  return (cells) => (findEnds(cells.map(nameKey)) ?? findListEnds(cells) ?? findFriendColumns(cells)) !== undefined;
}

export function edgeLayoutRules(options: ImportOptions): LayoutRules {
  const { header, weightColumn } = options;
  return {
    header,
    isHeader: edgeHeaderTest(options),
    looksLikeData: (cells, rows) => options.sourceColumn === undefined && isNumberedLikeOthers(cells, rows),
    looksLikeHeader(cells, below) {
      if (cells.some((cell) => cell.startsWith('{'))) return false;
      const areStrangers = !recursIn(below, cells.slice(0, 2));
      const isWord = (column: number) => hasWordAboveNumbers(cells, below, column);
      if (cells.some(isNumber) && !cells.slice(2).some((cell) => VALUE_NAMES.includes(nameKey(cell)))) return false;
      return (
        namesUsers(cells) ||
        (areStrangers &&
          cells.some(
            (cell, at) =>
              isStatusName(nameKey(cell)) &&
              !recursIn(below, [cell]) &&
              holdsFewWords(below, at) &&
              !NO_FRIENDSHIP.test(cell) &&
              cell !== 'accepted',
          )) ||
        (nameKey(cells[0]) === 'id' && areStrangers) ||
        (weightColumn !== undefined && namedColumn(cells, weightColumn) >= 0 && !isNumber(weightColumn)) ||
        (isWord(0) && isWord(1)) ||
        (areStrangers && [0, 1].some((at) => isWord(at) && isValueWord(cells[at]))) ||
        cells.some(
          (cell, at) =>
            at > 1 && (VALUE_NAMES.includes(nameKey(cell)) || (areStrangers && isWord(at) && !isNumberOrMissing(cell))),
        )
      );
    },
  };
}

/** "user1,user2" is a header above "17,42", and an edge above "user2,user3" or beside a number. */
function isNumberedLikeOthers(cells: string[], rows: SampleRow[]): boolean {
  const [source] = findEnds(cells.map(nameKey)) ?? [0];
  const stem = /^(.+)[1a]$/i.exec(cells[source])?.[1];
  const rest = filled(cells).slice(2);
  if (stem === undefined || cells.some((cell) => VALUE_NAMES.includes(nameKey(cell)))) return false;
  if (rest.length > 0 && rest.every(isNumberOrMissing)) return true;
  const isAlike = (cell: string) => cell.startsWith(stem) && /^(?:\d+|[a-z])$/i.test(cell.slice(stem.length));
  if (!rest.every(isAlike)) return false;
  return rows.length === 1 || rows.some((row) => row.cells !== cells && row.cells.some(isAlike));
}

/** Whether a header is that of a table of users. */
function namesUsers(cells: string[]): boolean {
  const keys = cells.map(nameKey);
  const id = findName(keys, NAMES.id);
  return id >= 0 && (keys.length === 1 || findName(keys, [...NAMES.label, ...NAMES.acceptance], [id]) >= 0);
}

/** The header, unless it only numbers the columns. */
export const namesOf = ({ header, isUnnamed }: Layout) => (isUnnamed ? undefined : header);

export function findEdgeColumns(layout: Layout, options: ImportOptions, report: Report): EdgeColumns {
  const keys = namesOf(layout)?.cells.map(nameKey) ?? [];
  const [source, target] = findEndColumns(layout, options, report);
  const probability = findName(keys, NAMES.probability, [source, target]);
  if (options.weightColumn !== undefined) {
    const column = optionColumn(layout, 'weightColumn', options.weightColumn, report);
    const isProbability = column === probability;
    return { source, target, probability: isProbability ? column : -1, weight: isProbability ? -1 : column };
  }
  let weight = findName(keys, NAMES.weight, [source, target]);
  if (probability >= 0 || weight >= 0) return { source, target, probability, weight };

  const next = Math.max(source, target) + 1;
  const fractions = keys.findIndex(
    (_, column) => column !== source && column !== target && holdsFractions(layout.body, column),
  );
  const isAskedFor = options.weights !== undefined && keys.length === next + 1;
  const isAskedStatus =
    options.statusColumn !== undefined && namedColumn(layout.header?.cells, options.statusColumn) === next;
  const isStatus = holdsFewWords(layout.body, next) && valuesIn(layout.body, next).length === layout.body.length;
  if ((!keys[next] && keys.length <= next + 1 && !isStatus) || isAskedFor) weight = isAskedStatus ? -1 : next;
  else if (layout.header && fractions >= 0)
    report.warn(
      'columns_ignored',
      `The column ${quote(layout.header.cells[fractions])} was ignored. If it holds probabilities, set weightColumn=${quote(layout.header.cells[fractions])}.`,
    );
  return { source, target, probability, weight };
}

function checkNotUsers({ body }: Layout, target: number, report: Report): void {
  const fractions = body.filter(({ cells }) => isFraction(cells[target]));
  if (fractions.length > body.length / 2)
    throw report.refusal(
      `${quote(fractions[0].cells[target])} stands where the second user should. If this table lists users and ` +
        'acceptances, give it as the users file; else set sourceColumn and targetColumn.',
      fractions[0].line,
    );
}

function findEndColumns(layout: Layout, { sourceColumn, targetColumn }: ImportOptions, report: Report): number[] {
  const [header, { body }] = [namesOf(layout), layout];
  const keys = header?.cells.map(nameKey) ?? [];
  const listEnds = header && findListEnds(header.cells);
  // A column "friends" of bare numbers may only count them.
  const usual =
    findEnds(keys) ??
    (listEnds && !valuesIn(body, listEnds[1]).every((cell) => /^\d{1,5}$/.test(cell)) ? listEnds : []);
  const given = [
    sourceColumn === undefined ? undefined : optionColumn(layout, 'sourceColumn', sourceColumn, report),
    targetColumn === undefined ? undefined : optionColumn(layout, 'targetColumn', targetColumn, report),
  ];
  const unknown = keys.flatMap((key, column) => (key === '' || VALUE_NAMES.includes(key) ? [] : [column]));
  const varied = unknown.filter((column) => !holdsFewWords(body, column));
  // A column of few words may also be a hub, beside a column that is nothing like its friends.
  const mayBeHub = unknown.slice(0, 2).some((column) => !varied.includes(column) && !isStatusName(keys[column]));
  const named = varied.length > 1 && (!mayBeHub || areAlike(body, varied[0], varied[1])) ? varied : unknown;
  const guesses = usual.length > 0 ? usual : header ? named : findUnnamedEnds(body, firstColumn(layout));
  const spare = guesses.filter((column) => !given.includes(column));
  const ends = given.map((column) => column ?? spare.shift() ?? -1);
  if (!header && targetColumn === undefined) checkNotUsers(layout, ends[1], report);
  if (!header && given.every((column) => column === undefined) && ends[1] > firstColumn(layout) + 1)
    report.warn(
      'columns_guessed',
      `Columns ${ends[0] + 1} and ${ends[1] + 1} were read as the two users, as the other holds a relation or the rows' numbers. ` +
        'For other columns, set sourceColumn and targetColumn.',
    );
  if (!header || usual.length > 0 || !given.includes(undefined)) return ends;

  if (namesUsers(header.cells) && given.every((column) => column === undefined))
    throw report.refusal(
      `This is a table of users, with the columns ${listed(header.cells)}. ` +
        'Give it as the users file, beside an edges file with a source and a target column.',
      header.line,
    );
  // With more columns to choose from, the first two are only a fair guess if no other could hold users.
  const couldHoldUsers = (column: number) =>
    !holdsFractions(layout.body, column) &&
    layout.body.every(({ cells }) => isNumber(cells[column]) === isNumber(cells[ends[1]]));
  if (
    ends.some((column) => column < 0 || keys[column] === 'id' || holdsFractions(layout.body, column)) ||
    spare.some(couldHoldUsers)
  )
    throw report.refusal(
      `It is unclear which of the columns ${listed(header.cells)} hold the two users of an edge. ` +
        'Call them source and target, or set sourceColumn and targetColumn.',
      header.line,
    );
  report.warn(
    'columns_guessed',
    `${listed(ends.map((column) => header.cells[column]))} were taken as the names of the source and target columns. ` +
      `${header.line > 0 ? 'If they are users, set header=false; for' : 'For'} other columns, set sourceColumn and targetColumn.`,
  );
  return ends;
}
