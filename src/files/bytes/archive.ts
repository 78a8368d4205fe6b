import { StringDecoder } from 'node:string_decoder';
import { crc32, createInflateRaw } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import type { Refusal } from '../../api/problems.js';
import { CHUNK_BYTES, ByteSource } from './byte-source.js';
import type { Report } from '../report.js';
import { unpack } from './unpack.js';

const MAX_PARTS = 20_000;
const STORED = 0;

export function isZip(head: Buffer): boolean {
  return /^504b(?:0304|0506)/.test(head.toString('hex', 0, 4));
}

/** The parts of a zip file. yauzl reads the directory; it is never closed, as that would close the caller's file. */
export class Archive {
  private constructor(
    readonly bytes: ByteSource,
    private readonly inMemory: Buffer | undefined,
    private readonly zip: ZipFile,
    private readonly parts: Map<string, Entry>,
  ) {}

  static async open(bytes: ByteSource): Promise<Archive> {
    const inMemory = await bytes.inMemory();
    const options = { autoClose: false, lazyEntries: true };
    const parts = new Map<string, Entry>();
    let unpacked = 0;
    let zip: ZipFile;
    try {
      zip = await (inMemory ? yauzl.fromBufferPromise(inMemory, options) : yauzl.fromFdPromise(bytes.file.fd, options));
      if (zip.entryCount <= MAX_PARTS)
        for await (const entry of zip.eachEntry()) {
          parts.set(entry.fileName.toLowerCase(), entry);
          unpacked += entry.uncompressedSize;
        }
    } catch {
      throw damaged(bytes);
    }
    if (zip.entryCount > MAX_PARTS)
      throw bytes.report.tooLarge(`The file has more than ${MAX_PARTS} parts. Save the table by itself.`);
    bytes.checkUnpacked(unpacked);
    return new Archive(bytes, inMemory, zip, parts);
  }

  has(path: string): boolean {
    return this.parts.has(path.toLowerCase());
  }

  /** The paths of the files, as they are spelt. */
  get paths(): string[] {
    return [...this.parts.values()].map(({ fileName }) => fileName).filter((path) => !path.endsWith('/'));
  }

  /** A part as a file of its own. */
  async member(path: string, report: Report): Promise<ByteSource> {
    const { file, limits, onPosition } = this.bytes;
    const member = { size: this.#entry(path).uncompressedSize, chunks: () => this.#chunks(path) };
    return ByteSource.open(file, report, limits, onPosition, member);
  }

  async *text(path: string): AsyncGenerator<string> {
    const decoder = new StringDecoder();
    for await (const chunk of this.#chunks(path)) yield decoder.write(chunk);
  }

  #entry(path: string): Entry {
    const entry = this.parts.get(path.toLowerCase());
    if (!entry) throw damaged(this.bytes);
    if (entry.canDecodeFileData()) return entry;
    throw this.bytes.report.refusal('The zip has a password, or an unusual kind of compression. Unpack it first.');
  }

  /** A part is held to its declared size as it is read, and to its checksum at the end. */
  async *#chunks(path: string): AsyncGenerator<Buffer> {
    const { bytes, inMemory } = this;
    const entry = this.#entry(path);
    const { fileDataStart: start } = await this.zip.readLocalFileHeaderPromise(entry, { minimal: true }).catch(() => {
      throw damaged(bytes);
    });
    const end = start + entry.compressedSize;
    const packed = inMemory ? [Buffer.from(inMemory.subarray(start, end))] : bytes.stored(start, end);
    const inflated = () => unpack(packed, createInflateRaw({ chunkSize: CHUNK_BYTES }), () => damaged(bytes));
    let [size, checksum] = [0, 0];
    for await (const chunk of entry.compressionMethod === STORED ? packed : inflated()) {
      if ((size += chunk.length) > entry.uncompressedSize) throw damaged(bytes);
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw damaged(bytes);
  }
}

export function damaged({ report }: ByteSource): Refusal {
  return report.refusal('The workbook or zip is damaged, cut short or none at all. Save or download it again.');
}
