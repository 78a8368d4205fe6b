import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { EXIT, Failure } from './exit.js';

/** Streams a download to a file, which appears only when it is whole, or to standard output. */
export async function save(response: Response, file?: string): Promise<void> {
  const draft = file && `${file}.${process.pid}.partial`;
  try {
    await pipeline(response.body ?? [], draft ? fs.createWriteStream(draft) : process.stdout, { end: Boolean(draft) });
    if (draft) fs.renameSync(draft, file);
  } catch (error) {
    if (draft) fs.rmSync(draft, { force: true });
    throw error instanceof TypeError ? new Failure('The download broke off. Try again.', EXIT.unreachable) : error;
  }
}
