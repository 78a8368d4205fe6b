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
const MAX_HELD_BYTES = 2 ** 28;
const readAt = promisify(read);

/** A file that lies inside a zip. */
export interface Member {
  size: number;
  chunks: () => AsyncIterable<Buffer>;
}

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
    readonly member: Member | undefined,
  ) {
    this.size = member?.size ?? fstatSync(file.fd).size;
  }

  static async open(
    file: InputFile,
    report: Report,
    limits: Limits,
    onPosition: (position: number) => void = () => {},
    member?: Member,
  ): Promise<ByteSource> {
    const source = new ByteSource(file, report, limits, onPosition, member);
    const magic = await firstOf(member?.chunks() ?? source.stored(0, 2));
    source.gzip = magic[0] === 0x1f && magic[1] === 0x8b;
    if (!source.gzip) source.checkUnpacked(source.size);
    source.head = await firstOf(source.chunks());
    return source;
  }

  /** For a format that is read from its end: all the content, unless it lies on disk as it is. */
  async inMemory(): Promise<Buffer | undefined> {
    if (!this.gzip && !this.member) return undefined;
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of this.chunks()) {
      if ((size += chunk.length) > MAX_HELD_BYTES)
        throw this.report.tooLarge(`The packed file is larger than ${sized(MAX_HELD_BYTES)}. Unpack it first.`);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }

  /** Every chunk but the last has at least 256 KiB. The caller may keep and change them. */
  async *chunks(): AsyncGenerator<Buffer> {
    let unpacked = 0;
    let parts: Buffer[] = [];
    let waiting = 0;
    for await (const part of this.gzip ? this.#gunzipped() : this.#raw()) {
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

  #raw(): AsyncIterable<Buffer> {
    return this.member?.chunks() ?? this.stored(0, this.size);
  }

  /** Parsing is far slower than unpacking, so what is packed suspiciously well is measured before it goes on. */
  async *#gunzipped(): AsyncGenerator<Buffer> {
    const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
    let unpacked = 0;
    for await (const part of unpack(this.#raw(), gunzip, () => this.#damaged())) {
      unpacked += part.length;
      if (!this.#isMeasured && unpacked > 4 * CHUNK_BYTES && unpacked > SUSPICIOUS_RATIO * gunzip.bytesWritten)
        await this.#measure();
      yield part;
    }
  }

  async #measure(): Promise<void> {
    const gunzip = createGunzip({ chunkSize: 4 * CHUNK_BYTES });
    let unpacked = 0;
    for await (const part of unpack(this.#raw(), gunzip, () => this.#damaged()))
      this.checkUnpacked((unpacked += part.length));
    this.#isMeasured = true;
  }

  #damaged(): Refusal {
    return this.report.refusal('The gzip data is damaged or cut short. Download or compress the file again.');
  }
}

async function firstOf(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  for await (const chunk of chunks) return chunk;
  return Buffer.alloc(0);
}
