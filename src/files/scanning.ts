import type { Refusal } from '../api/problems.js';
import type { Limits } from './limits.js';
import { sized } from './report.js';

/** What a parser needs in order to refuse a file. */
export interface Guard {
  readonly limits: Limits;
  /** An `unreadable_file` to throw. Give the cause and the remedy in whole sentences; file and line are added. */
  refusal(message: string, line?: number): Refusal;
  /** A `too_large` to throw, likewise. */
  tooLarge(message: string, line?: number): Refusal;
}

const LINE_END = /\r\n?|\n/g;

export function lineEndsIn(text: string): number {
  return text.match(LINE_END)?.length ?? 0;
}

export function checkLength(length: number, guard: Guard, line: number | undefined): void {
  const most = guard.limits.maxLineBytes;
  if (length > most)
    throw guard.tooLarge(
      `One entry is longer than ${sized(most)}. Look for a missing line end, quote or bracket.`,
      line,
    );
}

export function checkDepth(depth: number, guard: Guard, line: number | undefined): void {
  const most = guard.limits.maxDepth;
  if (depth > most)
    throw guard.tooLarge(`The nesting is deeper than ${most} levels. Export the network again, flat.`, line);
}

export function cutShort(guard: Guard, line: number): Refusal {
  return guard.refusal('The file ends in the middle of an entry. Export or download it again.', line);
}

/**
 * Feeds `scan` the text in pieces. It returns how much it has used, and gets the rest again at the start of the next
 * piece. `lineNow` places the refusal if the rest grows too long.
 */
export async function scanPieces(
  text: AsyncIterable<string>,
  guard: Guard,
  lineNow: () => number,
  scan: (piece: string, isLast: boolean) => number,
): Promise<void> {
  let rest = '';
  for await (const chunk of text) {
    // Joining makes a flat string, which is faster to index than the pair that + makes.
    const piece = [rest, chunk].join('');
    rest = piece.slice(scan(piece, false));
    checkLength(rest.length, guard, lineNow());
  }
  scan(rest, true);
}

/** Visits the lines that are not empty, trimmed. */
export async function scanLines(
  text: AsyncIterable<string>,
  guard: Guard,
  visit: (content: string, line: number) => void,
): Promise<void> {
  let line = 1;
  const scan = (piece: string, isLast: boolean) => {
    // A CR at the very end may be half of a CRLF.
    const held = !isLast && piece.endsWith('\r') ? 1 : 0;
    const lines = piece.slice(0, piece.length - held).split(LINE_END);
    const unfinished = isLast ? '' : (lines.pop() ?? '');
    for (const raw of lines) {
      checkLength(raw.length, guard, line);
      const content = raw.trim();
      if (content !== '' && content !== '\x1a') visit(content, line);
      line++;
    }
    return piece.length - unfinished.length - held;
  };
  await scanPieces(text, guard, () => line, scan);
}
