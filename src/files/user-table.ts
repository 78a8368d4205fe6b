import { randomInt } from 'node:crypto';
import { asBuffer, shared, sharedCopy } from './arrays.js';

/** The users' texts in UTF-8. User u's id is `idBytes[idOffsets[u]]` up to `idOffsets[u + 1]`; labels likewise. */
export interface UserTexts {
  idBytes: Uint8Array;
  idOffsets: Uint32Array;
  labelBytes: Uint8Array;
  /** Empty when nobody has a label. An empty label is no label. */
  labelOffsets: Uint32Array;
}

/** The texts with an index, all on shared memory. Store only the texts: `indexUsers` rebuilds the rest. */
export interface UserTableData extends UserTexts {
  /** Open addressing with linear probing; a slot holds user + 1, or 0. */
  index: Int32Array;
  seed: number;
}

/** Drawn for each table, so that no file can be written to make its ids collide. It never affects a result. */
export function hashSeed(): number {
  return randomInt(2 ** 30);
}

export function hashBytes(bytes: Uint8Array, start: number, end: number, seed: number): number {
  let hash = seed;
  for (let at = start; at < end; at++) {
    hash = Math.imul(hash ^ bytes[at], 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** Indexes distinct ids. Arrays that are not on shared memory yet are copied there. O(bytes). */
export function indexUsers(texts: UserTexts): UserTableData {
  const { idBytes, idOffsets } = texts;
  const count = idOffsets.length - 1;
  const seed = hashSeed();
  const index = shared(Int32Array, 2 ** Math.ceil(Math.log2(1.5 * count + 1)));
  const mask = index.length - 1;
  for (let user = 0; user < count; user++) {
    let slot = hashBytes(idBytes, idOffsets[user], idOffsets[user + 1], seed) & mask;
    while (index[slot] !== 0) slot = (slot + 1) & mask;
    index[slot] = user + 1;
  }
  return {
    idBytes: onSharedMemory(idBytes),
    idOffsets: onSharedMemory(idOffsets),
    labelBytes: onSharedMemory(texts.labelBytes),
    labelOffsets: onSharedMemory(texts.labelOffsets),
    index,
    seed,
  };
}

function onSharedMemory<Numbers extends Uint8Array | Uint32Array>(values: Numbers): Numbers {
  if (values.buffer instanceof SharedArrayBuffer) return values;
  // A Buffer's constructor must not be called, so bytes are copied through a plain view.
  const plain = Buffer.isBuffer(values) ? new Uint8Array(values.buffer, values.byteOffset, values.length) : values;
  return sharedCopy(plain as Numbers, values.length);
}

/** The id that is being looked up. An id has at most 256 characters of 4 bytes. */
const wanted = Buffer.alloc(1028);

/** Writes an id into `wanted` and returns its length, or -1 if it can be nobody's. Most are ASCII, which is quick. */
function encode(id: string): number {
  let length = 0;
  for (let code; length < id.length && (code = id.charCodeAt(length)) < 0x80; length++) wanted[length] = code;
  // Encoding would turn a lone surrogate into U+FFFD, which may be someone's id.
  if (length < id.length) length = id.isWellFormed() ? wanted.write(id) : -1;
  return length > 1024 ? -1 : length;
}

/** Translates between user ids and the integers that the engine works on, without a string for each user. */
export class UserTable {
  readonly count: number;
  readonly #ids: Buffer;
  readonly #labels: Buffer;

  constructor(readonly data: UserTableData) {
    this.count = data.idOffsets.length - 1;
    this.#ids = asBuffer(data.idBytes);
    this.#labels = asBuffer(data.labelBytes);
  }

  get byteLength(): number {
    const { idBytes, idOffsets, labelBytes, labelOffsets, index } = this.data;
    return [idBytes, idOffsets, labelBytes, labelOffsets, index].reduce((sum, part) => sum + part.byteLength, 0);
  }

  idOf(user: number): string {
    this.#check(user);
    const { idOffsets } = this.data;
    return this.#ids.toString('utf8', idOffsets[user], idOffsets[user + 1]);
  }

  labelOf(user: number): string | undefined {
    this.#check(user);
    const { labelOffsets } = this.data;
    if (labelOffsets.length === 0 || labelOffsets[user] === labelOffsets[user + 1]) return undefined;
    return this.#labels.toString('utf8', labelOffsets[user], labelOffsets[user + 1]);
  }

  /** The user with exactly this id, or -1. */
  indexOf(id: string): number {
    const length = encode(id);
    if (length < 0) return -1;
    const { idBytes, idOffsets, index, seed } = this.data;
    const mask = index.length - 1;
    for (let slot = hashBytes(wanted, 0, length, seed) & mask; index[slot] !== 0; slot = (slot + 1) & mask) {
      const user = index[slot] - 1;
      const start = idOffsets[user];
      if (idOffsets[user + 1] - start !== length) continue;
      let same = 0;
      while (same < length && idBytes[start + same] === wanted[same]) same++;
      if (same === length) return user;
    }
    return -1;
  }

  #check(user: number): void {
    if (!(Number.isInteger(user) && user >= 0 && user < this.count))
      throw new RangeError(`There is no user ${user}; the table has ${this.count}`);
  }
}
