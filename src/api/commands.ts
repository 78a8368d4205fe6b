import { z } from 'zod';
import { Campaign, Choices } from './campaigns.js';
import { Budget, ById, Name, OccurredAt, Prose, UserId, Version } from './common.js';
import { endpoint } from './endpoint.js';
import { CampaignEvent, CampaignStatus } from './events.js';
import { MAX_RECOMMENDATIONS } from './recommendations.js';

export const MAX_REPORTED_EDGES = 1_000_000;

export const CommandResult = z
  .object({
    event: CampaignEvent.nullable().describe('Null when the command told nothing new'),
    campaign: Campaign,
    skipped: z
      .object({ users: z.array(z.string()).describe('The first 1,000'), userCount: z.int(), edgeCount: z.int() })
      .optional()
      .describe('With unknown=skip: what was left out because the campaign does not have it'),
  })
  .meta({ id: 'CommandResult' });
export type CommandResult = z.infer<typeof CommandResult>;

export const Unknown = z.enum(['refuse', 'add', 'skip']);
export type Unknown = z.infer<typeof Unknown>;

// A body's new fields have no default: one would change the fingerprints of requests sent before an upgrade.
const Guard = { expectedVersion: Version.optional().describe('Refuse unless the campaign is at this version') };

const command = { method: 'post', tag: 'Campaigns', role: 'operator', params: ById, response: CommandResult } as const;
const statuses = { 201: 'Recorded', 200: 'It told nothing new' };
const ofAnyCommand = ['version_conflict', 'campaign_not_active'] as const;
const ofOutcomes = [
  ...ofAnyCommand,
  'conflicting_outcome',
  'budget_spent',
  'user_excluded',
  'unknown_user',
  'unknown_edge',
] as const;

export const invite = endpoint({
  ...command,
  id: 'invite',
  path: '/v1/campaigns/:id/invitations',
  summary: 'Mark invitations as sent',
  description: '`count` takes the top recommendations atomically, so that two operators never get the same user.',
  body: z
    .strictObject({
      users: z.array(UserId).min(1).max(10_000).optional(),
      count: z.int().min(1).max(MAX_RECOMMENDATIONS).optional(),
      ...Guard,
    })
    .refine(({ users, count }) => (users === undefined) !== (count === undefined), 'give either users or count'),
  statuses: { ...statuses, 200: 'Nobody has anything to gain' },
  refusals: [...ofAnyCommand, 'budget_spent', 'already_invited', 'user_excluded', 'unknown_user'],
});

export const recordOutcome = endpoint({
  ...command,
  id: 'recordOutcome',
  path: '/v1/campaigns/:id/outcomes',
  summary: 'Record an answer, edge outcomes, or both',
  description: 'An answer from an uninvited user also counts as the invitation. It can be sent again with more edges.',
  body: z
    .strictObject({
      user: UserId.optional(),
      accepted: z.boolean().optional(),
      edges: z
        .array(
          z.strictObject({ source: UserId, target: UserId, joined: z.boolean(), occurredAt: OccurredAt.optional() }),
        )
        .max(MAX_REPORTED_EDGES)
        .optional(),
      complete: z
        .boolean()
        .optional()
        .describe("The user's game has played out: its unreported edges are assumed not joined"),
      ...Guard,
      occurredAt: OccurredAt.optional().describe('When it happened. An edge may have a time of its own.'),
      unknown: Unknown.optional().describe(
        'What to do with a user or pair that the network lacks; refuse unless given',
      ),
    })
    .refine(({ user, accepted, complete }) => user !== undefined || (accepted === undefined && !complete), {
      path: ['user'],
      error: 'is needed to say whose answer or game this is',
    })
    .refine(
      ({ accepted, edges, complete }) => accepted !== undefined || edges !== undefined || complete,
      'give at least one of accepted, edges and complete',
    ),
  statuses,
  refusals: ofOutcomes,
});

export const completeGames = endpoint({
  ...command,
  id: 'completeGames',
  path: '/v1/campaigns/:id/completions',
  summary: 'Complete many games at once',
  description: 'All open games, unless narrowed. Their unreported edges are assumed not joined.',
  body: z.strictObject({
    users: z.array(UserId).min(1).max(100_000).optional().describe('Only the games of these users'),
    acceptedBefore: OccurredAt.optional().describe(
      'Only those accepted before this time, by when it happened or else when it was recorded',
    ),
    ...Guard,
  }),
  statuses: { ...statuses, 200: 'No such game is open' },
  refusals: [...ofAnyCommand, 'unknown_user'],
});

export const correct = endpoint({
  ...command,
  id: 'correct',
  path: '/v1/campaigns/:id/corrections',
  summary: 'Retract an invitation, an outcome, a completion or an import',
  description: 'The state becomes what a replay without that event gives. The log keeps both.',
  body: z
    .strictObject({
      version: Version.describe('The event to retract'),
      reason: Prose,
      edges: z
        .array(z.strictObject({ source: UserId, target: UserId }))
        .min(1)
        .max(MAX_REPORTED_EDGES)
        .optional()
        .describe('Take back only these edges of an outcome: the next event records the rest of it again'),
      ...Guard,
      wholeImport: z.boolean().optional().describe('Retract every event of the import that this one is part of'),
    })
    .refine(({ edges, wholeImport }) => !(edges && wholeImport), 'give edges or wholeImport, not both'),
  statuses,
  refusals: [...ofAnyCommand, 'cannot_retract'],
});

export const exclude = endpoint({
  ...command,
  id: 'exclude',
  path: '/v1/campaigns/:id/exclusions',
  summary: 'Put users on the do-not-contact list, or take them off it',
  description: 'An excluded user is never recommended or invited, and can still join a friend.',
  body: z.strictObject({
    users: z.array(UserId).min(1).max(100_000),
    excluded: z.boolean(),
    ...Guard,
    unknown: Unknown.exclude(['add'])
      .optional()
      .describe('What to do with a user whom the network lacks; refuse unless given'),
  }),
  statuses,
  refusals: [...ofAnyCommand, 'unknown_user'],
});

export const updateCampaign = endpoint({
  ...command,
  id: 'updateCampaign',
  method: 'patch',
  path: '/v1/campaigns/:id',
  role: 'admin',
  summary: "Change a campaign's name, status, budget, audience or learning, or move it to another network",
  description: '`paused` stops new invitations and still takes outcomes. `closed` is read-only until `active` again.',
  body: z.strictObject({
    name: Name.optional(),
    budget: Budget.optional(),
    status: CampaignStatus.optional(),
    ...Guard,
    networkId: z.string().max(256).optional().describe('Move to this stored network, matching users by id'),
    ...Choices,
  }),
  statuses: { 200: 'Recorded, or it told nothing new' },
  refusals: [...ofAnyCommand, 'budget_spent'],
});
