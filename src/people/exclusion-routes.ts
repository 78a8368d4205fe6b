import * as api from '../api/exclusions.js';
import { quote, Refusal } from '../api/problems.js';
import type { Executor } from '../campaigns/executor.js';
import { exclude } from '../campaigns/model/invitations.js';
import type { Recorded } from '../campaigns/model/record.js';
import type { Settings } from '../config/settings.js';
import type { Database } from '../db/database.js';
import { once, type Reply } from '../db/idempotency.js';
import type { InputFile } from '../files/input-file.js';
import type { ListFile } from '../files/lists/read-list.js';
import { reading, route, type Route } from '../http/route.js';
import { withUpload } from '../http/upload.js';
import type { NetworkCache } from '../networks/cache.js';
import type { NetworkThreads } from '../networks/threads.js';
import { Redaction } from './redaction.js';
import type { Register } from './register.js';
import { changeSharedList, pageOfChanges, pageOfSharedList } from './shared-list.js';

export interface ExclusionNeeds {
  database: Database;
  executor: Executor;
  networks: NetworkCache;
  networkThreads: NetworkThreads;
  register: Register;
  settings: Settings;
}

function importReply(
  { users, understood, warnings }: ListFile,
  { dryRun, excluded }: { dryRun: boolean; excluded: boolean },
  changed: number,
  unknown: string[] = [],
): Reply<api.ListImport> {
  const read = { understood, warnings, count: users.length, firstUsers: users.slice(0, 10) };
  const skipped = { unknownCount: unknown.length, unknownUsers: unknown.slice(0, api.SHOWN_USERS) };
  return { status: dryRun || changed === 0 ? 200 : 201, body: { dryRun, excluded, ...read, changed, ...skipped } };
}

export function exclusionRoutes(needs: ExclusionNeeds): Route[] {
  const { database, executor, register, networkThreads } = needs;
  const limits = needs.settings.fileLimits;
  async function read(file: InputFile, options: api.ListOptions & { excluded: boolean }, signal: AbortSignal) {
    const list = await networkThreads.run('readList', [file, { ...options, limits }], signal);
    // Of such a file, those who opted out are read. They are the last who should come off a list.
    if (!options.excluded && list.warnings.some(({ code }) => code === 'subscribed_skipped'))
      throw new Refusal(
        'unreadable_file',
        `${quote(file.name)} shows some users as subscribed and others as opted out. Give a file with only those who are to come off the list.`,
      );
    return list;
  }

  return [
    route(api.excludeEverywhere, ({ body, caller, idempotency }) =>
      once(database, idempotency(body), async (tx) => {
        const result = await changeSharedList(tx, register, { ...body, actor: caller.name });
        return { status: result.changed > 0 ? 201 : 200, body: result };
      }),
    ),
    reading(api.listSharedExclusions, ({ query }) => pageOfSharedList(database, query)),
    reading(api.listSharedExclusionChanges, ({ query }) => pageOfChanges(database, query)),

    route(api.importSharedExclusions, (call) =>
      withUpload(
        call,
        api.importSharedExclusions.upload,
        limits.maxUnpackedBytes,
        async ({ files, fields, digests }) => {
          const list = await read(files.list, fields, call.signal);
          await warnIfAllUnknown(needs, list);
          const change = {
            users: list.users,
            excluded: fields.excluded,
            actor: call.caller.name,
            file: files.list.name,
          };
          return once(database, fields.dryRun ? undefined : call.idempotency([digests, fields]), async (tx) => {
            const { changed } = await changeSharedList(tx, register, change, fields.dryRun);
            const reply = importReply(list, fields, changed);
            return fields.dryRun ? reply : new Redaction(await register.erased(tx)).apply(reply);
          });
        },
      ),
    ),

    route(api.importExclusions, (call) =>
      withUpload(call, api.importExclusions.upload, limits.maxUnpackedBytes, async ({ files, fields, digests }) => {
        const list = await read(files.list, fields, call.signal);
        const command = exclude({ ...fields, users: list.users });
        const replyTo = ({ events: [event], state }: Recorded) => {
          const changed = event?.type === 'exclusions_changed' ? event.data.users.length : 0;
          const unknown = list.users.filter((id) => state.users.indexOf(id) < 0);
          const { status, body } = importReply(list, fields, changed, unknown);
          return { status, body: { ...body, campaign: state.toCampaign() } };
        };
        if (fields.dryRun) return replyTo(await executor.rehearse(call.params.id, command));
        const sender = { caller: call.caller, idempotency: call.idempotency([digests, fields]) };
        return executor.execute(call.params.id, sender, command, replyTo);
      }),
    ),
  ];
}

/** The installation's list takes any id, so a wrong column would otherwise protect nobody, unnoticed. */
async function warnIfAllUnknown({ database, networks }: ExclusionNeeds, list: ListFile): Promise<void> {
  const inUse = await database.prisma.network.findMany({
    where: { campaigns: { some: { status: { not: 'closed' } } } },
    select: { id: true },
    orderBy: { createdAt: 'desc' },
  });
  for (const { id } of inUse) {
    const { users } = await networks.get(id);
    if (list.users.some((user) => users.indexOf(user) >= 0)) return;
  }
  const message =
    "No running campaign's network has any of these ids. If some should, check the column and the spelling.";
  if (inUse.length > 0) list.warnings.push({ code: 'no_known_ids', message });
}
