// Erasures as rows: asking for one, reading them, and the ledger from which they are repeated.
import { randomUUID } from 'node:crypto';
import { isStandIn, type Erasure, type ErasureLedger } from '../api/erasures.js';
import { quote, Refusal } from '../api/problems.js';
import type { Database, Transaction } from '../db/database.js';
import type { Erasure as ErasureRow } from '../db/generated/client.js';
import { addJobs, type Job } from '../db/queue.js';
import { bucketOf, fingerprintOf, isFingerprintOf, newStandIn } from './fingerprints.js';

export const ERASURE_TASK = 'erasure';

/** One job carries out whatever is pending. */
const JOB: Job = { task: ERASURE_TASK, payload: {}, key: ERASURE_TASK };
const PENDING = { status: 'pending', error: null };

export function erasureOf({ id, status, standIn, changed, error, createdAt, createdBy, doneAt }: ErasureRow): Erasure {
  return {
    id,
    status: status as Erasure['status'],
    standIn,
    changed: changed as Erasure['changed'],
    error,
    createdAt: createdAt.toISOString(),
    createdBy,
    doneAt: doneAt?.toISOString() ?? null,
  };
}

export async function findErasure({ prisma }: Database, id: string): Promise<Erasure> {
  const row = await prisma.erasure.findUnique({ where: { id } });
  if (!row) throw new Refusal('not_found', `There is no erasure ${id}. GET /v1/erasures lists them.`);
  return erasureOf(row);
}

/** Makes requests take turns, so that one person never gets two stand-ins. */
export async function lockRequests(tx: Transaction): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended('khop erasure requests', 0))`;
}

/** The id of the person's erasure: the one that they have had, or a new one. The caller goes on to `requestErasure`. */
export async function erasureIdFor(tx: Transaction, user: string): Promise<string> {
  if (isStandIn(user))
    throw new Refusal('invalid_request', `${quote(user)} is a stand-in: that person has been erased already.`);
  await lockRequests(tx);
  const similar = await tx.erasure.findMany({ where: { bucket: bucketOf(user) }, orderBy: { createdAt: 'asc' } });
  return similar.find((row) => isFingerprintOf(row, user))?.id ?? randomUUID();
}

export async function requestErasure(tx: Transaction, id: string, user: string, actor: string): Promise<Erasure> {
  const row = await tx.erasure.upsert({
    where: { id },
    create: { id, user, ...PENDING, standIn: newStandIn(), ...fingerprintOf(user), createdBy: actor },
    update: { user, ...PENDING },
  });
  await addJobs(tx, [JOB]);
  return erasureOf(row);
}

export async function readLedger({ prisma }: Database): Promise<ErasureLedger> {
  const rows = await prisma.erasure.findMany({
    select: { id: true, standIn: true, bucket: true, salt: true, fingerprint: true, createdAt: true },
    orderBy: [{ createdAt: 'asc' }, { id: 'asc' }],
  });
  return { khopErasures: 1, erasures: rows.map((row) => ({ ...row, createdAt: row.createdAt.toISOString() })) };
}

/** How many rows one statement takes: Prisma binds at most 32,766 values. */
const BATCH_ROWS = 2000;

/** Queues every erasure of the ledger, those that this installation has done included. */
export async function repeatErasures(tx: Transaction, { erasures }: ErasureLedger, actor: string): Promise<Erasure[]> {
  await lockRequests(tx);
  const queued: Erasure[] = [];
  for (let start = 0; start < erasures.length; start += BATCH_ROWS) {
    const batch = erasures.slice(start, start + BATCH_ROWS);
    const data = batch.map((erasure) => ({ ...erasure, ...PENDING, createdBy: actor }));
    await tx.erasure.createMany({ data, skipDuplicates: true });
    const where = { standIn: { in: batch.map(({ standIn }) => standIn) } };
    queued.push(...(await tx.erasure.updateManyAndReturn({ where, data: PENDING })).map(erasureOf));
  }
  await addJobs(tx, [JOB]);
  return queued;
}

/** Queues the job again if it has died with its worker, or was left out of a backup. */
export async function requeueErasures({ prisma }: Database): Promise<void> {
  if (await prisma.erasure.findFirst({ where: { status: 'pending' }, select: { id: true } }))
    await addJobs(prisma, [JOB]);
}
