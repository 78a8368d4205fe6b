import { z } from 'zod';
import { Campaign } from './campaigns.js';
import { Unknown } from './commands.js';
import { BooleanInText, ById, numberInText, Time, Version, Warning } from './common.js';
import { endpoint } from './endpoint.js';
import { ReportedEdge } from './events.js';
import { OutcomeOptions } from './outcome-options.js';
import { Understood } from './reading.js';
import { RowReason, SkippedReason, Uncounted } from './row-reasons.js';

export const OutcomesImport = z
  .object({
    dryRun: z.boolean(),
    understood: Understood,
    warnings: z.array(Warning),
    accepted: z.int().describe('Acceptances in the file'),
    rejected: z.int(),
    joined: z.int().describe('Edges in the file that joined'),
    notJoined: z.int(),
    firstAnswers: z.array(z.object({ user: z.string(), accepted: z.boolean() })),
    firstEdges: z.array(ReportedEdge),
    period: z.object({ from: Time, to: Time }).nullable().describe("The file's first and last time"),
    invited: z.int().describe('Users who were never invited, and whose answer counts as their invitation'),
    addedUsers: z.int(),
    addedEdges: z.int(),
    completedGames: z.int(),
    totals: z.object({
      rows: z.int().describe('The sum of recorded, uncounted and skipped'),
      recorded: z.int(),
      uncounted: z.int().describe('Joins that are recorded, and do not count yet'),
      skipped: z.int(),
      awaiting: z.int().describe('Unanswered invitations that joins hang on'),
    }),
    byReason: z.partialRecord(RowReason, z.int()).describe('Every row, under one reason'),
    skipped: z
      .array(z.object({ line: z.int(), reason: SkippedReason, user: z.string().optional() }))
      .describe('The first 1,000 for each reason'),
    uncounted: z
      .array(Uncounted.extend({ line: z.int(), user: z.string() }))
      .describe('The first 1,000 for each reason'),
    awaiting: z
      .array(z.object({ user: z.string(), label: z.string().nullable(), joins: z.int() }))
      .describe('The 1,000 unanswered invitations that most joins hang on'),
    events: z.int().describe('Events that it adds; what is known already adds none'),
    firstVersion: z.int().nullable().describe('The first of them. A correction of it with `wholeImport` undoes all.'),
    campaign: Campaign.describe('As it is afterwards, or would be'),
  })
  .meta({ id: 'OutcomesImport' });
export type OutcomesImport = z.infer<typeof OutcomesImport>;

// New fields have no default: one would change the fingerprints of requests sent before an upgrade.
const ImportFields = OutcomeOptions.extend({
  dryRun: BooleanInText.default(false).describe('Show what it would do, and store nothing'),
  complete: BooleanInText.default(false).describe('The games in this file have played out'),
  expectedVersion: numberInText(Version).optional(),
  unknown: Unknown.optional().describe('What to do with a user or pair that the network lacks; refuse unless given'),
  acceptAwaiting: BooleanInText.optional().describe('Record as accepted the unanswered invitations that joins hang on'),
});
export type ImportFields = z.infer<typeof ImportFields>;

const ofFile = { method: 'post', tag: 'Campaigns', role: 'operator', params: ById } as const;
const files = {
  outcomes: {
    required: true,
    description: 'A table: a join log; or user and accepted; or source, target and joined',
  },
} as const;

export const importOutcomes = endpoint({
  ...ofFile,
  id: 'importOutcomes',
  path: '/v1/campaigns/:id/outcomes/import',
  summary: 'Record a join log, or a file of answers or edges, all or nothing',
  description: 'The answer accounts for every row. A refusal lists the bad ones in `badRows`.',
  upload: { files, fields: ImportFields },
  response: OutcomesImport,
  statuses: { 201: 'Recorded', 200: 'A dry run, or it told nothing new' },
  refusals: [
    'version_conflict',
    'campaign_not_active',
    'conflicting_outcome',
    'budget_spent',
    'user_excluded',
    'unknown_user',
    'unknown_edge',
    'unreadable_file',
  ],
});

export const checkOutcomes = endpoint({
  ...ofFile,
  id: 'checkOutcomes',
  path: '/v1/campaigns/:id/outcomes/check',
  summary: 'Get a file of outcomes back, with what an import would do with each row',
  description: 'It stores nothing. Each row starts with `khop_line`, `khop_result` and `khop_reason`.',
  upload: {
    files,
    fields: ImportFields.omit({ dryRun: true, expectedVersion: true }).extend({
      only: z.literal('bad').optional().describe('Only the rows for which an import would be refused'),
    }),
  },
  downloads: ['text/csv'],
  statuses: { 200: 'The rows' },
  refusals: ['unreadable_file'],
});
