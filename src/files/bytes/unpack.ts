import { pipeline, type Transform } from 'node:stream';
import type { Refusal } from '../../api/problems.js';

/** Runs chunks through a zlib stream. Data that zlib rejects is thrown as `damaged()`. */
export async function* unpack(
  packed: AsyncIterable<Buffer> | Buffer[],
  zlib: Transform,
  damaged: () => Refusal,
): AsyncGenerator<Buffer> {
  const finished = new Promise((resolve) => pipeline(packed, zlib, resolve));
  try {
    yield* zlib as AsyncIterable<Buffer>;
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code?.startsWith('Z_') ? damaged() : error;
  } finally {
    // No read may be under way once the owner is free to close the file.
    await finished;
  }
}
