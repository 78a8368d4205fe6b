// A network is stored as its arrays, cut into chunks: a row for each edge would take a hundred times as long.
import { randomUUID } from 'node:crypto';
import type { Warning } from '../api/common.js';
import type { Given, Network } from '../api/networks.js';
import { Refusal } from '../api/problems.js';
import type { Database, SqlTransaction, Transaction } from '../db/database.js';
import type { Network as NetworkRow } from '../db/generated/client.js';
import { shareGiven, type NetworkData } from '../files/network-data.js';
import type { UserTexts } from '../files/user-table.js';

/**
 * Format 1: the arrays below as little-endian bytes, users and edges in their first-mention order. `probability` holds
 * a single value if all edges share it. An empty array has no chunks.
 */
const FORMAT = 1;
const CHUNK_BYTES = 1 << 20;

export interface StoredNetwork extends Omit<NetworkData, 'users'> {
  users: UserTexts;
}

export function noSuchNetwork(id: string): Refusal {
  return new Refusal('not_found', `There is no network ${id}. GET /v1/networks lists them.`);
}

export function networkOf(row: NetworkRow): Network {
  const { id, name, userCount, edgeCount, warnings, createdAt } = row;
  return {
    id,
    name,
    userCount,
    edgeCount,
    given: givenOf(row),
    warnings: warnings as Warning[],
    createdAt: createdAt.toISOString(),
  };
}

