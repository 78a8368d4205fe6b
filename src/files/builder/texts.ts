import { asBuffer, shared, withRoom } from '../arrays.js';

/** Offsets are 32 bits wide, and the arrays that hold texts grow by doubling. */
export const MAX_TEXT_BYTES = 2 ** 31;

/** A short text for each user, set in any order, without a string for each. An empty text is none. */
export class Texts {
  bytes: Buffer = Buffer.alloc(0);
  starts = new Uint32Array(0);
  lengths = new Uint16Array(0);
  /** How much of `bytes` is in use. */
  size = 0;

  has(user: number): boolean {
    return this.lengths[user] > 0;
  }

  get(user: number): string {
    return this.has(user) ? this.bytes.toString('utf8', this.starts[user], this.starts[user] + this.lengths[user]) : '';
  }

  set(user: number, text: string): void {
    this.#makeRoom(user, 3 * text.length);
    this.size += this.lengths[user] = this.bytes.write(text, this.size, 3 * text.length);
  }

  setBytes(user: number, source: Uint8Array, start: number, end: number): void {
    this.#makeRoom(user, end - start);
    for (let at = start; at < end; at++) this.bytes[this.size++] = source[at];
    this.lengths[user] = end - start;
  }

  remove(user: number): void {
    this.lengths[user] = 0;
  }

  /** The texts of the first `count` users, in their order and on shared memory. */
  pack(count: number): { bytes: Uint8Array; offsets: Uint32Array } {
    const offsets = shared(Uint32Array, count + 1);
    for (let user = 0; user < count; user++) offsets[user + 1] = offsets[user] + (this.lengths[user] ?? 0);
    const bytes = shared(Uint8Array, offsets[count]);
    for (let user = 0; user < count; user++)
      for (let to = offsets[user], from = this.starts[user]; to < offsets[user + 1];) bytes[to++] = this.bytes[from++];
    return { bytes, offsets };
  }

  #makeRoom(user: number, length: number): void {
    if (this.size + length > this.bytes.length) {
      const larger = asBuffer(new Uint8Array(Math.max(this.size + length, 2 * this.bytes.length)));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.lengths = withRoom(this.lengths, user + 1);
    (this.starts = withRoom(this.starts, user + 1))[user] = this.size;
  }
}
