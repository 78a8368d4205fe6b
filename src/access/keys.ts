import { randomBytes, randomUUID } from 'node:crypto';
import type { Role } from '../api/endpoint.js';
import type { Key } from '../api/keys.js';
import { Refusal } from '../api/problems.js';
import type { Database } from '../db/database.js';
import type { Key as KeyRow } from '../db/generated/client.js';
import { hashOfSecret } from '../http/gate.js';

/** Wakes every instance when a key is revoked. */
export const KEY_CHANNEL = 'khop_keys';

export function secretFrom(bytes: Buffer = randomBytes(32)): string {
  return `khop_${bytes.toString('base64url')}`;
}

export function newKeyRow(name: string, role: Role, secret: string) {
  return { id: randomUUID(), name, role, hash: hashOfSecret(secret) };
}

export function keyOf({ id, name, role, createdAt, revokedAt }: KeyRow): Key {
  return {
    id,
    name,
    role: role as Role,
    createdAt: createdAt.toISOString(),
    revokedAt: revokedAt?.toISOString() ?? null,
  };
}

export async function revoke({ prisma }: Database, id: string): Promise<void> {
  const found = await prisma.$executeRaw`
    WITH revoked AS (UPDATE keys SET revoked_at = coalesce(revoked_at, now()) WHERE id = ${id}::uuid RETURNING id)
    SELECT pg_notify(${KEY_CHANNEL}, id::text) FROM revoked`;
  if (found === 0) throw new Refusal('not_found', `There is no key ${id}. GET /v1/keys lists them.`);
}

/** Those of these keys that no longer work. */
export async function revokedAmong({ prisma }: Database, ids: string[]): Promise<string[]> {
  const valid = await prisma.key.findMany({ where: { id: { in: ids }, revokedAt: null }, select: { id: true } });
  const validIds = new Set(valid.map(({ id }) => id));
  return ids.filter((id) => !validIds.has(id));
}