/** The import's warnings count the users and edges that got khop's guess, so they tell for networks of any age. */
function givenOf({ warnings, userCount, edgeCount }: NetworkRow): Given {
  const guessed = (wanted: string) => {
    const message = (warnings as Warning[]).find(({ code }) => code === wanted)?.message ?? '';
    return Number(/([\d,]+) \w+ without an? \w+ got [^"]*$/.exec(message)?.[1].replaceAll(',', '') ?? 0);
  };
  return {
    acceptance: shareGiven(guessed('default_acceptance'), userCount),
    probability: shareGiven(guessed('default_probability'), edgeCount),
  };
}

export async function findNetwork({ prisma }: { prisma: Transaction }, id: string): Promise<NetworkRow> {
  const row = await prisma.network.findUnique({ where: { id } });
  if (!row) throw noSuchNetwork(id);
  return row;
}

export async function storeNetwork(
  tx: SqlTransaction,
  { name, data, warnings }: { name: string; data: NetworkData; warnings: Warning[] },
  createdBy: string,
  signal: AbortSignal,
): Promise<Network> {
  const { users, acceptance, sources, targets } = data;
  const [id, userCount, edgeCount] = [randomUUID(), acceptance.length, sources.length];
  const [{ createdAt }] = await tx.$queryRaw<{ createdAt: Date }[]>`
    INSERT INTO networks (id, name, user_count, edge_count, warnings, format, created_by)
    VALUES (${id}, ${name}, ${userCount}, ${edgeCount}, ${JSON.stringify(warnings)}, ${FORMAT}, ${createdBy})
    RETURNING created_at AS "createdAt"`;
  const probability = isUniform(data.probability) ? data.probability.subarray(0, 1) : data.probability;
  const { idBytes, idOffsets, labelBytes, labelOffsets } = users;
  const parts = { idBytes, idOffsets, labelBytes, labelOffsets, acceptance, sources, targets, probability };
  for (const [part, { buffer, byteOffset, byteLength }] of Object.entries(parts)) {
    for (let start = 0; start < byteLength; start += CHUNK_BYTES) {
      signal.throwIfAborted();
      const bytes = Buffer.from(buffer, byteOffset + start, Math.min(CHUNK_BYTES, byteLength - start));
      await tx.$executeRaw`
        INSERT INTO network_chunks (network_id, part, position, bytes) VALUES (${id}, ${part}, ${start / CHUNK_BYTES}, ${bytes})`;
    }
  }
  return { id, name, userCount, edgeCount, given: data.given, warnings, createdAt: createdAt.toISOString() };
}

function isUniform(values: Float64Array): boolean {
  for (let index = 1; index < values.length; index++) if (values[index] !== values[0]) return false;
  return true;
}

/** Reads the arrays onto shared memory, a few chunks at a time: through `tx` if given, or else, faster, the driver. */
export async function loadNetwork(database: Database, id: string, tx?: Transaction): Promise<StoredNetwork> {
  const select = async <Row extends object>(text: string, values: unknown[]) =>
    tx ? tx.$queryRawUnsafe<Row[]>(text, ...values) : (await database.pool.query<Row>(text, values)).rows;
  const row = await findNetwork({ prisma: tx ?? database.prisma }, id);
  const { format, edgeCount } = row;
  if (format > FORMAT)
    throw new Refusal('unavailable', `Network ${id} was stored by a newer khop. Upgrade this instance.`);
  const sizes = await select<{ part: string; size: number }>(
    'SELECT part, sum(length(bytes))::float8 AS size FROM network_chunks WHERE network_id = $1 GROUP BY part',
    [id],
  );
  if (sizes.length === 0) throw noSuchNetwork(id);

  async function read(part: string): Promise<SharedArrayBuffer> {
    const buffer = new SharedArrayBuffer(sizes.find((size) => size.part === part)?.size ?? 0);
    for (let position = 0, filled = 0; filled < buffer.byteLength;) {
      const rows = await select<{ bytes: Uint8Array }>(
        'SELECT bytes FROM network_chunks WHERE network_id = $1 AND part = $2 AND position >= $3 ORDER BY position LIMIT 4',
        [id, part, position],
      );
      if (rows.length === 0) throw noSuchNetwork(id);
      for (const { bytes } of rows) {
        new Uint8Array(buffer).set(bytes, filled);
        filled += bytes.length;
      }
      position += rows.length;
    }
    return buffer;
  }

  const probability = new Float64Array(await read('probability'));
  return {
    users: {
      idBytes: new Uint8Array(await read('idBytes')),
      idOffsets: new Uint32Array(await read('idOffsets')),
      labelBytes: new Uint8Array(await read('labelBytes')),
      labelOffsets: new Uint32Array(await read('labelOffsets')),
    },
    acceptance: new Float64Array(await read('acceptance')),
    sources: new Int32Array(await read('sources')),
    targets: new Int32Array(await read('targets')),
    probability:
      probability.length === edgeCount
        ? probability
        : new Float64Array(new SharedArrayBuffer(8 * edgeCount)).fill(probability[0]),
    attributes: [],
    given: givenOf(row),
  };
}

export function deleteNetwork(database: Database, id: string): Promise<void> {
  return database.transaction(async (tx) => {
    const found = await tx.$executeRaw`SELECT FROM networks WHERE id = ${id}::uuid FOR UPDATE`;
    if (found === 0) throw noSuchNetwork(id);
    const campaigns = await tx.campaign.count({
      where: { OR: [{ networkId: id }, { formerNetworks: { some: { networkId: id } } }] },
    });
    if (campaigns > 0) {
      const whose = campaigns === 1 ? 'a campaign, whose record needs' : `${campaigns} campaigns, whose records need`;
      throw new Refusal(
        'network_in_use',
        `This network is or was used by ${whose} it. Only an unused network can be deleted.`,
      );
    }
    await tx.network.delete({ where: { id }, select: { id: true } });
  });
}

/** Keeps a network from being deleted until the transaction ends. Returns the database's time. */
export async function holdNetwork(tx: Transaction, id: string): Promise<Date> {
  const [held] = await tx.$queryRaw<{ now: Date }[]>`
    SELECT date_trunc('milliseconds', clock_timestamp()) AS now FROM networks WHERE id = ${id}::uuid FOR KEY SHARE`;
  if (!held) throw noSuchNetwork(id);
  return held.now;
}
