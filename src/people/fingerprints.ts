// Recognising an erased id without holding it. Fingerprints are stored and exported, so none of this may change.
import { createHmac, randomBytes } from 'node:crypto';
import type { UserTexts } from '../files/user-table.js';

export interface Fingerprint {
  /** A short hash. An id whose bucket is nobody's needs no HMAC, which keeps a search of a million ids quick. */
  bucket: number;
  salt: string;
  fingerprint: string;
}

/** The low 24 bits of the 32-bit FNV-1a hash. */
function bucketOfBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash & 0xffffff;
}

/** Every id of every outcome passes through here, so one in ASCII is not encoded first. */
export function bucketOf(id: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < id.length; at++) {
    const code = id.charCodeAt(at);
    if (code >= 0x80) return bucketOfBytes(Buffer.from(id), 0, Buffer.byteLength(id));
    hash = Math.imul(hash ^ code, 0x01000193);
  }
  return hash & 0xffffff;
}

const hmac = (salt: string, id: string) => createHmac('sha256', salt).update(id).digest('hex');

export function fingerprintOf(id: string): Fingerprint {
  const salt = randomBytes(16).toString('hex');
  return { bucket: bucketOf(id), salt, fingerprint: hmac(salt, id) };
}

export function isFingerprintOf({ salt, fingerprint }: Fingerprint, id: string): boolean {
  return hmac(salt, id) === fingerprint;
}

export function newStandIn(): string {
  return `erased-${randomBytes(8).toString('hex')}`;
}

/** Some erased people. Of two fingerprints of one id, the first counts. */
export class Erased {
  readonly standIns: string[];
  readonly #byBucket = new Map<number, (Fingerprint & { standIn: string })[]>();

  constructor(people: (Fingerprint & { standIn: string })[]) {
    this.standIns = people.map(({ standIn }) => standIn);
    for (const { bucket, salt, fingerprint, standIn } of people)
      this.#byBucket.set(bucket, [...(this.#byBucket.get(bucket) ?? []), { bucket, salt, fingerprint, standIn }]);
  }

  /** Nothing unless the id is that of one of these people. */
  standInOf(id: string): string | undefined {
    return this.#byBucket.get(bucketOf(id))?.find((person) => isFingerprintOf(person, id))?.standIn;
  }

  /** Those of a network's users who are among these people, in the network's order. O(bytes of the ids). */
  among({ idBytes, idOffsets }: UserTexts): { user: number; id: string; standIn: string }[] {
    const found = [];
    for (let user = 0; user < idOffsets.length - 1; user++) {
      const [start, end] = [idOffsets[user], idOffsets[user + 1]];
      if (!this.#byBucket.has(bucketOfBytes(idBytes, start, end))) continue;
      const id = Buffer.from(idBytes.subarray(start, end)).toString();
      const standIn = this.standInOf(id);
      if (standIn) found.push({ user, id, standIn });
    }
    return found;
  }
}
