import { randomUUID } from 'node:crypto';
import type { Warning } from '../api/common.js';
import type { Given, Network } from '../api/networks.js';
import { Refusal } from '../api/problems.js';
import type { Database, SqlTransaction, Transaction } from '../db/database.js';
import type { Network as NetworkRow } from '../db/generated/client.js';
import { shareGiven, type NetworkData } from '../files/network-data.js';
import type { UserTexts } from '../files/user-table.js';
import type { Attribute } from '../learning/attributes.js';
import { attributeParts, listIn, readAttributes, SUMMARY_PART, summaryOf } from './attribute-parts.js';
import { driverOf, partReader, writeParts, type PartReader } from './chunks.js';

/**
 * Format 1: the arrays below as little-endian bytes, users and edges in their first-mention order. `probability` holds
 * a single value if all edges share it.
 * Format 2 adds attributes, and is used only for a network that has some, so that older instances can read the others.
 */
const FORMAT = 2;

/** What tells one user from another. */
export interface StoredUsers {
  users: UserTexts;
  attributes: Attribute[];
}

export interface StoredNetwork extends Omit<NetworkData, 'users'> {
  users: UserTexts;
}

export interface NewNetwork {
  name: string;
  data: StoredNetwork;
  warnings: Warning[];
}

export function noSuchNetwork(id: string): Refusal {
  return new Refusal('not_found', `There is no network ${id}. GET /v1/networks lists them.`);
}

/** What a query includes for `networkOf`. */
export const WITH_SUMMARY = { chunks: { where: { part: SUMMARY_PART }, orderBy: { position: 'asc' } } } as const;

export function networkOf(row: NetworkRow & { chunks: { bytes: Uint8Array }[] }): Network {
  const { id, name, userCount, edgeCount, warnings, createdAt, chunks } = row;
  return {
    id,
    name,
    userCount,
    edgeCount,
    given: givenOf(row),
    attributes: listIn(Buffer.concat(chunks.map(({ bytes }) => bytes))),
    warnings: warnings as Warning[],
    createdAt: createdAt.toISOString(),
  };
}

export async function describeNetwork({ prisma }: Database, id: string): Promise<Network> {
  const row = await prisma.network.findUnique({ where: { id }, include: WITH_SUMMARY });
  if (!row) throw noSuchNetwork(id);
  return networkOf(row);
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
  { name, data, warnings }: NewNetwork,
  createdBy: string,
  signal: AbortSignal,
): Promise<Network> {
  const { acceptance, sources, targets, given } = data;
  const format = data.attributes.length > 0 ? FORMAT : 1;
  const [id, userCount, edgeCount] = [randomUUID(), acceptance.length, sources.length];
  const [{ createdAt }] = await tx.$queryRaw<{ createdAt: Date }[]>`
    INSERT INTO networks (id, name, user_count, edge_count, warnings, format, created_by)
    VALUES (${id}, ${name}, ${userCount}, ${edgeCount}, ${JSON.stringify(warnings)}, ${format}, ${createdBy})
    RETURNING created_at AS "createdAt"`;
  const probability = isUniform(data.probability) ? data.probability.subarray(0, 1) : data.probability;
  const parts = { ...userParts(data), acceptance, sources, targets, probability };
  await writeParts(tx, id, parts, signal);
  const attributes = data.attributes.map(summaryOf);
  return { id, name, userCount, edgeCount, given, attributes, warnings, createdAt: createdAt.toISOString() };
}

function userParts({ users: { idBytes, idOffsets, labelBytes, labelOffsets }, attributes }: StoredUsers) {
  return { idBytes, idOffsets, labelBytes, labelOffsets, ...attributeParts(attributes) };
}

/** Replaces the ids, labels and attributes. The users keep their number and their order. */
export async function storeUsers(tx: SqlTransaction, id: string, users: StoredUsers): Promise<void> {
  await tx.$executeRaw`
    DELETE FROM network_chunks WHERE network_id = ${id}::uuid AND part ~ '^(idBytes|idOffsets|label|attribute)'`;
  await writeParts(tx, id, userParts(users));
}

export async function loadUsers(reader: SqlTransaction, id: string): Promise<StoredUsers> {
  const [row] = await reader.$queryRaw<{ format: number }[]>`SELECT format FROM networks WHERE id = ${id}::uuid`;
  if (row) checkFormat(id, row.format);
  return readUsers(await partReader(reader, id, noSuchNetwork(id)));
}

async function readUsers(read: PartReader): Promise<StoredUsers> {
  const users = {
    idBytes: new Uint8Array(await read('idBytes')),
    idOffsets: new Uint32Array(await read('idOffsets')),
    labelBytes: new Uint8Array(await read('labelBytes')),
    labelOffsets: new Uint32Array(await read('labelOffsets')),
  };
  return { users, attributes: await readAttributes(read, users.idOffsets.length - 1) };
}

function checkFormat(id: string, format: number): void {
  if (format > FORMAT)
    throw new Refusal('unavailable', `Network ${id} was stored by a newer khop. Upgrade this instance.`);
}

function isUniform(values: Float64Array): boolean {
  for (let index = 1; index < values.length; index++) if (values[index] !== values[0]) return false;
  return true;
}

/** Reads the arrays onto shared memory: through `tx` if given, or else, faster, the driver. */
export async function loadNetwork(database: Database, id: string, tx?: Transaction): Promise<StoredNetwork> {
  const row = await findNetwork({ prisma: tx ?? database.prisma }, id);
  const { format, edgeCount } = row;
  checkFormat(id, format);
  const read = await partReader(tx ?? driverOf(database), id, noSuchNetwork(id));
  const probability = new Float64Array(await read('probability'));
  return {
    ...(await readUsers(read)),
    acceptance: new Float64Array(await read('acceptance')),
    sources: new Int32Array(await read('sources')),
    targets: new Int32Array(await read('targets')),
    probability:
      probability.length === edgeCount
        ? probability
        : new Float64Array(new SharedArrayBuffer(8 * edgeCount)).fill(probability[0]),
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
