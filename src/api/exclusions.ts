// The installation's do-not-contact list, and files for both kinds of list.
import { z } from 'zod';
import { Campaign } from './campaigns.js';
import {
  BooleanInText,
  ById,
  Name,
  numberInText,
  page,
  Paging,
  Time,
  UserId,
  UserIdText,
  Version,
  Warning,
} from './common.js';
import { endpoint } from './endpoint.js';
import { TableOptions, Understood } from './reading.js';
import { plural } from './words.js';

/** The most ids that one request or file may put on a list. */
export const MAX_LISTED_USERS = 1_000_000;
/** How many ids an answer shows of a long list. */
export const SHOWN_USERS = 100;

const shared = { tag: 'People', path: '/v1/exclusions' } as const;

export const excludeEverywhere = endpoint({
  ...shared,
  id: 'excludeEverywhere',
  method: 'post',
  role: 'operator',
  summary: "Put users on the installation's do-not-contact list, or take them off it",
  description: 'Every campaign obeys the list at once. Its ids need be in no network yet.',
  body: z.strictObject({ users: z.array(UserId).min(1).max(100_000), excluded: z.boolean() }),
  response: z.object({
    version: z.int().describe("The list's version afterwards"),
    changed: z.int().describe('For how many of the users it changed something'),
  }),
  statuses: { 201: 'Recorded', 200: 'It told nothing new' },
});

export const listSharedExclusions = endpoint({
  ...shared,
  id: 'listSharedExclusions',
  method: 'get',
  role: 'auditor',
  summary: "List the installation's do-not-contact list, by id",
  query: z.strictObject({ ...Paging, search: UserIdText.optional().describe('Part of an id, in any case') }),
  response: page(
    z.object({ user: z.string(), at: Time, actor: z.string().describe('The key that put them on the list') }),
  ).extend({ total: z.int().describe('How many are on the list, or match the search') }),
  statuses: { 200: 'A page of users' },
});

export const SharedExclusionChange = z
  .object({
    version: z.int(),
    at: Time,
    actor: z.string(),
    excluded: z.boolean(),
    count: z.int(),
    users: z.array(z.string()).describe(`The first ${SHOWN_USERS}, or the one asked for`),
    file: z.string().nullable(),
  })
  .meta({ id: 'SharedExclusionChange' });
export type SharedExclusionChange = z.infer<typeof SharedExclusionChange>;

export const listSharedExclusionChanges = endpoint({
  ...shared,
  id: 'listSharedExclusionChanges',
  method: 'get',
  path: '/v1/exclusions/history',
  role: 'auditor',
  summary: "List the changes to the installation's do-not-contact list, newest first",
  query: z.strictObject({ ...Paging, user: UserIdText.optional().describe('Only the changes for this user') }),
  response: page(SharedExclusionChange),
  statuses: { 200: 'A page of changes' },
});

/** How to read a list of people. */
export const ListOptions = TableOptions.extend({
  userColumn: Name.optional().describe('The column of the ids: its name, or its position from 1'),
});
export type ListOptions = z.infer<typeof ListOptions>;

export const ListImport = z
  .object({
    dryRun: z.boolean(),
    excluded: z.boolean(),
    understood: Understood,
    warnings: z.array(Warning),
    count: z.int().describe('Distinct ids in the file'),
    firstUsers: z.array(z.string()),
    changed: z.int().describe('For how many of them it changes something'),
    unknownCount: z.int().describe("How many the campaign lacks. The installation's list takes any id."),
    unknownUsers: z.array(z.string()).describe(`The first ${SHOWN_USERS} of those`),
    campaign: Campaign.optional().describe("For a campaign's list: as it is afterwards, or would be"),
  })
  .meta({ id: 'ListImport' });
export type ListImport = z.infer<typeof ListImport>;

const files = {
  list: { required: true, description: "A mailing tool's export as CSV or xlsx, or ids between line ends or commas" },
} as const;
const fields = ListOptions.extend({
  excluded: BooleanInText.default(true).describe('false takes the users off the list'),
  dryRun: BooleanInText.default(false).describe('Show what it would do, and store nothing'),
});
const ofImports = {
  tag: 'People',
  method: 'post',
  role: 'operator',
  response: ListImport,
  statuses: { 201: 'Recorded', 200: 'A dry run, or it told nothing new' },
} as const;

export const importSharedExclusions = endpoint({
  ...ofImports,
  id: 'importSharedExclusions',
  path: '/v1/exclusions/import',
  summary: "Put the users of a file on the installation's do-not-contact list",
  upload: { files, fields },
  refusals: ['unreadable_file'],
});

export const importExclusions = endpoint({
  ...ofImports,
  id: 'importExclusions',
  path: '/v1/campaigns/:id/exclusions/import',
  summary: "Put the users of a file on a campaign's do-not-contact list",
  params: ById,
  upload: {
    files,
    fields: fields.extend({
      unknown: z.enum(['skip', 'refuse']).default('skip').describe('What to do with an id that the campaign lacks'),
      expectedVersion: numberInText(Version).optional(),
    }),
  },
  refusals: ['unreadable_file', 'unknown_user', 'version_conflict', 'campaign_not_active'],
});

/** "ann, bo, cy and 12 others". */
function someOf(users: string[], count: number): string {
  const shown = users.slice(0, count > 4 ? 3 : 4);
  return shown.join(', ') + (count > shown.length ? ` and ${plural(count - shown.length, 'other')}` : '');
}

export function describeListChange(excluded: boolean, changed: number, dryRun = false): string {
  if (changed === 0) return `Nothing ${dryRun ? 'would change' : 'changed'}: that tells khop nothing new.`;
  const verb = dryRun ? `Would ${excluded ? 'put' : 'take'}` : excluded ? 'Put' : 'Took';
  return `${verb} ${plural(changed, 'user')} ${excluded ? 'on' : 'off'} the list.`;
}

/** An import in a few sentences. */
export function describeListImport(result: ListImport): string[] {
  const { dryRun, excluded, understood, count, firstUsers, changed, unknownCount, unknownUsers } = result;
  const column = understood.header && understood.columns?.find(({ readAs }) => readAs === 'user');
  return [
    `Read ${plural(count, 'id')}${column ? ` from the column “${column.name}”` : ''}: ${someOf(firstUsers, count)}.`,
    ...(unknownCount > 0 ? [`Not in this campaign's network: ${someOf(unknownUsers, unknownCount)}.`] : []),
    describeListChange(excluded, changed, dryRun),
  ];
}

export function describeSharedChange({ excluded, users, count, file }: SharedExclusionChange): string {
  return `${excluded ? 'Added' : 'Removed'} ${someOf(users, count)}${file === null ? '' : `, from ${file}`}`;
}
