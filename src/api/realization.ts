import { z } from 'zod';
import { AsOf, campaignRead } from './campaigns.js';
import {
  BooleanInText,
  limit,
  MAX_K,
  numberInText,
  page,
  Paging,
  repeatable,
  Time,
  UserIdText,
  Version,
} from './common.js';
import { endpoint } from './endpoint.js';
import { InvitationStatus } from './events.js';
import { AS_CSV, UserListFormat } from './exports.js';

const Named = { user: z.string(), label: z.string().nullable() };

export const Invitation = z
  .object({
    ...Named,
    status: InvitationStatus,
    complete: z.boolean().describe("Whether the user's game has played out"),
    invitedVersion: z.int().describe('The event that sent it, which is the number of its wave'),
    invitedAt: Time,
    answeredVersion: z.int().nullable(),
    dueAt: Time.nullable().describe('When the invitation expires, or the open game completes'),
  })
  .meta({ id: 'Invitation' });
export type Invitation = z.infer<typeof Invitation>;

export const Participant = z
  .object({
    ...Named,
    hop: z.int(),
    initiator: z.string().describe('Of the games that give this hop, the one that was accepted first'),
    via: z.string().nullable().describe('The friend who drew them in'),
  })
  .meta({ id: 'Participant' });
export type Participant = z.infer<typeof Participant>;

export const EdgeOutcome = z
  .object({
    source: z.string(),
    target: z.string(),
    joined: z.boolean(),
    assumed: z.boolean().describe('Not reported: taken as not joined when a game completed'),
  })
  .meta({ id: 'EdgeOutcome' });
export type EdgeOutcome = z.infer<typeof EdgeOutcome>;

const Standing = {
  ...Named,
  hop: z.int().nullable(),
  status: InvitationStatus.nullable().describe('Of their invitation'),
  degree: z.int(),
};

export const Friend = z
  .object({ ...Standing, probability: z.number(), joined: z.boolean().nullable(), assumed: z.boolean() })
  .meta({ id: 'Friend' });
export type Friend = z.infer<typeof Friend>;

export const Neighbourhood = z
  .object({
    version: z.int(),
    whole: z.boolean().describe('Whether every user of the network is in it'),
    users: z.array(z.object({ ...Standing, via: Participant.shape.via })),
    edges: z.array(z.object({ source: z.string(), target: z.string(), joined: z.boolean().nullable() })),
  })
  .meta({ id: 'Neighbourhood' });
export type Neighbourhood = z.infer<typeof Neighbourhood>;

const read = { ...campaignRead, tag: 'Campaigns' } as const;
const Search = z.string().max(256).optional().describe('Part of an id or label, in any case');
const pageAsOf = <Item extends z.ZodType>(item: Item) => page(item).extend({ version: z.int() });

export const listInvitations = endpoint({
  ...read,
  id: 'listInvitations',
  path: '/v1/campaigns/:id/invitations',
  summary: 'The invitations, in the order sent',
  query: z.strictObject({
    ...Paging,
    ...AsOf,
    status: InvitationStatus.optional(),
    inFlight: BooleanInText.optional().describe('Only those that are pending or whose game is open, or only the rest'),
    wave: numberInText(Version).optional().describe('Only those that the event with this version sent'),
    search: Search,
    ...UserListFormat,
  }),
  response: pageAsOf(Invitation),
  ...AS_CSV,
  statuses: { 200: 'A page of invitations, or all of them as a download' },
});

export const listParticipants = endpoint({
  ...read,
  id: 'listParticipants',
  path: '/v1/campaigns/:id/participants',
  summary: "The participants, in the network's order",
  query: z.strictObject({
    ...Paging,
    ...AsOf,
    hop: numberInText(z.int().min(0).max(MAX_K)).optional(),
    initiator: UserIdText.optional(),
    ...UserListFormat,
  }),
  response: pageAsOf(Participant),
  ...AS_CSV,
  statuses: { 200: 'A page of participants, or all of them as a download' },
  refusals: ['unknown_user'],
});

export const listEdges = endpoint({
  ...read,
  id: 'listEdges',
  path: '/v1/campaigns/:id/edges',
  summary: 'The edges that were reported or are assumed',
  query: z.strictObject({ ...Paging, ...AsOf }),
  response: pageAsOf(EdgeOutcome),
  statuses: { 200: 'A page of edges' },
});

export const listExclusions = endpoint({
  ...read,
  id: 'listExclusions',
  path: '/v1/campaigns/:id/exclusions',
  summary: 'The do-not-contact list',
  query: z.strictObject({ ...Paging, ...AsOf }),
  response: pageAsOf(z.object(Named)),
  statuses: { 200: 'A page of users' },
});

export const listFriends = endpoint({
  ...read,
  id: 'listFriends',
  path: '/v1/campaigns/:id/friends',
  summary: "A user's friends, with what is known of each edge",
  query: z.strictObject({
    ...Paging,
    ...AsOf,
    user: UserIdText,
    search: Search,
  }),
  response: pageAsOf(Friend),
  statuses: { 200: 'A page of friends' },
  refusals: ['unknown_user'],
});

export const getNeighbourhood = endpoint({
  ...read,
  id: 'getNeighbourhood',
  path: '/v1/campaigns/:id/neighbourhood',
  summary: 'The part of the network that matters, to draw',
  description:
    'The whole network when it fits the limit. Otherwise the given users, the invited ones, the participants ' +
    'nearest to them, and then their other friends.',
  query: z.strictObject({
    ...AsOf,
    user: repeatable(UserIdText, 100).optional().describe('Users to include, with some of their friends'),
    limit: limit(500, 5000),
  }),
  response: Neighbourhood,
  statuses: { 200: 'Users and the edges between them' },
  refusals: ['unknown_user'],
});
