import { withRoom } from '../arrays.js';
import { unguard } from '../../api/csv.js';
import { isNull } from '../numbers.js';

export const PLAIN = 0;
export const QUOTED = 1;
/** A cell that cannot be an id as it was typed: an error, a date, a formula without a result, a rounded number. */
export const SPOILT = 2;

/** One row of a table, as ranges of UTF-8 bytes. The next row overwrites it. */
export class Row {
  bytes: Buffer = Buffer.alloc(0);
  starts = new Int32Array(16);
  ends = new Int32Array(16);
  kinds = new Uint8Array(16);
  /** The cells up to the last that is not empty. */
  count = 0;
  line = 0;
  /** Whether the line starts as a comment does. It is split like any other, since an id may start so too. */
  marked = false;
  /** Whether the file is khop's export, whose quoted cells may hold guards against formulas. */
  guarded = false;
  /** How much of `bytes` the cells take that `put` wrote. */
  size = 0;

  /** Starts a row whose cells `put` writes, for a format that is not split from text. */
  clear(line: number): void {
    this.line = line;
    this.count = this.size = 0;
    this.marked = false;
  }

  /** Cells come from left to right, and those in between are empty. */
  put(cell: number, text: string, kind: number): void {
    if (text === '') return;
    const start = this.size;
    for (let gap = this.count; gap < cell; gap++) this.set(gap, start, start, PLAIN);
    const room = start + 3 * text.length;
    if (room > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * room);
    this.set(cell, start, (this.size += this.bytes.write(text, start)), kind);
  }

  set(cell: number, start: number, end: number, kind: number): void {
    if (cell >= this.starts.length) {
      this.starts = withRoom(this.starts, cell + 1);
      this.ends = withRoom(this.ends, cell + 1);
      this.kinds = withRoom(this.kinds, cell + 1);
    }
    this.starts[cell] = start;
    this.ends[cell] = end;
    this.kinds[cell] = kind;
    if (end > start) this.count = cell + 1;
  }

  /** A cell that the row does not have, -1 included, is empty. */
  isEmpty(cell: number): boolean {
    return cell < 0 || cell >= this.count || this.starts[cell] === this.ends[cell];
  }

  /** Empty, or what an export writes for no value: `NA`, `NULL`, `\N` and the like, unless it is in quotes. */
  isMissing(cell: number): boolean {
    if (this.isEmpty(cell)) return true;
    const mayBeNull = this.kinds[cell] !== QUOTED && !this.guarded && this.ends[cell] - this.starts[cell] <= 6;
    return mayBeNull && isNull(this.text(cell));
  }

  text(cell: number): string {
    if (this.isEmpty(cell)) return '';
    const text = this.bytes.toString('utf8', this.starts[cell], this.ends[cell]);
    return this.guarded && this.kinds[cell] === QUOTED ? unguard(text) : text;
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_, cell) => this.text(cell));
  }
}

/** Returns false to stop the scan. */
export type RowVisitor = (row: Row) => boolean | void;
