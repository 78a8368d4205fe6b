import { brotliCompressSync, gzipSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';

/** A zstd frame of blocks that are not compressed, as Node 20 cannot write zstd. */
function zstd(bytes: Uint8Array) {
  const header = Buffer.from('28b52ffda000000000000000', 'hex');
  header.writeUInt32LE(bytes.length, 5);
  header.writeUIntLE((bytes.length << 3) | 1, 9, 3);
  return Buffer.concat([header, bytes]);
}

/** `columns` maps each name to its values, or to `{data, type}`. */
export function parquet(columns: Record<string, unknown[] | object>, options: object = {}) {
  const columnData = Object.entries(columns).map(([name, column]) => ({
    name,
    ...(Array.isArray(column) ? { data: column } : column),
  }));
  const compressors = { GZIP: (bytes) => gzipSync(bytes), BROTLI: (bytes) => brotliCompressSync(bytes), ZSTD: zstd };
  return Buffer.from(parquetWriteBuffer({ columnData, compressors, ...options }));
}

/** The schema of a table whose columns are these elements, or lists of them. */
export function schemaOf(...columns: ({ name: string; isList?: boolean } & Record<string, unknown>)[]) {
  const elements = columns.flatMap(({ isList, name, ...element }) =>
    isList
      ? [
          { name, repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
          { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
          { name: 'element', repetition_type: 'OPTIONAL', ...element },
        ]
      : [{ name, repetition_type: 'OPTIONAL', ...element }],
  );
  return [{ name: 'root', num_children: columns.length }, ...elements];
}

export const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8' };

/** From pyarrow, with zstd and checksums: mia–sam and sam–lena, beside a column whose dictionary is empty. */
export const FROM_PYARROW = Buffer.from(
  `UEFSMRUEFRwVLhX56MS0BDwVBBUAEgAAKLUv/SAOcQAAAwAAAG1pYQMAAABzYW0VABUSFSQVyP3i/AYcFQQVEBUGFQYcAAAAKLUv/SAJSQAAAgAA
   AAQBAQMCFQQVHhUwFbT26tQBPBUEFQASAAAotS/9IA95AAADAAAAc2FtBAAAAGxlbmEVABUSFSQVyP3i/AYcFQQVEBUGFQYcAAAAKLUv/SAJSQAA
   AgAAAAQBAQMCFQQVABUSFa6p55wCPBUAFQASAAAotS/9IAABAAAVABUOFSAVjdO83wYcFQQVEBUGFQYcAAAAKLUv/SAHOQAAAgAAAAQAABUEGUw1
   ABgGc2NoZW1hFQYAFQwlAhgEZnJvbSUATBwAAAAVDCUCGAJ0byUATBwAAAAVDCUCGARub3RlJQBMHAAAABYEGRwZPCYAHBUMGTUABhAZGARmcm9t
   FQwWBBaIARasASZeJggpLBUEFQAVAgAVABUQFQIAPBYMGQYZJgAEAAAAJgAcFQwZNQAGEBkYAnRvFQwWBBaKARauASaMAia0ASksFQQVABUCABUA
   FRAVAgA8Fg4ZBhkmAAQAAAAmABwVDBk1AAYQGRgEbm90ZRUMFgQWaBaMASacAybiAiksFQQVABUCABUAFRAVAgA8FgAZBhkmBAAAAAAW+gIWBCYI
   FuYDACggcGFycXVldC1jcHAtYXJyb3cgdmVyc2lvbiAyNS4wLjEZPBwAABwAABwAAAAzAQAAUEFSMQ==`,
  'base64',
);
