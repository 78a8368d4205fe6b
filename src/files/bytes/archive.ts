import { StringDecoder } from 'node:string_decoder';
import { crc32, createInflateRaw } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import type { Refusal } from '../../api/problems.js';
import { CHUNK_BYTES, type ByteSource } from './byte-source.js';
import { sized } from '../report.js';
import { unpack } from './unpack.js';

const MAX_PARTS = 20_000;
// A zip is read from its end, so a gzipped one has to be held in memory.
const MAX_GZIPPED_BYTES = 2 ** 28;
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
    const inMemory = bytes.gzip ? await gunzipped(bytes) : undefined;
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
      throw bytes.report.tooLarge(
        `The workbook has more than ${MAX_PARTS} parts. Save the sheet by itself, or as CSV.`,
      );
    bytes.checkUnpacked(unpacked);
    return new Archive(bytes, inMemory, zip, parts);
  }

  has(path: string): boolean {
    return this.parts.has(path.toLowerCase());
  }

  /** A part's text. It is held to its declared size as it is read, and to its checksum at the end. */
  async *text(path: string): AsyncGenerator<string> {
    const { bytes, inMemory } = this;
    const entry = this.parts.get(path.toLowerCase());
    if (!entry?.canDecodeFileData()) throw damaged(bytes);
    const { fileDataStart: start } = await this.zip.readLocalFileHeaderPromise(entry, { minimal: true }).catch(() => {
      throw damaged(bytes);
    });
    const end = start + entry.compressedSize;
    const packed = inMemory ? [inMemory.subarray(start, end)] : bytes.stored(start, end);
    const inflated = () => unpack(packed, createInflateRaw({ chunkSize: CHUNK_BYTES }), () => damaged(bytes));
    const decoder = new StringDecoder();
    let [size, checksum] = [0, 0];
    for await (const chunk of entry.compressionMethod === STORED ? packed : inflated()) {
      if ((size += chunk.length) > entry.uncompressedSize) throw damaged(bytes);
      checksum = crc32(chunk, checksum);
      yield decoder.write(chunk);
    }
    if (checksum !== entry.crc32) throw damaged(bytes);
  }
}

async function gunzipped(bytes: ByteSource): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of bytes.chunks()) {
    if ((size += chunk.length) > MAX_GZIPPED_BYTES)
      throw bytes.report.tooLarge(`The gzipped workbook is larger than ${sized(MAX_GZIPPED_BYTES)}. Unpack it first.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export function damaged({ report }: ByteSource): Refusal {
  return report.refusal('The workbook is damaged, cut short or no xlsx file. Save it again as .xlsx, or as CSV.');
}
