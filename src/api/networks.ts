import { z } from 'zod';
import { AttributeSummary, AttributeValue, OfferedAttribute } from './attributes.js';
import {
  ById,
  Name,
  page,
  Paging,
  Probability,
  repeatable,
  Seed,
  Time,
  UserId,
  UserIdText,
  Warning,
} from './common.js';
import { endpoint } from './endpoint.js';
import { ImportOptions, Understood } from './reading.js';

const Share = z.enum(['all', 'some', 'none']);

export const Given = z
  .object({ acceptance: Share, probability: Share })
  .describe(
    'How many of the users and of the edges came with a value or a chosen default. The others have 0.5, a guess.',
  )
  .meta({ id: 'Given' });
export type Given = z.infer<typeof Given>;

export const Network = z
  .object({
    id: z.uuid(),
    name: z.string(),
    userCount: z.int(),
    edgeCount: z.int(),
    given: Given,
    attributes: z.array(AttributeSummary),
    warnings: z.array(Warning),
    createdAt: Time,
  })
  .meta({ id: 'Network' });
export type Network = z.infer<typeof Network>;

export const NetworkUser = z
  .object({
    id: z.string(),
    label: z.string().nullable(),
    acceptance: z.number(),
    degree: z.int(),
    attributes: z
      .record(z.string(), AttributeValue)
      .optional()
      .describe('Without the missing ones. Absent if the network has none.'),
  })
  .meta({ id: 'NetworkUser' });
export type NetworkUser = z.infer<typeof NetworkUser>;

export const NetworkBody = z.strictObject({
  name: Name,
  users: z
    .array(
      z.strictObject({
        id: UserId,
        acceptance: Probability.optional(),
        label: z.string().max(1024).optional(),
        attributes: z.record(Name, AttributeValue.nullable()).optional(),
      }),
    )
    .optional(),
  edges: z.array(z.strictObject({ source: UserId, target: UserId, probability: Probability.optional() })),
  defaultAcceptance: Probability.optional(),
  defaultProbability: Probability.optional(),
});

export const NetworkPreview = z
  .object({
    name: z.string(),
    userCount: z.int(),
    edgeCount: z.int(),
    warnings: z.array(Warning),
    understood: z.array(Understood).describe('One entry for each file'),
    attributes: z.array(AttributeSummary).describe('Those that would be stored'),
    offeredAttributes: z.array(OfferedAttribute),
    firstUsers: z.array(NetworkUser),
    firstEdges: z.array(z.object({ source: z.string(), target: z.string(), probability: z.number() })),
  })
  .meta({ id: 'NetworkPreview' });
export type NetworkPreview = z.infer<typeof NetworkPreview>;

const upload = {
  files: {
    edges: { required: true, description: 'The network, in any supported format' },
    users: { required: false, description: 'A table of users with their acceptances, labels and attributes' },
  },
  fields: ImportOptions.extend({ name: Name.optional().describe("The file's name unless given") }),
} as const;

export const createNetwork = endpoint({
  id: 'createNetwork',
  method: 'post',
  path: '/v1/networks',
  tag: 'Networks',
  role: 'admin',
  summary: 'Store a network, from JSON or from files',
  body: NetworkBody,
  upload,
  response: Network,
  statuses: { 201: 'Stored' },
  refusals: ['unreadable_file'],
});

export const previewNetwork = endpoint({
  id: 'previewNetwork',
  method: 'post',
  path: '/v1/networks/preview',
  tag: 'Networks',
  role: 'admin',
  summary: 'Show how a network would be read, and store nothing',
  body: NetworkBody,
  upload,
  response: NetworkPreview,
  statuses: { 200: 'What was understood' },
  refusals: ['unreadable_file'],
});

export const createSampleNetwork = endpoint({
  id: 'createSampleNetwork',
  method: 'post',
  path: '/v1/networks/sample',
  tag: 'Networks',
  role: 'admin',
  summary: 'Generate a network to try khop on',
  body: z.strictObject({
    name: Name.default('Sample network'),
    userCount: z.int().min(10).max(1_000_000).default(300),
    seed: Seed.default(1),
  }),
  response: Network,
  statuses: { 201: 'Stored' },
});

export const listNetworks = endpoint({
  id: 'listNetworks',
  method: 'get',
  path: '/v1/networks',
  tag: 'Networks',
  role: 'auditor',
  summary: 'List the networks, newest first',
  query: z.strictObject(Paging),
  response: page(Network),
  statuses: { 200: 'A page of networks' },
});

export const getNetwork = endpoint({
  id: 'getNetwork',
  method: 'get',
  path: '/v1/networks/:id',
  tag: 'Networks',
  role: 'auditor',
  summary: 'Read a network',
  params: ById,
  response: Network,
  statuses: { 200: 'The network' },
});

export const listNetworkUsers = endpoint({
  id: 'listNetworkUsers',
  method: 'get',
  path: '/v1/networks/:id/users',
  tag: 'Networks',
  role: 'auditor',
  summary: "List or search a network's users",
  params: ById,
  query: z.strictObject({
    ...Paging,
    search: z.string().max(256).optional().describe('Part of an id or label, in any case. An exact id comes first.'),
    user: repeatable(UserIdText, 1000).optional().describe('Only these users'),
  }),
  response: page(NetworkUser),
  statuses: { 200: 'A page of users' },
});

export const getNetworkUser = endpoint({
  id: 'getNetworkUser',
  method: 'get',
  path: '/v1/networks/:id/users/:user',
  tag: 'Networks',
  role: 'auditor',
  summary: 'Read one user',
  params: ById.extend({ user: UserIdText }),
  response: NetworkUser,
  statuses: { 200: 'The user' },
});

export const exportNetwork = endpoint({
  id: 'exportNetwork',
  method: 'get',
  path: '/v1/networks/:id/export',
  tag: 'Networks',
  role: 'auditor',
  summary: 'Download the edges or the users as CSV',
  params: ById,
  query: z.strictObject({ table: z.enum(['edges', 'users']).default('edges') }),
  downloads: ['text/csv'],
  statuses: { 200: '`source,target,probability`, or `id,acceptance,label` and the attributes' },
});

export const deleteNetwork = endpoint({
  id: 'deleteNetwork',
  method: 'delete',
  path: '/v1/networks/:id',
  tag: 'Networks',
  role: 'admin',
  summary: 'Delete a network that no campaign uses, with its simulations',
  params: ById,
  statuses: { 204: 'Deleted' },
  refusals: ['network_in_use'],
});
