import { PLAIN, QUOTED, Row, type RowVisitor } from './row.js';

const [TAB, LF, CR, SPACE, QUOTE, HASH, PERCENT, SLASH, EQUALS, BACKSLASH] = Buffer.from('\t\n\r "#%/=\\');

const INCOMPLETE = -1;
const UNCLOSED_QUOTE = -2;
const TEXT_AFTER_QUOTE = -3;

// The first and last bytes of what may need trimming: ASCII space, the end-of-file mark of DOS, and Unicode spaces.
const MAY_OPEN_SPACE = byteSet([0x0b, 0x0c, 0x1a, 0xc2, 0xe2, 0xe3, 0xef, EQUALS]);
const MAY_CLOSE_SPACE = byteSet([TAB, SPACE, 0x0b, 0x0c, 0x1a, 0x80, 0x89, 0xa0, 0xaf, 0xbf]);

function byteSet(bytes: number[]): Uint8Array {
  const set = new Uint8Array(256);
  for (const byte of bytes) set[byte] = 1;
  return set;
}

export type SplitFault = 'unclosed_quote' | 'text_after_quote' | 'long_row' | 'late_escapes';

/**
 * Splits UTF-8 text into rows of cells by RFC 4180, and takes any line end. Cells without quotes are trimmed. The
 * space as a delimiter is any run of spaces and tabs. Empty rows are left out.
 */
export class RowSplitter {
  readonly row = new Row();
  /** Why the splitter stopped, at `row.line`. */
  fault: SplitFault | undefined;

  readonly #delimiter: number;
  readonly #isEscapable: Uint8Array;
  readonly #endsCell: Uint8Array;
  readonly #isPadding: Uint8Array;
  #rest: Buffer = Buffer.alloc(0);
  #line = 1;
  #breaksInQuotes = 0;
  #needsUnescaping = false;
  #hasSeenTabs = false;
  #widest = 0;
  #hasPassedEscapes = false;

  /** @param escapes Whether a backslash protects what follows. Unless given, it does from the first row that needs it. */
  constructor(
    delimiter: number,
    private readonly maxRowBytes: number,
    public escapes?: boolean,
  ) {
    this.#delimiter = delimiter;
    this.#endsCell = byteSet([LF, CR, delimiter, ...(delimiter === SPACE ? [TAB] : [])]);
    this.#isPadding = byteSet(delimiter === TAB ? [SPACE] : [SPACE, TAB]);
    this.#isEscapable = byteSet([BACKSLASH, QUOTE, LF, delimiter]);
  }

