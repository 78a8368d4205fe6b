import { MAX_REPORTED_EDGES } from '../../api/commands.js';
import type { Warning } from '../../api/common.js';
import type { OutcomeOptions } from '../../api/outcome-options.js';
import { Refusal } from '../../api/problems.js';
import type { Understood } from '../../api/reading.js';
import { ByteSource } from '../bytes/byte-source.js';
import type { InputFile } from '../input-file.js';
import { withDefaults, type Limits } from '../limits.js';
import { isMissing } from '../numbers.js';
import { openTable } from '../open/open-input.js';
import { counted, Report } from '../report.js';
import { describeColumns, findLayout, scanBody, withMarkedIds, type Layout } from '../tables/layout.js';
import type { Row } from '../tables/row.js';
import { sampleOf } from '../tables/table.js';
import { findColumns, isPlainlyLog, layoutRules, type Columns } from './columns.js';
import { noOutcomes } from './plain-columns.js';
import { logRows, plainRows, type Outcomes } from './rows.js';
import { readTimes } from './times.js';

export interface OutcomesFile extends Outcomes {
  /** In a join log, an answer counts only for a user who was invited. */
  isLog: boolean;
  /** The rows of data. Each stands in `answers`, in `edges` or in both, or else in `unanswered` or `bad`. */
  rowCount: number;
  /** The rows that cannot be read, in order. */
  bad: { line: number; reason: string }[];
  understood: Understood;
  warnings: Warning[];
}

export type ReadOutcomesOptions = OutcomeOptions & { limits?: Partial<Limits> };

export async function openOutcomes(file: InputFile, options: ReadOutcomesOptions) {
  const limits = withDefaults(options.limits);
  const warnings: Warning[] = [];
  const bytes = await ByteSource.open(file, new Report(file.name, warnings), limits);
  const rules = layoutRules(options);
  const table = await openTable(bytes, options, 'outcomes', rules.isHeader);
  const sample = await sampleOf(table);
  const found = findLayout(sample, rules);
  const layout = isPlainlyLog(found, options) ? withMarkedIds(found, sample) : found;
  return { limits, warnings, gzip: bytes.gzip, table, layout };
}

/** Reads a join log, or a table of answers and edges. It does not check the rows against a network or each other. */
export async function readOutcomes(file: InputFile, options: ReadOutcomesOptions = {}): Promise<OutcomesFile> {
  const { limits, warnings, gzip, table, layout } = await openOutcomes(file, options);
  const { report } = table;
  const columns = await findColumns(table, layout, options);
  const isLog = 'log' in columns;
  const described = describeColumns(layout, rolesOf(columns), report);

  const read: Outcomes & Pick<OutcomesFile, 'bad'> = { answers: [], edges: [], unanswered: [], bad: [] };
  const readRow = isLog ? logRows(columns, layout, read, report) : plainRows(columns.plain, read);
  const times: TimeCells = { lines: [], texts: [] };
  const most = Math.min(limits.maxEdges, MAX_REPORTED_EDGES);
  let rowCount = 0;
  function take(row: Row, reason = faultOf(() => readRow(row))): void {
    const { line } = row;
    if (reason !== undefined) read.bad.push({ line, reason });
    else if (columns.time >= 0 && read.unanswered.at(-1) !== line && !isMissing(row.text(columns.time))) {
      const clock = row.isMissing(columns.clock) ? '' : ` ${row.text(columns.clock)}`;
      times.lines.push(line);
      times.texts.push(row.text(columns.time) + clock);
    }
    if (Math.max(++rowCount, read.answers.length + read.edges.length) > most)
      throw report.tooLarge(`There are more than ${counted(most, 'outcome')}. Import them in parts.`, line);
  }
  await scanBody(table, layout, widthOf(layout, isLog), take, (row, { message }) => take(row, message));
  if (rowCount === 0) throw noOutcomes(report);

  const understood = { file: file.name, gzip, ...table.describe(), ...described };
  const outcomes = { ...read, isLog, rowCount, understood, warnings };
  addTimes(outcomes, times, options, report);
  if (isLog && columns.log.outcome < 0 && columns.time >= 0) warnOfUntimed(outcomes, report);
  return outcomes;
}

/** In a table of those who were asked, an empty time is all that tells who has not joined. */
function warnOfUntimed({ answers, edges }: Outcomes, report: Report): void {
  const untimed = [...answers, ...edges].filter(({ time }) => time === undefined);
  if (untimed.length === 0) return;
  const first = untimed.reduce((first, { line }) => Math.min(first, line), Infinity);
  report.warn(
    'times_missing',
    `Found ${counted(untimed.length, 'row')} without a time${report.at(first)}. Each was read as a join, and counts on ` +
      'the day that it is recorded. Remove the rows of those who have not joined.',
  );
}

function rolesOf({ time, clock, ...kind }: Columns): Record<string, number> {
  if ('log' in kind) return { user: kind.log.user, via: kind.log.via, joined: kind.log.outcome, time, clock };
  const { joined, accepted } = kind.plain;
  return { ...kind.plain, joined: joined === accepted ? -1 : joined, time, clock };
}

/** Without a header, the first row of a log may lack its last cell. */
function widthOf({ header, body }: Layout, isLog: boolean): number {
  return header?.cells.length ?? Math.max(...body.slice(0, isLog ? undefined : 1).map(({ cells }) => cells.length));
}

function faultOf(read: () => void): string | undefined {
  try {
    return void read();
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}

interface TimeCells {
  lines: number[];
  texts: string[];
}

/**
 * A row whose time cannot be read is bad. But a table of answers or edges is whole without its times, so unless an
 * option asks for them, they are then left out with a warning.
 */
function addTimes(file: OutcomesFile, { lines, texts }: TimeCells, options: OutcomeOptions, report: Report): void {
  const columns = file.understood.columns?.filter(({ readAs }) => readAs === 'time' || readAs === 'clock') ?? [];
  const isUtc = columns.some(({ name }) => /(?:UTC|GMT)\W*$/i.test(name));
  const { values, warnings } = readTimes(texts, options, isUtc);
  const faults = values.flatMap((reason, at) => (typeof reason === 'string' ? [{ line: lines[at], reason }] : []));
  if (faults.length > 0 && !file.isLog && !(options.timeColumn ?? options.timeZone ?? options.dateOrder)) {
    for (const column of columns) column.readAs = 'ignored';
    return report.warn('times_ignored', `The times were left out${report.at(faults[0].line)}. ${faults[0].reason}`);
  }
  for (const { code, message } of warnings) report.warn(code, message);

  const byLine = new Map(lines.map((line, at) => [line, values[at]]));
  const timed = <Outcome extends { line: number; time?: number }>(outcomes: Outcome[]) =>
    outcomes.filter((outcome) => {
      const time = byLine.get(outcome.line);
      if (typeof time === 'number') outcome.time = time;
      return typeof time !== 'string';
    });
  file.answers = timed(file.answers);
  file.edges = timed(file.edges);
  // Of a log's repeats the earliest counts, and games start in the order of their acceptance.
  if (file.isLog && lines.length > 0)
    for (const outcomes of [file.answers, file.edges])
      outcomes.sort(({ time: a = Number.MAX_VALUE }, { time: b = Number.MAX_VALUE }) => a - b);
  file.bad = [...file.bad, ...faults].sort((a, b) => a.line - b.line);
}
