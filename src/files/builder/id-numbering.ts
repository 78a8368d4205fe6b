import { asBuffer, withRoom } from '../arrays.js';
import { hashBytes, hashSeed } from '../user-table.js';

const SMALL_INTEGERS = 2 ** 24;
const SLOT = 4;
const MAX_SHORT = 11;

/** Numbers ids in order of first mention, straight from their bytes. */
export class IdNumbering {
  count = 0;
  bytes = new Uint8Array(1024);
  offsets = new Uint32Array(256);

  // Most large files number their users. A direct look-up costs one cache miss where the hash table costs two.
  #byInteger = new Int32Array(1024);
  // A slot holds user + 1 and then a short id itself with its length, which also saves a cache miss. For a long id it
  // holds the hash, the start and the negated length.
  #slots = new Int32Array(256 * SLOT);
  #hashed = 0;
  readonly #seed = hashSeed();

  /** The id's number, which is the old `count` if the id is new. */
  number(id: Uint8Array, start: number, end: number): number {
    const integer = smallInteger(id, start, end);
    if (integer < 0) return this.#numberByHash(id, start, end);
    if (integer >= this.#byInteger.length) this.#byInteger = withRoom(this.#byInteger, integer + 1);
    const known = this.#byInteger[integer];
    if (known !== 0) return known - 1;
    this.#byInteger[integer] = this.count + 1;
    return this.#append(id, start, end);
  }

  idOf(user: number): string {
    return asBuffer(this.bytes).toString('utf8', this.offsets[user], this.offsets[user + 1]);
  }

  #numberByHash(id: Uint8Array, start: number, end: number): number {
    const slots = this.#slots;
    const length = end - start;
    const isShort = length <= MAX_SHORT;
    const first = isShort ? word(id, start, end) : hashBytes(id, start, end, this.#seed);
    const second = isShort ? word(id, start + 4, end) : this.offsets[this.count];
    const third = isShort ? word(id, start + 8, end) | (length << 24) : -length;
    const mask = slots.length - SLOT;
    let slot = this.#home(first, second, third) & mask;
    for (; slots[slot] !== 0; slot = (slot + SLOT) & mask) {
      if (slots[slot + 1] !== first || slots[slot + 3] !== third) continue;
      if (isShort ? slots[slot + 2] === second : this.#isAt(slots[slot + 2] >>> 0, id, start, end))
        return slots[slot] - 1;
    }
    slots[slot] = this.count + 1;
    slots[slot + 1] = first;
    slots[slot + 2] = second;
    slots[slot + 3] = third;
    if (++this.#hashed * SLOT > 0.6 * slots.length) this.#doubleSlots();
    return this.#append(id, start, end);
  }

  #home(first: number, second: number, third: number): number {
    return (third < 0 ? first : mix(mix(mix(this.#seed ^ first) ^ second) ^ third)) << 2;
  }

  #isAt(known: number, id: Uint8Array, start: number, end: number): boolean {
    const { bytes } = this;
    while (start < end && bytes[known++] === id[start]) start++;
    return start === end;
  }

  #doubleSlots(): void {
    const old = this.#slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - SLOT;
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from] === 0) continue;
      let slot = this.#home(old[from + 1], old[from + 2], old[from + 3]) & mask;
      while (slots[slot] !== 0) slot = (slot + SLOT) & mask;
      for (let field = 0; field < SLOT; field++) slots[slot + field] = old[from + field];
    }
    this.#slots = slots;
  }

  #append(id: Uint8Array, start: number, end: number): number {
    let length = this.offsets[this.count];
    const bytes = (this.bytes = withRoom(this.bytes, length + end - start));
    for (let at = start; at < end; at++) bytes[length++] = id[at];
    this.offsets = withRoom(this.offsets, this.count + 2);
    this.offsets[this.count + 1] = length;
    return this.count++;
  }
}

/** Up to four bytes as one integer. */
function word(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = Math.min(start + 4, end) - 1; at >= start; at--) value = (value << 8) | bytes[at];
  return value;
}

function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  return value ^ (value >>> 13);
}

/** The value of digits without a leading zero, if it is small; else -1. So `007` never meets `7`. */
function smallInteger(bytes: Uint8Array, start: number, end: number): number {
  const length = end - start;
  if (length === 0 || length > 8 || (length > 1 && bytes[start] === 0x30)) return -1;
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - 0x30;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value < SMALL_INTEGERS ? value : -1;
}
