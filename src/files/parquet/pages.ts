// Reads one column of a row group a page at a time. hyparquet decodes the pages; this holds them to the limits first,
// since a few bytes of Parquet can stand for any number of values.
import { brotliDecompressSync, crc32, gunzipSync } from 'node:zlib';
import { decompress as unzstd } from 'fzstd';
import type { ColumnMetaData, Compressors, DecodedArray } from 'hyparquet';
import { decompressLz4, decompressLz4Raw } from 'hyparquet-compressors';
import { parquetHeader, readPage } from 'hyparquet/src/column.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { getMaxDefinitionLevel, getMaxRepetitionLevel } from 'hyparquet/src/schema.js';
import { readVarInt } from 'hyparquet/src/thrift.js';

export type Decoder = Parameters<typeof readPage>[2];
type Header = ReturnType<typeof parquetHeader>;

/** Is told of each page before it is unpacked, and throws if that would take too much. */
export type Meter = (bytes: number, values: number) => void;

const COMPRESSORS: Compressors = {
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length || 1 }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length || 1 }),
  ZSTD: (input, length) => unzstd(input, new Uint8Array(length)),
  LZ4: decompressLz4,
  LZ4_RAW: decompressLz4Raw,
};

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Each row's value in a column chunk, in batches. Whatever it throws, the meter aside, means that the file is damaged. */
export function* pagesOf(
  chunk: Uint8Array,
  { codec }: ColumnMetaData,
  decoder: Decoder,
  meter: Meter,
): Generator<DecodedArray> {
  const isList = getMaxRepetitionLevel(decoder.schemaPath) > 0;
  const reader = { view: viewOf(chunk), offset: 0 };
  let dictionary: DecodedArray | undefined;
  // A list may go on in the next page, so the last one is held back.
  let unfinished: unknown[] = [];
  while (reader.offset < chunk.length - 1) {
    const header = parquetHeader(reader);
    const { compressed_page_size: size, uncompressed_page_size: unpackedSize, crc } = header;
    const count =
      (header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header)?.num_values ?? 0;
    if (!(size >= 0 && unpackedSize >= 0 && count >= 0)) throw new Error('A page has no size');
    meter(unpackedSize, count);
    const packed = chunk.subarray(reader.offset, (reader.offset += size));
    if (crc !== undefined && crc32(packed) !== crc >>> 0) throw new Error('A checksum is wrong');

    const page = unpacked(packed, header, codec);
    checkRuns(page, header, decoder);
    const plain = { ...header, compressed_page_size: page.length };
    const decode = (previous?: unknown[]) =>
      readPage({ view: viewOf(page), offset: 0 }, plain, decoder, dictionary, previous, 0).data ?? [];
    if (header.type === 'DICTIONARY_PAGE') dictionary = decode();
    else if (count > 0 && !isList) yield decode();
    else if (count > 0) {
      const rows = decode(unfinished) as unknown[];
      unfinished = rows.splice(-1);
      yield rows;
    }
  }
  yield unfinished;
}

/** In the second version of a page, the levels stand before the packed values. */
function unpacked(packed: Uint8Array, header: Header, codec: ColumnMetaData['codec']): Uint8Array {
  const second = header.data_page_header_v2;
  const levels = second ? second.repetition_levels_byte_length + second.definition_levels_byte_length : 0;
  const length = header.uncompressed_page_size - levels;
  if (length === 0) return packed.subarray(0, levels);
  if (second?.is_compressed === false) return packed;
  const values = decompressPage(packed.subarray(levels), length, codec, COMPRESSORS);
  // A copy with memory of its own, as the decoder's views must not reach into Node's shared pool.
  const page = new Uint8Array(levels + length);
  page.set(packed.subarray(0, levels));
  page.set(values, levels);
  return page;
}

/** The decoder believes the length of each run of equal values, and a damaged one would fill the memory. */
function checkRuns(page: Uint8Array, header: Header, { schemaPath, type }: Decoder): void {
  const second = header.data_page_header_v2;
  const { num_values: count = 0, encoding = '' } = header.data_page_header ?? second ?? {};
  if (count === 0) return;
  const reader = { view: viewOf(page), offset: 0 };

  function check(width: number, length: number | undefined): void {
    length ??= reader.view.getUint32((reader.offset += 4) - 4, true);
    const end = reader.offset + length;
    // Writers pad the last run, and some leave bytes behind it.
    for (let seen = 0; seen < count && reader.offset < end;) {
      const run = readVarInt(reader) >>> 0;
      const values = run & 1 ? 8 * (run >>> 1) : run >>> 1;
      if ((seen += values) > count + 2 ** 16) throw new Error('A run is longer than its page');
      reader.offset += run & 1 ? (values * width) / 8 : Math.ceil(width / 8);
      // Levels have a value for each row. With too few, the decoder would read on into the values.
      if (end < page.length && reader.offset >= end && seen < count) throw new Error('A page has too few levels');
    }
    reader.offset = end;
  }

  const [repetition, definition] = [getMaxRepetitionLevel, getMaxDefinitionLevel].map(
    (of) => 32 - Math.clz32(of(schemaPath)),
  );
  if (repetition > 0) check(repetition, second?.repetition_levels_byte_length);
  if (second) reader.offset = second.repetition_levels_byte_length;
  if (definition > 0) check(definition, second?.definition_levels_byte_length);
  if (!/DICTIONARY$|^RLE$/.test(encoding) || reader.offset >= page.length) return;
  if (type === 'BOOLEAN') check(1, undefined);
  else check(page[reader.offset++], page.length - reader.offset);
}
