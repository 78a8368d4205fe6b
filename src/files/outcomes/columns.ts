// Which kind of outcomes a table holds, and in which columns.
import { NO_COLUMN, type OutcomeOptions } from '../../api/outcome-options.js';
import { quote } from '../../api/problems.js';
import { nameKey } from '../column-names.js';
import { hasWordAboveNumbers, optionColumn, type Layout, type LayoutRules } from '../tables/layout.js';
import { listed, namedColumn, recursIn, valuesIn, type Table } from '../tables/table.js';
import {
  findLogColumns,
  findTimeColumns,
  isLogHeader,
  listsInvitations,
  type GivenColumns,
  type LogColumns,
} from './log-columns.js';
import {
  checkLeftOver,
  namedColumns,
  noOutcomes,
  unclearColumns,
  unnamedColumns,
  VAGUE_NAMES,
  VIA_REMEDY,
  type PlainColumns,
} from './plain-columns.js';
import { spelledTime } from './time-spellings.js';
import { isUnanswered, namesNobody, outcomeOf } from './words.js';

/**
 * Positions from 0, or -1. `clock` holds the time of day where `time` holds only dates. A row that leaves `joinedAt`
 * empty is no join yet.
 */
export type Columns = Record<'time' | 'clock', number> &
  ({ log: LogColumns; joinedAt?: number } | { plain: PlainColumns });

const ROLES = ['user', 'via', 'time'] as const;
/** How far down a table is searched for a sign that it is a join log. */
const MAX_SEARCHED_ROWS = 1_000_000;

export function layoutRules(options: OutcomeOptions): LayoutRules {
  const given = ROLES.flatMap((role) => options[`${role}Column`] ?? []);
  const names = given.filter((name) => name !== NO_COLUMN && !/^\d+$/.test(name));
  const isTime = (text = '') => spelledTime(text) !== undefined;
  return {
    header: options.header,
    isHeader: (cells) =>
      namedColumns(cells) !== undefined ||
      isLogHeader(cells) ||
      (cells.length > 1 && names.some((name) => namedColumn(cells, name) >= 0)),
    looksLikeHeader: (cells, below) =>
      names.length > 0 ||
      (outcomeOf(cells.at(-1) ?? '') === undefined &&
        cells.some(
          (cell, column) =>
            !namesNobody(cell) &&
            (hasWordAboveNumbers(cells, below, column) ||
              (!isTime(cell) && below.some((row) => isTime(row.cells[column])))),
        )),
  };
}

/** Whether the header or an option says so, before any row is looked at. */
export function isPlainlyLog({ header }: Layout, { viaColumn = NO_COLUMN }: OutcomeOptions): boolean {
  const names = header?.cells ?? [];
  return viaColumn !== NO_COLUMN || (!namedColumns(names) && isLogHeader(names));
}

export async function findColumns(table: Table, layout: Layout, options: OutcomeOptions): Promise<Columns> {
  const { report } = table;
  if (layout.body.length === 0) throw noOutcomes(report);
  const given = givenColumns(table, layout, options);
  const log = findLogColumns(layout, given);
  const named = layout.header && namedColumns(layout.header.cells, given.user);
  const isLog = named
    ? log.via >= 0 && (given.via !== undefined || (await isLogAfterAll(table, layout, log, named)))
    : Object.keys(given).length > 0 || isLogHeader(layout.header?.cells ?? []);

  // Under an unknown name, yes could mean declined.
  if (!isLog && !named && layout.header && !layout.isUnnamed && !options.header)
    throw unclearColumns(layout.header, report);
  const found = isLog ? { log } : { plain: named ?? unnamedColumns(layout, report) };
  const roles = Object.values(found.log ?? found.plain);
  const { time, clock, unread, unknown } = findTimeColumns(layout, given, isLog, roles);
  const taken = [...roles, time, clock];
  if (found.log) checkLog(table, layout, log, given, taken);
  else if (named) checkLeftOver(layout, named, [...taken, log.via], report, given.via === -1);
  const nameOf = (column: number) => quote(layout.header?.cells[column] || String(column + 1));
  if (unknown !== undefined && isLog)
    report.warn(
      'times_ignored',
      `The times in ${nameOf(unknown)} were ignored. If they say when each user joined, set timeColumn=${nameOf(unknown)}.`,
    );
  else if (unread !== undefined && isLog)
    report.warn(
      'times_ignored',
      `The column ${nameOf(unread)} was ignored, as it holds no dates. ` +
        'If another says when each user joined, set timeColumn.',
    );
  if (found.log && log.outcome < 0 && listsInvitations(layout, time)) return { log, time, clock, joinedAt: time };
  return { ...found, time, clock };
}

function givenColumns({ report }: Table, layout: Layout, options: OutcomeOptions): GivenColumns {
  const given: GivenColumns = {};
  for (const role of ROLES) {
    const wanted = options[`${role}Column`];
    if (wanted === NO_COLUMN && role !== 'user') given[role] = -1;
    else if (wanted !== undefined) given[role] = optionColumn(layout, `${role}Column`, wanted, report);
  }
  return given;
}

