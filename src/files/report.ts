import type { Warning } from '../api/common.js';
import { quote, Refusal, type ProblemCode } from '../api/problems.js';

/** Words the refusals and warnings of one input, so that each names its file and line. */
export class Report {
  /** What the lines of this input are called. */
  unit: 'line' | 'row' = 'line';

  /** Without a file, the input is the body of a request. */
  constructor(
    readonly file: string | undefined,
    private readonly warnings: Warning[],
  ) {}

  /** `message` gives the cause and the remedy, in whole sentences. */
  refusal(message: string, line?: number, code?: ProblemCode): Refusal {
    const fallback = this.file === undefined ? 'invalid_request' : 'unreadable_file';
    return new Refusal(code ?? fallback, this.#placed(message, line), line === undefined ? {} : { line });
  }

  tooLarge(message: string, line?: number): Refusal {
    return this.refusal(message, line, 'too_large');
  }

  warn(code: string, message: string): void {
    this.warnings.push({ code, message: this.#placed(message) });
  }

  /** " (line 3)", to follow an example in a warning. */
  at(line: number | undefined): string {
    return line === undefined ? '' : ` (${this.unit} ${line})`;
  }

  #placed(message: string, line?: number): string {
    if (this.file === undefined) return message;
    return `${quote(this.file)}${line === undefined ? '' : `, ${this.unit} ${line}`}: ${message}`;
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
