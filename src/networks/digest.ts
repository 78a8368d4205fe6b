import type { SqlTransaction } from '../db/database.js';

/**
 * What a campaign's log records of a network, so that an edit of the stored one shows: the SHA-256, in hex, of the lines
 * `part position hash` of its chunks, where `hash` is the SHA-256 of a chunk's bytes. The lines are in order of part
 * (by byte) and position, with a line feed between them. Postgres computes it, so no chunk travels.
 */
export async function digestOf(reader: Pick<SqlTransaction, '$queryRaw'>, networkId: string): Promise<string> {
  const [{ digest }] = await reader.$queryRaw<{ digest: string }[]>`
    SELECT encode(sha256(convert_to(coalesce(string_agg(line, chr(10) ORDER BY part COLLATE "C", position), ''), 'UTF8')), 'hex') AS digest
    FROM (
      SELECT part, position, part || ' ' || position || ' ' || encode(sha256(bytes), 'hex') AS line
      FROM network_chunks WHERE network_id = ${networkId}::uuid OFFSET 0
    ) AS chunks`;
  return digest;
}