/**
 * `user,status,referrer` may be answers, with a note of where each came from. It is a join log if the status speaks of
 * joining, or if the referrers are users; if not, they are ignored with a warning.
 * `inviter,invitee,joined` is one if some player has no inviter.
 */
async function isLogAfterAll(table: Table, layout: Layout, log: LogColumns, plain: PlainColumns): Promise<boolean> {
  const areEdges = plain.source >= 0;
  if (areEdges && (plain.user >= 0 || plain.source !== log.via)) return false;
  const outcomes = layout.body.map(({ cells }) => cells[areEdges ? plain.joined : plain.accepted] ?? '');
  if (!outcomes.every(isUnanswered) && outcomes.every((text) => outcomeOf(text) === undefined)) return true;

  const [users, vias] = [new Set<string>(), new Set<string>()];
  let [rows, isLog] = [0, false];
  await table.scan((row) => {
    if (row.line <= layout.skipThrough || row.text(log.via) === layout.header?.cells[log.via]) return true;
    const via = row.text(log.via);
    if (areEdges) isLog = row.isMissing(log.via) && !row.isMissing(log.user);
    else {
      users.add(row.text(log.user));
      if (namesNobody(via) !== true) vias.add(via);
      isLog = /join/i.test(row.text(log.outcome));
    }
    return !isLog && ++rows < MAX_SEARCHED_ROWS;
  });
  if (isLog || areEdges) return isLog;
  const areCodes = (ids: Set<string>) => ids.size > 0 && [...ids].every((id) => /[\d@]/.test(id));
  const [status, via] = [log.outcome, log.via].map((column) => nameKey(layout.header?.cells[column] ?? ''));
  const isTelling = VAGUE_NAMES.includes(status) && !/parent|sponsor/.test(via);
  if ([...vias].some((via) => users.has(via)) || (isTelling && areCodes(users) && areCodes(vias))) return true;
  const name = quote(layout.header?.cells[log.via] ?? '');
  if (vias.size > 0) table.report.warn('columns_ignored', `The column ${name} was ignored. ${VIA_REMEDY}`);
  return false;
}

/** A column of yes and no, or one of events of which some are joins. A level or a count may be 0 and 1 too. */
function mayTellJoins(key: string, words: string[]): boolean {
  const isFlag = /^(?:is|has|did)|(?:ed|ful)$/.test(key) || !words.some((word) => /\d/.test(word));
  if (words.every((word) => outcomeOf(word) !== undefined)) return isFlag && words.some((word) => !outcomeOf(word));
  return (
    words.length > 1 && (/^(?:event|action)(?:name|type)?$/.test(key) || words.some((word) => /^join/i.test(word)))
  );
}

function checkLog({ report }: Table, layout: Layout, log: LogColumns, given: GivenColumns, taken: number[]): void {
  const { header, body } = layout;
  const { cells, line } = header ?? body[0];
  if (log.user < 0)
    throw report.refusal(`It is unclear which of ${listed(cells)} names the player. Set userColumn.`, line);
  // Without that column, a player whom a friend brought would pass for one who accepted.
  if (log.via < 0 && given.via === undefined && cells.some((name, column) => name !== '' && !taken.includes(column)))
    throw report.refusal(
      `It is unclear which of ${listed(cells)} says who brought each player. ` +
        'Set viaColumn to it, or viaColumn=none if all came by themselves.',
      line,
    );
  for (const [column, name] of header?.cells.entries() ?? []) {
    const key = nameKey(name);
    if (taken.includes(column)) continue;
    if (/^(?:accepted|joined|declined|rejected|refused)$/.test(key) && !spelledTime(body[0].cells[column] ?? ''))
      throw report.refusal(
        `It is unclear what the column ${quote(name)} says of these joins. ` +
          'Keep one column of yes and no, called joined, or none.',
        line,
      );
    if (log.outcome >= 0) continue;
    const words = [...new Set(valuesIn(body, column))];
    if (VAGUE_NAMES.includes(key))
      report.warn('columns_ignored', `The column ${quote(name)} holds no yes or no, so every row was read as a join.`);
    else if (mayTellJoins(key, words))
      report.warn(
        'columns_ignored',
        `The column ${quote(name)} holds ${listed(words)}, and every row was read as a join. ` +
          'If some are none, remove them, or say so with yes and no in a column called joined.',
      );
  }
  const ids = [log.user, log.via].map((column) => cells[column] ?? '');
  if (!header && ids.every((id) => /^\D+$/.test(id) && !namesNobody(id)) && !recursIn(body.slice(1), ids))
    report.warn(
      'header_doubtful',
      `The first row, ${listed(cells)}, was read as a join. If it names the columns, set header=true.`,
    );
}
