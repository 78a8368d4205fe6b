// Carries out the pending erasures, in one transaction: after a crash either all of it has happened or none.
import type { Logger } from 'pino';
import type { EventData } from '../api/events.js';
import { Refusal } from '../api/problems.js';
import { isUnavailable, type Database, type Transaction } from '../db/database.js';
import type { Erasure as ErasureRow } from '../db/generated/client.js';
import { lockRequests } from './erasures.js';
import { Erased } from './fingerprints.js';
import { findSuspects, recordErasure, rewriteEvents } from './redact-log.js';
import { redactNetworks } from './redact-networks.js';
import { redactNames, redactReplies } from './redact-rows.js';
import { Redaction } from './redaction.js';
import { redactSharedList } from './shared-list.js';

type Changed = Record<'networks' | 'campaigns' | 'events', number>;

/** Works until nothing is pending. If the database is away or busy, what is left waits for the next sweep. */
export async function erasePending(database: Database, log: Logger): Promise<void> {
  for (;;) {
    const first = await database.prisma.erasure.findFirst({
      where: { status: 'pending' },
      orderBy: { createdAt: 'asc' },
    });
    if (!first) return;
    let taken: ErasureRow[] = [];
    try {
      await database.transaction(async (tx) => {
        await holdWriters(tx);
        taken = await takePending(tx, first.createdBy);
        if (taken.length > 0) await erase(tx, taken, first.createdBy);
      });
    } catch (error) {
      if (isUnavailable(error) || taken.length === 0) throw error;
      await giveUp(database, taken, error, log);
    }
  }
}

/**
 * Whatever stores an id first locks a row of one of these tables, or the table itself. So no command is under way
 * once this returns, and those that come later see the erasure done. Reads go on.
 */
async function holdWriters(tx: Transaction): Promise<void> {
  await tx.$executeRaw`LOCK TABLE shared_exclusion_changes, networks IN EXCLUSIVE MODE`;
  // A move locks its campaign and then a network. Giving way before Postgres looks for a deadlock spares the move.
  await tx.$executeRaw`SET LOCAL lock_timeout = '900ms'`;
  await tx.$executeRaw`LOCK TABLE campaigns IN EXCLUSIVE MODE`;
  await tx.$executeRaw`SET LOCAL lock_timeout = '8s'`;
}

/** Those of one actor, since each event names one. The lock keeps a new request for one of them from being lost. */
async function takePending(tx: Transaction, createdBy: string): Promise<ErasureRow[]> {
  await lockRequests(tx);
  return tx.erasure.findMany({ where: { status: 'pending', createdBy }, orderBy: { createdAt: 'asc' } });
}

async function erase(tx: Transaction, erasures: ErasureRow[], actor: string): Promise<void> {
  await tx.$executeRaw`SELECT set_config('khop.erasing', 'on', true)`;
  const redaction = new Redaction(new Erased(erasures));
  for (const { user, standIn } of erasures) if (user !== null) redaction.learn(standIn, user);
  const changed = new Map(erasures.map(({ standIn }) => [standIn, { networks: 0, campaigns: 0, events: 0 }]));
  const count = (what: keyof Changed, standIns: Iterable<string>) => {
    for (const counts of [...new Set(standIns)].map((standIn) => changed.get(standIn))) if (counts) counts[what]++;
  };

  // Networks come first: they tell what else the people are called.
  const networks = await redactNetworks(tx, redaction);
  for (const { standIns } of networks) count('networks', standIns);

  const suspects = await findSuspects(tx, redaction);
  for (const campaignId of new Set([
    ...suspects.keys(),
    ...networks.flatMap(({ campaigns }) => [...campaigns.keys()]),
  ])) {
    const events = await rewriteEvents(tx, campaignId, suspects.get(campaignId) ?? [], redaction);
    const used = networks.filter(({ campaigns }) => campaigns.has(campaignId));
    const standIns = [...new Set([...events, ...used].flatMap(({ standIns }) => standIns))].filter((id) =>
      changed.has(id),
    );
    if (standIns.length === 0) continue;
    const data: EventData<'users_erased'> = {
      standIns,
      events: events.flatMap(({ version, hash }) => (hash ? { version, hash } : [])),
      networks: used.filter(({ campaigns }) => campaigns.get(campaignId)).map(({ digests }) => digests),
    };
    await recordErasure(tx, campaignId, data, redaction, actor);
    count('campaigns', standIns);
    for (const event of events) count('events', event.standIns);
  }

  await redactSharedList(tx, redaction);
  await redactNames(tx, redaction);
  await redactReplies(tx, redaction);
  await markDone(tx, erasures, changed);
}

/** In SQL, as a ledger has thousands, and commands are waiting. */
async function markDone(tx: Transaction, erasures: ErasureRow[], changed: Map<string, Changed>): Promise<void> {
  const revision = ((await tx.erasure.aggregate({ _max: { revision: true } }))._max.revision ?? 0) + 1;
  const rows = erasures.map(({ id, standIn, changed: earlier }) => {
    const [before, now] = [earlier as Changed | null, changed.get(standIn)];
    const sum = (what: keyof Changed) => (before?.[what] ?? 0) + (now?.[what] ?? 0);
    return { id, total: { networks: sum('networks'), campaigns: sum('campaigns'), events: sum('events') } };
  });
  await tx.$executeRaw`
    UPDATE erasures SET status = 'done', user_id = NULL, revision = ${revision}, changed = total, done_at = clock_timestamp()
    FROM json_to_recordset(${JSON.stringify(rows)}::json) AS done(id uuid, total jsonb) WHERE erasures.id = done.id`;
}

/** An error's own text may quote what was to be erased, so only its kind and its place are kept. */
async function giveUp(database: Database, erasures: ErasureRow[], error: unknown, log: Logger): Promise<void> {
  const { name, code, stack = '' } = error as Error & { code?: string };
  const ids = erasures.map(({ id }) => id);
  log.error({ erasures: ids, name, code, at: stack.match(/^ +at .*/gm) }, 'an erasure failed');
  const cause =
    error instanceof Refusal && error.code === 'unavailable' ? error.message : 'The server log has the cause.';
  await database.prisma.erasure.updateMany({
    where: { id: { in: ids } },
    data: { status: 'failed', user: null, error: `${cause} Ask for the erasure again once that is mended.` },
  });
}
