// Text for terminals. Results go to standard output, and all else to standard error.
import type { Command } from 'commander';

/** Users' text must not move the cursor or change the direction of writing. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function say(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

export const wantsJson = (command: Command) => Boolean(command.optsWithGlobals<{ json?: boolean }>().json);

/** Prints a result for programs if --json was given, and else as `forPeople` words it. */
export function show<T>(command: Command, result: T, forPeople: (result: T) => string): void {
  if (wantsJson(command)) printJson(result);
  else say(forPeople(result));
}

export function figure(value: number, decimals = 2): string {
  return value.toLocaleString('en-US', { maximumFractionDigits: decimals });
}

export function fixed(value: number, decimals = 1): string {
  return value.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

export const percent = (share: number) => `${fixed(100 * share, 0)}%`;
export const time = (iso: string) => iso.slice(0, 19).replace('T', ' ');

/** A heading that starts with `>` marks a column that is aligned right. */
export function table(headings: string[], rows: (string | number)[][], whenEmpty = 'None.'): string {
  if (rows.length === 0) return whenEmpty;
  const cells = [headings.map((heading) => heading.replace(/^>/, '')), ...rows].map((row) =>
    row.map((cell) => printable(String(cell)).replaceAll('\n', ' ')),
  );
  const widths = headings.map((_, column) => cells.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  const pad = (cell: string, column: number) =>
    cell[headings[column].startsWith('>') ? 'padStart' : 'padEnd'](widths[column]);
  return cells.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

export function facts(pairs: Record<string, string | number | undefined>): string {
  const given = Object.entries(pairs).filter(([, value]) => value !== undefined);
  const width = Math.max(...given.map(([name]) => name.length));
  return given.map(([name, value]) => `${name.padEnd(width)}  ${value}`).join('\n');
}

const BAR_WIDTH = 24;
const PLAIN_LINE_MS = 2000;

/** A bar on standard error. In a file or a pipe it writes a line every few seconds instead. */
export class Progress {
  #shownAt = performance.now();

  update(label: string, share: number): void {
    const { isTTY } = process.stderr;
    if (performance.now() - this.#shownAt < (isTTY ? 80 : PLAIN_LINE_MS)) return;
    this.#shownAt = performance.now();
    const done = Math.min(1, share);
    const bar = `[${'#'.repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, '-')}] ${percent(done).padStart(4)} ${label}`;
    process.stderr.write(isTTY ? `\r${bar}\x1b[K` : `${bar}\n`);
  }

  /** Runs `work`, and clears the bar however it ends. */
  static async during<T>(work: (progress: Progress) => Promise<T>): Promise<T> {
    try {
      return await work(new Progress());
    } finally {
      if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
    }
  }
}
