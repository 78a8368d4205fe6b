import type { Warning } from '../api/common.js';
import { quote, Refusal, type ProblemCode } from '../api/problems.js';
import { respell } from '../api/remedies.js';

/** What a table is read for. */
export type Content = 'edges' | 'users' | 'outcomes' | 'list';

/** The users file has these options under names of its own. */
const USERS_OPTIONS = new Map([
  ['encoding', 'usersEncoding'],
  ['delimiter', 'usersDelimiter'],
  ['escapes', 'usersEscapes'],
  ['header', 'usersHeader'],
  ['sheet', 'usersSheet'],
]);

/** Words the refusals and warnings of one input, so that each names its file and line. */
export class Report {
  /** What the lines of this input are called. */
  unit: 'line' | 'row' = 'line';
  content: Content | undefined;
  /** The names of the table's columns once they are known. A refusal carries them, for a form to choose from. */
  columns: string[] | undefined;

  /** Without a file, the input is the body of a request. */
  constructor(
    public file: string | undefined,
    private readonly warnings: Warning[],
  ) {}

  /** `message` gives the cause and the remedy, in whole sentences. */
  refusal(message: string, line?: number, code?: ProblemCode): Refusal {
    const fallback = this.file === undefined ? 'invalid_request' : 'unreadable_file';
    const columns = this.columns && { table: this.content, columns: this.columns };
    return new Refusal(code ?? fallback, this.#placed(message, line), { ...(line ? { line } : {}), ...columns });
  }

  tooLarge(message: string, line?: number): Refusal {
    return this.refusal(message, line, 'too_large');
  }

  warn(code: string, message: string): void {
    this.warnings.push({ code, message: this.#placed(message) });
  }

  /** For what must not be overlooked among the others. */
  warnFirst(code: string, message: string): void {
    this.warnings.unshift({ code, message: this.#placed(message) });
  }

  /** Warns of those among the named options that were given. `reason` follows "as". */
  warnOfUnused<Options extends object>(options: Options, names: (keyof Options & string)[], reason: string): void {
    for (const name of names) {
      if (options[name] === undefined) continue;
      const value = String(options[name]);
      this.warn(
        'option_ignored',
        `Setting ${name}=${/^[\w-]+$/.test(value) ? value : quote(value)} had no effect, as ${reason}.`,
      );
    }
  }

  /** The report of another table of the same upload. */
  beside(file: string | undefined, content: Content, unit = this.unit): Report {
    return Object.assign(new Report(file, this.warnings), { unit, content });
  }

  /** For a look ahead, whose warnings would otherwise come twice. */
  silent(): Report {
    return Object.assign(new Report(this.file, []), { unit: this.unit, content: this.content });
  }

  /** " (line 3)", to follow an example in a warning. */
  at(line: number | undefined): string {
    return line ? ` (${this.unit} ${line})` : '';
  }

  #placed(message: string, line?: number): string {
    if (this.file === undefined) return message;
    const text =
      this.content === 'users'
        ? respell(message, (name, value) => USERS_OPTIONS.get(name)?.concat(value === undefined ? '' : `=${value}`))
        : message;
    return `${quote(this.file)}${line ? `, ${this.unit} ${line}` : ''}: ${text}`;
  }
}

/** Counts one kind of oddity, and keeps the first as the example for its warning. */
export class Tally {
  count = 0;
  first = '';

  add(describe: () => string): void {
    if (this.count++ === 0) this.first = describe();
  }
}

/** "1 edge", "1,200 edges". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

/** "2 GiB", "1,500 bytes". */
export function sized(bytes: number): string {
  const power = [3, 2, 1].find((power) => bytes > 0 && bytes % 1024 ** power === 0);
  return power ? `${bytes / 1024 ** power} ${'KMG'[power - 1]}iB` : counted(bytes, 'byte');
}
