import { fstatSync, read } from 'node:fs';

import { promisify } from 'node:util';
import { createGunzip } from 'node:zlib';
import type { Refusal } from '../../api/problems.js';
import type { InputFile } from '../input-file.js';
import type { Limits } from '../limits.js';
import { sized, type Report } from '../report.js';
import { unpack } from './unpack.js';

export const CHUNK_BYTES = 2 ** 18;
const SUSPICIOUS_RATIO = 50;
const readAt = promisify(read);

/** A file's content, unpacked if it is gzipped. It can be read any number of times. */
export class ByteSource {
  readonly size: number;
  gzip = false;
  /** The first chunk of the content. */
  head: Buffer = Buffer.alloc(0);
  #isMeasured = false;

  private constructor(
    readonly file: InputFile,
    readonly report: Report,
    readonly limits: Limits,
    readonly onPosition: (position: number) => void,
  ) {
    this.size = fstatSync(file.fd).size;
  }

  static async open(
    file: InputFile,
    report: Report,
    limits: Limits,
    onPosition: (position: number) => void = () => {},
  ): Promise<ByteSource> {
    const source = new ByteSource(file, report, limits, onPosition);
    const { buffer: magic } = await readAt(file.fd, Buffer.alloc(2), 0, 2, 0);
    source.gzip = magic[0] === 0x1f && magic[1] === 0x8b;
    if (!source.gzip) source.checkUnpacked(source.size);
    for await (const chunk of source.chunks()) {
      source.head = chunk;
      break;
    }
    return source;
  }

  /** Every chunk but the last has at least 256 KiB. The caller may keep and change them. */
  async *chunks(): AsyncGenerator<Buffer> {
    let unpacked = 0;
    let parts: Buffer[] = [];
    let waiting = 0;
    for await (const part of this.gzip ? this.#gunzipped() : this.stored(0, this.size)) {
      this.checkUnpacked((unpacked += part.length));
      parts.push(part);
      if ((waiting += part.length) < CHUNK_BYTES) continue;
      yield parts.length === 1 ? part : Buffer.concat(parts);
      [parts, waiting] = [[], 0];
    }
    if (waiting > 0) yield Buffer.concat(parts);
  }

  /** A range of the file as it lies on disk. */
  async *stored(start: number, end: number): AsyncGenerator<Buffer> {
    for (let position = start; position < end;) {
      const length = Math.min(CHUNK_BYTES, end - position);
      const { buffer, bytesRead } = await readAt(this.file.fd, Buffer.allocUnsafe(length), 0, length, position);
      if (bytesRead === 0) return;
      this.onPosition((position += bytesRead));
      yield buffer.subarray(0, bytesRead);
    }
  }

  checkUnpacked(bytes: number): void {
    const most = this.limits.maxUnpackedBytes;
    if (bytes > most)
      throw this.report.tooLarge(
        `The file holds more than ${sized(most)} when unpacked. Import a part, or raise the limit on unpacked size.`,
      );
  }

  /** Parsing is far slower than unpacking, so what is packed suspiciously well is measured before it goes on. */
  async *#gunzipped(): AsyncGenerator<Buffer> {
    const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
    let unpacked = 0;
    for await (const part of unpack(this.stored(0, this.size), gunzip, () => this.#damaged())) {
      unpacked += part.length;
      if (!this.#isMeasured && unpacked > 4 * CHUNK_BYTES && unpacked > SUSPICIOUS_RATIO * gunzip.bytesWritten)
        await this.#measure();
      yield part;
    }
  }

  async #measure(): Promise<void> {
    const gunzip = createGunzip({ chunkSize: 4 * CHUNK_BYTES });
    let unpacked = 0;
    for await (const part of unpack(this.stored(0, this.size), gunzip, () => this.#damaged()))
      this.checkUnpacked((unpacked += part.length));
    this.#isMeasured = true;
  }

  #damaged(): Refusal {
    return this.report.refusal('The gzip data is damaged or cut short. Download or compress the file again.');
  }
}
