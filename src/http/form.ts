// What busboy passes over in silence. A part that is lost may be the one that says `dryRun`.
import type { Request } from 'express';
import { quote, Refusal } from '../api/problems.js';

export const FIELD_BYTES = 4096;

/** Why a part cannot be taken as it was meant, if it cannot. busboy gives `undefined` for what it could not read. */
export function faultOfPart(name: string | undefined, { encoding }: { encoding: string }): string | undefined {
  if (name === undefined) return 'A part of the form has no name. Give each one in its Content-Disposition.';
  if (['7bit', '8bit', 'binary'].includes(encoding)) return undefined;
  return `${quote(name)} has the Content-Transfer-Encoding ${quote(encoding)}. Send its bytes as they are.`;
}

export function faultOfField(name: string, value: string | undefined, isTruncated: boolean): string | undefined {
  if (value === undefined)
    return `${quote(name)} is labelled with a charset that khop does not read. Send it in UTF-8.`;
  return isTruncated ? `${quote(name)} must be shorter than ${FIELD_BYTES} bytes.` : undefined;
}

/** Counts the parts of a form by its boundaries, as busboy skips any whose headers it does not understand. */
export class PartCounter {
  readonly #delimiter: Buffer;
  /** The last bytes before the next chunk, too few to be a delimiter. The first one needs no line break before it. */
  #tail = Buffer.from('\r\n');
  #delimiters = 0;

  constructor({ headers }: Request) {
    const [, quoted, bare] =
      /;\s*boundary=(?:"((?:[^"\\]|\\.)*)"|([^;\s]*))/i.exec(headers['content-type'] ?? '') ?? [];
    this.#delimiter = Buffer.from(`\r\n--${quoted?.replace(/\\(.)/g, '$1') ?? bare}`);
  }

  async *counting(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const delimiter = this.#delimiter;
    for await (const chunk of chunks) {
      const bytes = Buffer.concat([this.#tail, chunk]);
      for (let at = -1; (at = bytes.indexOf(delimiter, at + 1)) >= 0;) this.#delimiters++;
      this.#tail = bytes.subarray(-(delimiter.length - 1));
      yield chunk;
    }
  }

  /** Refuses the form unless as many parts were read as it has. */
  check(partsRead: number): void {
    if (partsRead >= this.#delimiters - 1) return;
    throw new Refusal(
      'malformed_request',
      'A part of the form cannot be read. Each needs a header like Content-Disposition: form-data; name="dryRun".',
    );
  }
}
