// A network is stored as its arrays, cut into chunks: a row for each edge would take a hundred times as long.
import type { Database, SqlTransaction } from '../db/database.js';
import { Prisma } from '../db/generated/client.js';

const CHUNK_BYTES = 1 << 20;

/** An empty array has no chunks. */
export async function writeParts(
  tx: SqlTransaction,
  id: string,
  parts: Record<string, ArrayBufferView>,
  signal?: AbortSignal,
): Promise<void> {
  for (const [part, { buffer, byteOffset, byteLength }] of Object.entries(parts)) {
    for (let start = 0; start < byteLength; start += CHUNK_BYTES) {
      signal?.throwIfAborted();
      const bytes = Buffer.from(buffer, byteOffset + start, Math.min(CHUNK_BYTES, byteLength - start));
      await tx.$executeRaw`
        INSERT INTO network_chunks (network_id, part, position, bytes) VALUES (${id}::uuid, ${part}, ${start / CHUNK_BYTES}, ${bytes})`;
    }
  }
}

type Reader = Pick<SqlTransaction, '$queryRaw'>;

/** Queries straight on the driver's pool: Prisma's detour through base64 would double the time of bulk bytes. */
export function driverOf({ pool }: Database): Reader {
  return {
    $queryRaw: async <Rows>(parts: TemplateStringsArray, ...values: unknown[]) =>
      (await pool.query(Prisma.sql(parts, ...values).text, values)).rows as Rows,
  };
}

/** Gives one array's bytes on shared memory. */
export type PartReader = (part: string) => Promise<SharedArrayBuffer>;

/** Reads a few chunks at a time. `gone` is thrown if the network has none, or loses some meanwhile. */
export async function partReader(reader: Reader, id: string, gone: Error): Promise<PartReader> {
  const sizes = await reader.$queryRaw<{ part: string; size: number }[]>`
    SELECT part, sum(length(bytes))::float8 AS size FROM network_chunks WHERE network_id = ${id}::uuid GROUP BY part`;
  if (sizes.length === 0) throw gone;
  return async (part) => {
    const buffer = new SharedArrayBuffer(sizes.find((size) => size.part === part)?.size ?? 0);
    for (let position = 0, filled = 0; filled < buffer.byteLength;) {
      const rows = await reader.$queryRaw<{ bytes: Uint8Array }[]>`
        SELECT bytes FROM network_chunks WHERE network_id = ${id}::uuid AND part = ${part} AND position >= ${position}
        ORDER BY position LIMIT 4`;
      if (rows.length === 0) throw gone;
      for (const { bytes } of rows) {
        new Uint8Array(buffer).set(bytes.subarray(0, buffer.byteLength - filled), filled);
        if ((filled += bytes.length) >= buffer.byteLength) break;
      }
      position += rows.length;
    }
    return buffer;
  };
}
