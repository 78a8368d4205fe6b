// One row of a table as the outcomes that it states.
import { quote } from '../../api/problems.js';
import { checkId } from '../check-id.js';
import { Report } from '../report.js';
import type { Layout } from '../tables/layout.js';
import type { Row } from '../tables/row.js';
import { idAt } from '../tables/table.js';
import type { LogColumns } from './log-columns.js';
import type { PlainColumns } from './plain-columns.js';
import { namesNoTime } from './times.js';
import { isUnanswered, namesNobody, outcomeOf } from './words.js';

interface Stated {
  line: number;
  /** When it happened, in milliseconds since 1970. */
  time?: number;
}

export interface AnswerRow extends Stated {
  user: string;
  accepted: boolean;
}

export interface EdgeRow extends Stated {
  /** In a join log, who brought the target. */
  source: string;
  target: string;
  joined: boolean;
}

export interface Outcomes {
  answers: AnswerRow[];
  edges: EdgeRow[];
  /** The lines that give no outcome yet. */
  unanswered: number[];
}

/** Adds a row's outcomes, or adds nothing and throws a refusal that names neither the file nor the line. */
type RowReader = (row: Row) => void;

const unplaced = new Report(undefined, []);

function idIn(row: Row, cell: number, role: string): string {
  const id = idAt(row, cell, role, unplaced);
  checkId(id, unplaced);
  return id;
}

function outcomeIn(row: Row, cell: number): boolean | undefined {
  const text = row.text(cell);
  const outcome = outcomeOf(text);
  if (outcome !== undefined || isUnanswered(text)) return outcome;
  throw unplaced.refusal(
    `The outcome ${quote(text)} is neither yes nor no. Write yes or no, or leave it empty until it is known.`,
  );
}

export function plainRows({ user, accepted, source, target, joined }: PlainColumns, into: Outcomes): RowReader {
  const isShared = joined === accepted;
  return (row) => {
    const { line } = row;
    const has = (cell: number) => !row.isMissing(cell);
    const namesEdge = has(source) || has(target) || (row.isEmpty(user) && !row.isEmpty(source));
    const isEdge = joined >= 0 && (accepted < 0 || namesEdge || (!isShared && has(joined)));
    const isAnswer = !isEdge || has(user) || (!isShared && has(accepted));
    if (isEdge && isAnswer && isShared)
      throw unplaced.refusal('The row names both a user and an edge, but has one outcome. Give each its own row.');
    const [id, answer] = isAnswer ? [idIn(row, user, 'user'), outcomeIn(row, accepted)] : [];
    const ends = isEdge ? { source: idIn(row, source, 'source'), target: idIn(row, target, 'target') } : undefined;
    const outcome = isEdge ? outcomeIn(row, joined) : undefined;
    if (id !== undefined && answer !== undefined) into.answers.push({ line, user: id, accepted: answer });
    if (ends && outcome !== undefined) into.edges.push({ line, ...ends, joined: outcome });
    if (answer === undefined && outcome === undefined) into.unanswered.push(line);
  };
}

export function logRows(
  { log: { user, via, outcome }, joinedAt }: { log: LogColumns; joinedAt?: number },
  { body }: Layout,
  into: Outcomes,
  report: Report,
): RowReader {
  // pandas turns a column of whole numbers into decimals as soon as one cell is empty.
  const isDecimal = (text = '') => /^-?\d{1,15}\.0$/.test(text);
  const playersAreDecimals = body.some(({ cells }) => isDecimal(cells[user]));
  let hasWarned = false;

  function bringerIn(row: Row): string | undefined {
    if (namesNobody(row.text(via)) === true) return undefined;
    const id = idIn(row, via, 'user who brought them');
    if (playersAreDecimals || !isDecimal(id)) return id;
    if (!hasWarned)
      report.warn('decimal_ids', `Ids such as ${quote(id)}${report.at(row.line)} were read without their ".0".`);
    hasWarned = true;
    return id.slice(0, -2);
  }

  return (row) => {
    const { line } = row;
    const target = idIn(row, user, 'player');
    if (row.isMissing(user) && namesNobody(target) === true)
      throw unplaced.refusal(`The player is missing, as ${quote(target)} is no id. Fill it in, or remove the row.`);
    const source = bringerIn(row);
    const joined = outcome < 0 || outcomeIn(row, outcome);
    const isOnlyAsked = joinedAt !== undefined && namesNoTime(row.text(joinedAt));
    if (joined === undefined || isOnlyAsked) into.unanswered.push(line);
    else if (source === undefined || source === target) into.answers.push({ line, user: target, accepted: joined });
    else into.edges.push({ line, source, target, joined });
  };
}
