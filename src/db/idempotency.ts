import { createHash } from 'node:crypto';
import { jsonOf } from '../api/long-lists.js';
import { Refusal } from '../api/problems.js';
import type { Database, SqlTransaction, Transaction } from './database.js';

export const KEPT_HOURS = 48;

/** A request's idempotency key, with whose it is and what was asked. */
export interface Idempotency {
  keyId: string;
  key: string;
  fingerprint: string;
}

export interface Reply<Body = unknown> {
  status: number;
  body: Body;
  /** Whether it is the stored reply to an earlier request. */
  replayed?: boolean;
}

/** @param request What makes two requests the same, in an order that does not depend on the sender. */
export function idempotencyOf(keyId: string, key: string | undefined, request: unknown[]): Idempotency | undefined {
  if (key === undefined) return undefined;
  if (!/^[^\p{Cc}\p{Cs}]{1,255}$/u.test(key))
    throw new Refusal(
      'invalid_request',
      'An idempotency key is 1 to 255 characters, without control characters. Use a UUID.',
    );
  return { keyId, key, fingerprint: createHash('sha256').update(jsonOf(request)).digest('hex') };
}

/** What an erasure leaves of a key that names the person, such as `invite-ann`. A repeat is still recognised by it. */
export function hiddenKey(key: string): string {
  return `\t${createHash('sha256').update(key).digest('hex')}`;
}

/** No caller's key holds a tab. */
export const isHiddenKey = (key: string) => key.startsWith('\t');

function reused(): Refusal {
  return new Refusal(
    'idempotency_key_reused',
    'This idempotency key was sent with another request. Use a new one for each.',
  );
}

/** The reply that this request has had before, if any. */
export async function recall<Body>(
  reader: SqlTransaction,
  idempotency: Idempotency | undefined,
): Promise<Reply<Body> | undefined> {
  if (!idempotency) return undefined;
  const [stored] = await reader.$queryRaw<{ fingerprint: string; status: number; body: string }[]>`
    SELECT fingerprint, status, body FROM idempotency_keys WHERE key_id = ${idempotency.keyId}::uuid 
      AND key IN (${idempotency.key}, ${hiddenKey(idempotency.key)})`;
  if (!stored) return undefined;
  if (stored.fingerprint !== idempotency.fingerprint) throw reused();
  return { status: stored.status, body: JSON.parse(stored.body) as Body, replayed: true };
}

/** Call it after `recall`, under a lock that repeats of the request take too. */
export async function remember(
  tx: SqlTransaction,
  idempotency: Idempotency | undefined,
  { status, body }: Reply,
): Promise<void> {
  if (!idempotency) return;
  const { keyId, key, fingerprint } = idempotency;
  const inserted = await tx.$executeRaw`
    INSERT INTO idempotency_keys (key_id, key, fingerprint, status, body)
    VALUES (${keyId}::uuid, ${key}, ${fingerprint}, ${status}, ${jsonOf(body)}) ON CONFLICT DO NOTHING`;
  if (inserted === 0) throw reused();
}

/** Runs `work` in a transaction, unless the request has been carried out before. */
export function once<Body>(
  database: Database,
  idempotency: Idempotency | undefined,
  work: (tx: Transaction) => Promise<Reply<Body>>,
): Promise<Reply<Body>> {
  return database.transaction((tx) => onceIn(tx, idempotency, () => work(tx)));
}

/** `once`, inside a transaction that has begun. */
export async function onceIn<Body>(
  tx: SqlTransaction,
  idempotency: Idempotency | undefined,
  work: () => Promise<Reply<Body>>,
): Promise<Reply<Body>> {
  if (idempotency)
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${idempotency.keyId + idempotency.key}, 0))`;
  const earlier = await recall<Body>(tx, idempotency);
  if (earlier) return earlier;
  const reply = await work();
  await remember(tx, idempotency, reply);
  return reply;
}

export async function forgetOldKeys({ prisma }: Database): Promise<void> {
  await prisma.$executeRaw`DELETE FROM idempotency_keys WHERE created_at < now() - make_interval(hours => ${KEPT_HOURS})`;
}
