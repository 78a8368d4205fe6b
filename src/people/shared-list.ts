// The installation's do-not-contact list, as its tables hold it.
import type { Output } from '../api/endpoint.js';
import { SHOWN_USERS, type listSharedExclusionChanges, type listSharedExclusions } from '../api/exclusions.js';
import { Refusal } from '../api/problems.js';
import { CAMPAIGN_CHANNEL } from '../campaigns/store/write.js';
import type { Database, Transaction } from '../db/database.js';
import { Redaction } from './redaction.js';
import type { Register } from './register.js';

export interface ListChange {
  users: string[];
  excluded: boolean;
  actor: string;
  file?: string;
}

/**
 * Records a change for those of the users to whom it is news. An erased person is barred already, and is left out.
 * The ids travel as one array, since Prisma's models take a minute for a million.
 */
export async function changeSharedList(
  tx: Transaction,
  register: Register,
  { excluded, actor, ...change }: ListChange,
  dryRun = false,
): Promise<{ version: number; changed: number }> {
  // Changes take turns, with each other and with erasures, so their versions are in the order of their commits.
  if (!dryRun) await tx.$executeRaw`LOCK TABLE shared_exclusion_changes IN EXCLUSIVE MODE`;
  const erased = await register.erased(tx);
  const wanted = [...new Set(change.users)].filter((id) => !erased.standInOf(id));
  const listed = await tx.$queryRaw<{ id: string }[]>`
    SELECT user_id AS id FROM shared_exclusions JOIN unnest(${wanted}::text[]) AS wanted(user_id) USING (user_id)`;
  const isListed = new Set(listed.map(({ id }) => id));
  const users = wanted.filter((id) => isListed.has(id) !== excluded);
  const last = (await tx.sharedExclusionChange.aggregate({ _max: { version: true } }))._max.version ?? 0;
  if (dryRun || users.length === 0) return { version: last, changed: users.length };

  const version = last + 1;
  const { file = null } = new Redaction(erased).apply({ file: change.file });
  await tx.$executeRaw`
    WITH change AS (
      INSERT INTO shared_exclusion_changes (version, at, actor, excluded, users, file)
      VALUES (${version}, clock_timestamp(), ${actor}, ${excluded}, ${users}::text[], ${file}) RETURNING users
    ), added AS (
      INSERT INTO shared_exclusions (user_id, version) SELECT unnest(users), ${version}::int FROM change WHERE ${excluded}
    ), removed AS (
      DELETE FROM shared_exclusions WHERE NOT ${excluded} AND user_id IN (SELECT unnest(users) FROM change)
    ) SELECT pg_notify(${CAMPAIGN_CHANNEL}, '*')`;
  return { version, changed: users.length };
}

/** Takes erased people off the list, and puts their stand-ins into its history. */
export async function redactSharedList(tx: Transaction, redaction: Redaction): Promise<void> {
  const changes = await tx.sharedExclusionChange.findMany({ select: { version: true, file: true } });
  for (const { version, file } of changes) {
    const redacted = file && redaction.name(file);
    if (redacted !== file) await tx.sharedExclusionChange.updateMany({ where: { version }, data: { file: redacted } });
  }
  // Someone whose erasure is repeated from a ledger may be on this list alone, where only their fingerprint finds them.
  if (!redaction.knowsEveryId)
    for (const { version } of changes)
      redaction.apply(await tx.sharedExclusionChange.findUnique({ where: { version }, select: { users: true } }));
  const [ids, standIns] = [[...redaction.ids.keys()], JSON.stringify(Object.fromEntries(redaction.ids))];
  await tx.$executeRaw`DELETE FROM shared_exclusions WHERE user_id = ANY(${ids}::text[])`;
  await tx.$executeRaw`
    UPDATE shared_exclusion_changes SET users = array(
      SELECT coalesce(${standIns}::jsonb ->> id, id) FROM unnest(users) WITH ORDINALITY AS listed(id, place) ORDER BY place)
    WHERE ${standIns}::jsonb ?| users`;
}

export async function pageOfSharedList(
  database: Database,
  { limit, after, search }: Output<typeof listSharedExclusions, 'query'>,
): Promise<Output<typeof listSharedExclusions, 'response'>> {
  if (after?.includes('\0')) throw badCursor();
  // Prisma hands the text to ILIKE as it is.
  const matches = { contains: search?.replace(/[\\%_]/g, '\\$&'), mode: 'insensitive' } as const;
  return database.snapshot(async (tx) => {
    const where = search === undefined ? {} : { user: matches };
    const rows = await tx.sharedExclusion.findMany({
      where: { AND: [where, { user: { gt: after } }] },
      orderBy: { user: 'asc' },
      take: limit + 1,
    });
    const changes = await tx.sharedExclusionChange.findMany({
      where: { version: { in: [...new Set(rows.map(({ version }) => version))] } },
      select: { version: true, at: true, actor: true },
    });
    const byVersion = new Map(changes.map(({ version, at, actor }) => [version, { at: at.toISOString(), actor }]));
    return {
      items: rows.slice(0, limit).flatMap(({ user, version }) => {
        const change = byVersion.get(version);
        return change ? { user, ...change } : [];
      }),
      next: rows.length > limit ? rows[limit - 1].user : null,
      total: await tx.sharedExclusion.count({ where }),
    };
  });
}

type Changes = Output<typeof listSharedExclusionChanges, 'response'>;

/** In SQL, so that a change of a million ids is not fetched to show a hundred. */
export async function pageOfChanges(
  { prisma }: Database,
  { limit, after, user }: Output<typeof listSharedExclusionChanges, 'query'>,
): Promise<Changes> {
  if (after !== undefined && !/^\d{1,9}$/.test(after)) throw badCursor();
  const rows = await prisma.$queryRaw<(Omit<Changes['items'][number], 'at'> & { at: Date })[]>`
    SELECT version, at, actor, excluded, cardinality(users) AS count, users[1:${SHOWN_USERS}::int] AS users, file
    FROM shared_exclusion_changes
    WHERE version < ${Number(after ?? 2 ** 31 - 1)} AND (${user ?? null}::text IS NULL OR ${user ?? null} = ANY(users))
    ORDER BY version DESC LIMIT ${limit + 1}`;
  return {
    items: rows
      .slice(0, limit)
      .map((row) => ({ ...row, at: row.at.toISOString(), users: user === undefined ? row.users : [user] })),
    next: rows.length > limit ? String(rows[limit - 1].version) : null,
  };
}

function badCursor(): Refusal {
  return new Refusal('invalid_request', 'after must be the `next` of the page before.');
}
