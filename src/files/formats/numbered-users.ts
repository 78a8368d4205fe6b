import { quote } from '../../api/problems.js';
import { counted } from '../report.js';
import type { NetworkSink } from '../builder/sink.js';

const MAX_UNMENTIONED = 1_000_000;

/** The users 1 to n of a format that states only how many there are. */
export class NumberedUsers {
  constructor(
    readonly count: number,
    private readonly sink: NetworkSink,
    private readonly line: number,
  ) {
    if (count > sink.limits.maxUsers)
      throw sink.tooLarge(
        `There are more than ${counted(sink.limits.maxUsers, 'user')}. Import a part, or raise the limit on users.`,
        line,
      );
    this.#mention(1, Math.min(count, MAX_UNMENTIONED));
  }

  /** The id that a number in the file stands for. */
  id(text: string | undefined, line: number): string {
    const number = text !== undefined && /^\d+$/.test(text) ? Number(text) : 0;
    if (number >= 1 && number <= this.count) return String(number);
    throw this.sink.refusal(
      `${text === undefined ? 'A user is missing' : `${quote(text)} is no user`}: the file numbers its users from 1 ` +
        `to ${this.count}. Correct the line, or the size on line ${this.line}.`,
      line,
    );
  }

  /** Adds the users that are left. This comes last, so that a slip in the size cannot take gigabytes. */
  finish(): void {
    if (this.count - this.sink.userCount > 10 * MAX_UNMENTIONED)
      throw this.sink.tooLarge(
        `The file declares ${counted(this.count, 'user')}, and mentions few of them. Correct the size.`,
        this.line,
      );
    this.#mention(MAX_UNMENTIONED + 1, this.count);
  }

  #mention(first: number, last: number): void {
    for (let user = first; user <= last; user++) this.sink.mention(String(user), this.line);
  }
}

/** Adds the edge that a cell of a matrix stands for, unless it is 0. */
export function matrixCell(sink: NetworkSink, source: number, target: number, weight: string, line: number): void {
  if (Number.isNaN(Number(weight)))
    throw sink.refusal(`${quote(weight)} is no number. Write 1 or a weight for an edge, and 0 for none.`, line);
  if (Number(weight) !== 0) sink.edge({ source: String(source), target: String(target), weight, line });
}