  /** Visits the rows that this chunk completes, and may change the chunk. False after a fault or a visitor's stop. */
  push(chunk: Buffer, isLast: boolean, visit: RowVisitor): boolean {
    const { row } = this;
    const bytes = (row.bytes = this.#rest.length > 0 ? Buffer.concat([this.#rest, chunk]) : chunk);
    // A CR at the very end may be half of a CRLF.
    const length = !isLast && bytes[bytes.length - 1] === CR ? bytes.length - 1 : bytes.length;
    let at = 0;
    let backslash = this.escapes === undefined ? bytes.indexOf(BACKSLASH) : -1;
    while (at < length) {
      row.line = this.#line;
      let end = this.#splitLine(bytes, at, length, isLast);
      if (backslash >= 0 && (end < 0 || backslash < end)) {
        end = this.#tryEscapes(bytes, at, length, isLast, end);
        if (this.escapes && this.#hasPassedEscapes) return this.#stop('late_escapes');
        backslash = this.escapes || end < 0 ? -1 : bytes.indexOf(BACKSLASH, end);
      }
      if (end === INCOMPLETE) break;
      if (end < 0) return this.#stop(end === UNCLOSED_QUOTE ? 'unclosed_quote' : 'text_after_quote');
      if (end - at > this.maxRowBytes) return this.#stop('long_row');
      if (this.#needsUnescaping) this.#unescape();
      if (this.#delimiter === TAB && !row.marked) this.#mendTabs();
      this.#line += 1 + this.#breaksInQuotes;
      at = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
      if (row.count > this.#widest && row.count > 1 && !row.marked) this.#widest = row.count;
      if (row.count > 0 && visit(row) === false) return false;
    }
    row.line = this.#line;
    this.#rest = bytes.subarray(at);
    return length - at <= this.maxRowBytes || this.#stop('long_row');
  }

  #stop(fault: SplitFault): false {
    this.fault = fault;
    return false;
  }

  /**
   * Splits a row that holds a backslash again, with escapes. They are kept on if the row was broken without them, or
   * if only they keep it as narrow as the rows before. `plainEnd` is what splitting gave without them.
   */
  #tryEscapes(bytes: Buffer, at: number, length: number, isLast: boolean, plainEnd: number): number {
    const { row } = this;
    if (row.marked || (plainEnd === INCOMPLETE && length - at <= this.maxRowBytes)) return plainEnd;
    const [plainCount, plainBreaks] = [row.count, this.#breaksInQuotes];
    if (plainEnd < 0 || plainCount > this.#widest || plainBreaks > 0) {
      this.escapes = true;
      const end = this.#splitLine(bytes, at, length, isLast);
      const fits = row.count > 1 && (row.count <= this.#widest || this.#widest === 0);
      const differs = (plainCount > this.#widest && row.count < plainCount) || this.#breaksInQuotes < plainBreaks;
      if (end >= 0 && (plainEnd < 0 || (fits && differs))) return end;
      this.escapes = undefined;
      if (end === INCOMPLETE && plainEnd < 0) return end;
      this.#splitLine(bytes, at, length, isLast);
    }
    this.#hasPassedEscapes ||= plainEnd >= 0 && bytes.subarray(at, plainEnd).includes('\\\\');
    return plainEnd;
  }

  #splitLine(bytes: Buffer, at: number, length: number, isLast: boolean): number {
    const { row } = this;
    while (at < length && this.#isPadding[bytes[at]]) at++;
    const first = bytes[at];
    row.marked =
      first <= SLASH && (first === HASH || first === PERCENT || (first === SLASH && bytes[at + 1] === SLASH));
    if (!row.marked) return this.#splitCells(bytes, at, length, isLast);

    // A comment ends with its line, whatever quotes it holds.
    let end = at;
    while (end < length && bytes[end] !== LF && bytes[end] !== CR) end++;
    if (end === length && !isLast) return INCOMPLETE;
    if (this.#splitCells(bytes, at, end, true) < 0) row.set(0, at, end, PLAIN);
    return end;
  }

  /** Fills the row, and returns where its line end stands. */
  #splitCells(bytes: Buffer, at: number, length: number, isLast: boolean): number {
    const { row } = this;
    const endsCell = this.#endsCell;
    const isPadding = this.#isPadding;
    const bySpace = this.#delimiter === SPACE;
    row.count = this.#breaksInQuotes = 0;
    this.#needsUnescaping = false;
    for (let cell = 0; ; cell++, at++) {
      while (at < length && isPadding[bytes[at]]) at++;
      const start = at;
      if (at < length && bytes[at] === QUOTE) {
        at = this.#closingQuote(bytes, at + 1, length);
        if (at === length) return isLast ? UNCLOSED_QUOTE : INCOMPLETE;
        row.set(cell, start + 1, at++, QUOTED);
        if (!bySpace) while (at < length && isPadding[bytes[at]]) at++;
        if (at < length && !endsCell[bytes[at]]) return TEXT_AFTER_QUOTE;
      } else {
        if (this.escapes) while (at < length && !endsCell[bytes[at]]) at = this.#afterEscape(bytes, at, length);
        else while (at < length && !endsCell[bytes[at]]) at++;
        if (bySpace && at - start === 1 && bytes[start] === HASH && cell > 1)
          while (at < length && bytes[at] !== LF && bytes[at] !== CR) at++;
        else if (at > start && (MAY_OPEN_SPACE[bytes[start]] || MAY_CLOSE_SPACE[bytes[at - 1]]))
          this.#setTrimmed(cell, start, at);
        else row.set(cell, start, at, PLAIN);
      }
      if (at === length) return isLast ? at : INCOMPLETE;
      if (bytes[at] === LF || bytes[at] === CR) return at;
    }
  }

  #closingQuote(bytes: Buffer, at: number, length: number): number {
    for (; at < length; at++) {
      const byte = bytes[at];
      if (byte === BACKSLASH && this.escapes) at = this.#afterEscape(bytes, at, length) - 1;
      else if (byte === QUOTE) {
        if (at + 1 === length || bytes[at + 1] !== QUOTE) return at;
        this.#needsUnescaping = true;
        at++;
      } else if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) this.#breaksInQuotes++;
    }
    return length;
  }

  /** The position after this byte, or after the next if this one is a backslash that protects it. */
  #afterEscape(bytes: Buffer, at: number, length: number): number {
    if (bytes[at] !== BACKSLASH || at + 1 === length || !this.#isEscapable[bytes[at + 1]]) return at + 1;
    this.#needsUnescaping = true;
    if (bytes[at + 1] === LF) this.#breaksInQuotes++;
    return at + 2;
  }

  /** Also unwraps ="007", which is how exporters keep a spreadsheet from dropping the zeros. */
  #setTrimmed(cell: number, start: number, end: number): void {
    const { row } = this;
    while (end > start && row.bytes[end - 1] === 0x1a) end--;
    const text = row.bytes.toString('utf8', start, end);
    const trimmed = text.trim();
    const from = start + Buffer.byteLength(text.slice(0, text.length - text.trimStart().length));
    const to = from + Buffer.byteLength(trimmed);
    if (/^="[^"]*"$/.test(trimmed)) row.set(cell, from + 2, to - 1, PLAIN);
    else row.set(cell, from, to, PLAIN);
  }

  /** Lists of numbered users that were edited by hand have spaces for tabs here and there. */
  #mendTabs(): void {
    const { row } = this;
    this.#hasSeenTabs ||= row.count > 1;
    if (row.count !== 1 || !this.#hasSeenTabs || row.kinds[0] !== PLAIN) return;
    const [text, start] = [row.text(0), row.starts[0]];
    if (!/^\d+ +\d+(?: +[\d.]+)?$/.test(text)) return;
    [...text.matchAll(/\S+/g)].forEach(({ index, 0: number }, cell) => {
      row.set(cell, start + index, start + index + number.length, PLAIN);
    });
  }

  /** Works in place, so it must wait until the row is whole: an incomplete row is split again. */
  #unescape(): void {
    const { bytes, starts, ends, kinds, count } = this.row;
    for (let cell = 0; cell < count; cell++) {
      let to = starts[cell];
      for (let from = to; from < ends[cell]; from++) {
        const isEscape = this.escapes && bytes[from] === BACKSLASH && this.#isEscapable[bytes[from + 1]];
        if ((isEscape || (bytes[from] === QUOTE && kinds[cell] === QUOTED)) && from + 1 < ends[cell]) from++;
        bytes[to++] = bytes[from];
      }
      ends[cell] = to;
    }
  }
}
