// A network's ids, labels or text attributes, as they are stored: one text for each user, end to end.
import { asBuffer, shared } from '../files/arrays.js';

/** With no offsets, all are empty. */
export interface Texts {
  bytes: Uint8Array;
  offsets: Uint32Array;
}

export function textAt({ bytes, offsets }: Texts, user: number): string {
  return offsets.length === 0 ? '' : asBuffer(bytes).toString('utf8', offsets[user], offsets[user + 1]);
}

/** @param changes Ascending by user. */
export function withTexts(texts: Texts, changes: { user: number; text: string }[]): Texts {
  const { bytes, offsets } = texts;
  if (offsets.length === 0) return texts;
  const pieces: Uint8Array[] = [];
  const moved = shared(Uint32Array, offsets.length);
  let [next, shift] = [0, 0];
  function keepThrough(end: number): void {
    pieces.push(bytes.subarray(offsets[next], offsets[end]));
    for (; next <= end; next++) moved[next] = offsets[next] + shift;
  }
  for (const { user, text } of changes) {
    keepThrough(user);
    pieces.push(Buffer.from(text));
    shift += Buffer.byteLength(text) - (offsets[user + 1] - offsets[user]);
  }
  keepThrough(offsets.length - 1);
  return { bytes: Buffer.concat(pieces), offsets: moved };
}

const [HASH_START, HASH_PRIME, HASH_BITS] = [0x811c9dc5, 0x01000193, 22];
const slotOf = (hash: number) => Math.imul(hash, 0x9e3779b1) >>> (32 - HASH_BITS);

/** A table in which the FNV-1a hash of each wanted text has a bit, so that nearly no other text has to be decoded. */
function sieveOf(wanted: ReadonlySet<string>) {
  const bits = new Uint8Array(2 ** (HASH_BITS - 3));
  let longest = 0;
  for (const text of wanted) {
    const bytes = Buffer.from(text);
    const slot = slotOf(bytes.reduce((hash, byte) => Math.imul(hash ^ byte, HASH_PRIME), HASH_START));
    bits[slot >>> 3] |= 1 << (slot & 7);
    longest = Math.max(longest, bytes.length);
  }
  return { longest, passes: (hash: number) => (bits[slotOf(hash) >>> 3] & (1 << (slotOf(hash) & 7))) !== 0 };
}

/** Those of `wanted` that are some user's whole text. O(bytes), however many are wanted. */
export function findWhole(texts: Texts, wanted: ReadonlySet<string>): Set<string> {
  const { bytes, offsets } = texts;
  const { passes } = sieveOf(wanted);
  const found = new Set<string>();
  for (let user = 0; user < offsets.length - 1 && found.size < wanted.size; user++) {
    let hash = HASH_START;
    for (let at = offsets[user]; at < offsets[user + 1]; at++) hash = Math.imul(hash ^ bytes[at], HASH_PRIME);
    if (passes(hash) && wanted.has(textAt(texts, user))) found.add(textAt(texts, user));
  }
  return found;
}

/** 1 for the ASCII letters and digits. */
const IS_IN_WORD = Uint8Array.from({ length: 256 }, (_, byte) => Number(/[a-z\d]/i.test(String.fromCharCode(byte))));

/**
 * Calls `onFound` wherever one of `wanted` stands in a text. A place that would split a run of ASCII letters and digits
 * is passed over, unless the wanted text has other characters than ASCII. The time does not grow with their number.
 */
export function findParts(texts: Texts, wanted: ReadonlySet<string>, onFound: (text: string, part: string) => void) {
  if (wanted.size === 0) return;
  const { offsets } = texts;
  const bytes = asBuffer(texts.bytes);
  const { longest, passes } = sieveOf(wanted);
  const areAscii = [...wanted].every((text) => Buffer.byteLength(text) === text.length);
  for (let user = 0; user < offsets.length - 1; user++) {
    const [first, end] = [offsets[user], offsets[user + 1]];
    let isAscii = true;
    for (let at = first; !areAscii && isAscii && at < end; at++) isAscii = bytes[at] < 0x80;
    for (let start = first; start < end; start++) {
      if (isAscii && start > first && IS_IN_WORD[bytes[start - 1]] & IS_IN_WORD[bytes[start]]) continue;
      for (let at = start, hash = HASH_START, last = Math.min(end, start + longest); at < last;) {
        hash = Math.imul(hash ^ bytes[at++], HASH_PRIME);
        if ((isAscii && at < end && IS_IN_WORD[bytes[at - 1]] & IS_IN_WORD[bytes[at]]) || !passes(hash)) continue;
        const part = bytes.toString('utf8', start, at);
        if (wanted.has(part)) onFound(textAt(texts, user), part);
      }
    }
  }
}
