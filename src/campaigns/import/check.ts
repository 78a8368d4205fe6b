// Each row of a file against the campaign and against the rows before it.
import type { Unknown } from '../../api/commands.js';
import { quote, Refusal, type ProblemFields, type ProblemCode } from '../../api/problems.js';
import type { SkippedReason } from '../../api/row-reasons.js';
import { isNull } from '../../files/numbers.js';
import type { OutcomesFile } from '../../files/outcomes/read-outcomes.js';
import type { AnswerRow, EdgeRow } from '../../files/outcomes/rows.js';
import { namesNobody } from '../../files/outcomes/words.js';
import { EdgeReport, TO_ADD } from '../model/edge-report.js';
import { checkCanSend } from '../model/invitations.js';
import { checkAnswer } from '../model/outcomes.js';
import { pacer } from '../model/pace.js';
import type { CampaignState } from '../model/state.js';
import { unknownUser } from '../model/users.js';

export interface BadRow extends Pick<ProblemFields, 'version'> {
  line: number;
  code: ProblemCode;
  reason: string;
}

export interface SkippedRow {
  line: number;
  reason: SkippedReason;
  user?: string;
}

export const isoOf = (time: number | undefined) => (time === undefined ? undefined : new Date(time).toISOString());

/** A file's rows, sorted into those that stand, those that are skipped and those that are bad. */
export class CheckedRows {
  /** The answers and edges that stand, each once, with their users' numbers. */
  readonly answers: { row: AnswerRow; user: number; isNew: boolean }[] = [];
  readonly edges: { row: EdgeRow; source: number; target: number; isNew: boolean }[] = [];
  readonly skipped: SkippedRow[];
  readonly bad: BadRow[];
  /** All that the file says, repeats included, but without the walk-ins of a log. */
  readonly said: { answers: AnswerRow[]; edges: EdgeRow[] } = { answers: [], edges: [] };
  /** The answers of users who were never invited. */
  readonly uninvited: AnswerRow[] = [];
  /** The users whom the campaign lacks, numbered after its own. */
  readonly newcomers = new Map<string, number>();
  readonly report: EdgeReport;

  readonly #firstAnswers = new Map<string, AnswerRow>();

  private constructor(
    private readonly state: CampaignState,
    private readonly file: OutcomesFile,
    private readonly unknown: Unknown,
  ) {
    this.report = new EdgeReport(state, unknown);
    this.skipped = file.unanswered.map((line) => ({ line, reason: 'not_answered' }));
    this.bad = file.bad.map((row) => ({ ...row, code: 'unreadable_file' }));
  }

  static async of(state: CampaignState, file: OutcomesFile, unknown: Unknown = 'refuse'): Promise<CheckedRows> {
    const rows = new CheckedRows(state, file, unknown);
    const pace = pacer();
    const isNobody = nobodyTest(state, file);
    const answers = [...file.answers];
    for (const row of file.edges) {
      const { line, time, target, joined } = row;
      if (isNobody(row.source)) answers.push({ line, time, user: target, accepted: joined });
      else rows.#attempt(line, () => rows.#takeEdge(row));
      await pace();
    }
    for (const row of answers) {
      rows.#attempt(row.line, () => rows.#takeAnswer(row));
      await pace();
    }
    return rows;
  }

  #attempt(line: number, take: () => void): void {
    try {
      take();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.bad.push({ line, code: error.code, reason: error.message, version: error.fields.version });
    }
  }

  #takeEdge(row: EdgeRow): void {
    const { line, source, target, joined } = row;
    const { users, graph } = this.state;
    this.said.edges.push(row);
    if (this.unknown === 'add') [source, target].forEach((id) => this.#checkAddable(id));
    const fate = this.report.add({ source, target, joined, occurredAt: isoOf(row.time) });
    if (fate === 'repeat') return this.#skip(line, 'repeat', target);
    if (fate === 'skipped') {
      const stranger = [target, source].find((id) => users.indexOf(id) < 0);
      return this.#skip(line, stranger === undefined ? 'unknown_edge' : 'unknown_user', stranger ?? target);
    }
    const edge = { row, source: this.#numberOf(source), target: this.#numberOf(target), isNew: fate === 'new' };
    // Two who are not friends and did not join have no edge to add.
    if (!edge.isNew && graph.findEdge(edge.source, edge.target) < 0) this.#skip(line, 'unknown_edge', target);
    else this.edges.push(edge);
  }

  #takeAnswer(row: AnswerRow): void {
    const { state } = this;
    const { line, user: id, accepted } = row;
    const user = state.users.indexOf(id);
    const isInvited = state.invitations.has(user);
    const earlier = this.#firstAnswers.get(id);
    if (this.file.isLog && !isInvited) {
      this.#firstAnswers.set(id, row);
      return this.#skip(line, earlier?.accepted === accepted ? 'repeat' : accepted ? 'walk_in' : 'not_invited', id);
    }

    this.said.answers.push(row);
    if (user < 0 && this.unknown === 'skip') return this.#skip(line, 'unknown_user', id);
    if (user < 0 && this.unknown === 'refuse') throw unknownUser(id, TO_ADD);
    if (earlier?.accepted === accepted) return this.#skip(line, 'repeat', id);
    if (earlier)
      throw new Refusal(
        'conflicting_outcome',
        `Line ${earlier.line} gives this user the opposite answer. Keep one of them.`,
      );
    this.#checkAddable(id);
    const isNew = checkAnswer(state, id, accepted);
    this.#firstAnswers.set(id, row);
    if (!isInvited) checkCanSend(state, this.uninvited.push(row));
    this.answers.push({ row, user: this.#numberOf(id), isNew });
  }

  #checkAddable(id: string): void {
    if (isNull(id) && this.state.users.indexOf(id) < 0)
      throw new Refusal(
        'unknown_user',
        `${quote(id)} stands for a missing value, not for a new player. Fill in the id.`,
      );
  }

  #numberOf(id: string): number {
    const { users } = this.state;
    const user = this.newcomers.get(id) ?? users.indexOf(id);
    if (user >= 0) return user;
    this.newcomers.set(id, users.count + this.newcomers.size);
    return users.count + this.newcomers.size - 1;
  }

  #skip(line: number, reason: SkippedReason, user: string): void {
    this.skipped.push({ line, reason, user });
  }
}

/** In a log, a word such as "0" or "organic" means that nobody brought the player, unless a user is called so. */
function nobodyTest({ users }: CampaignState, { isLog, answers, edges }: OutcomesFile): (id: string) => boolean {
  const verdicts = new Map<string, boolean>();
  const isUser = (id: string) =>
    users.indexOf(id) >= 0 || answers.some(({ user }) => user === id) || edges.some(({ target }) => target === id);
  return (id) => {
    if (!isLog || !namesNobody(id)) return false;
    if (!verdicts.has(id)) verdicts.set(id, !isUser(id));
    return verdicts.get(id) === true;
  };
}
