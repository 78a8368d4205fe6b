// Erasing a person, and deleting a campaign.
import { z } from 'zod';
import { ById, page, Paging, Time, UserId } from './common.js';
import { endpoint } from './endpoint.js';
import { plural } from './words.js';

/** The id that takes the place of an erased person's. */
const STAND_IN = 'erased-[0-9a-f]{16}';
const WHOLE_STAND_IN = new RegExp(`^${STAND_IN}$`);

export const isStandIn = (id: string) => WHOLE_STAND_IN.test(id);

export function standInsIn(text: string): string[] {
  return [...new Set(text.match(new RegExp(STAND_IN, 'g')))];
}

export const Erasure = z
  .object({
    id: z.uuid(),
    status: z.enum(['pending', 'done', 'failed']),
    standIn: z.string().describe("The id that takes the place of the person's"),
    changed: z
      .object({ networks: z.int(), campaigns: z.int(), events: z.int() })
      .nullable()
      .describe('Once it is done: where the person was found. All are 0 if they were in no network or campaign.'),
    error: z.string().nullable(),
    createdAt: Time,
    createdBy: z.string(),
    doneAt: Time.nullable(),
  })
  .meta({ id: 'Erasure' });
export type Erasure = z.infer<typeof Erasure>;

const ofErasures = { tag: 'People', role: 'admin', path: '/v1/erasures' } as const;

export const createErasure = endpoint({
  ...ofErasures,
  id: 'createErasure',
  method: 'post',
  summary: 'Erase a person everywhere',
  description: 'It cannot be undone. Asking again for the same id runs the same erasure again.',
  body: z.strictObject({ user: UserId }),
  response: Erasure,
  statuses: { 202: 'Queued. Read the erasure until its status is `done`.' },
});

export const listErasures = endpoint({
  ...ofErasures,
  id: 'listErasures',
  method: 'get',
  summary: 'List the erasures, newest first',
  query: z.strictObject(Paging),
  response: page(Erasure),
  statuses: { 200: 'A page of erasures' },
});

export const getErasure = endpoint({
  ...ofErasures,
  id: 'getErasure',
  method: 'get',
  path: '/v1/erasures/:id',
  summary: 'Read an erasure',
  params: ById,
  response: Erasure,
  statuses: { 200: 'The erasure' },
});

export const ErasureLedger = z
  .strictObject({
    khopErasures: z.literal(1).describe('The layout of the ledger'),
    erasures: z.array(
      z.strictObject({
        id: z.uuid(),
        standIn: z.string().regex(WHOLE_STAND_IN),
        bucket: z.int32().min(0),
        salt: z.string().regex(/^[0-9a-f]{32}$/),
        fingerprint: z.string().regex(/^[0-9a-f]{64}$/),
        createdAt: Time,
      }),
    ),
  })
  .meta({ id: 'ErasureLedger', description: 'What it takes to recognise the erased ids. It does not hold them.' });
export type ErasureLedger = z.infer<typeof ErasureLedger>;

export const getErasureLedger = endpoint({
  ...ofErasures,
  id: 'getErasureLedger',
  method: 'get',
  path: '/v1/erasure-ledger',
  summary: 'Read the ledger of all erasures, to keep beside the backups',
  response: ErasureLedger,
  statuses: { 200: 'The ledger' },
});

export const repeatErasures = endpoint({
  ...ofErasures,
  id: 'repeatErasures',
  method: 'post',
  path: '/v1/erasure-ledger',
  summary: 'Repeat the erasures of a ledger, after an older backup was restored',
  body: ErasureLedger,
  response: z.object({ items: z.array(Erasure) }),
  statuses: { 202: 'Queued. They are carried out together.' },
});

export const Deletion = z
  .object({
    campaignId: z.uuid(),
    name: z.string(),
    version: z.int(),
    head: z.string().describe('The hash of its last event'),
    invitationsSent: z.int(),
    revenue: z.number(),
    deletedAt: Time,
    deletedBy: z.string(),
  })
  .meta({ id: 'Deletion', description: 'The note that a deleted campaign leaves' });
export type Deletion = z.infer<typeof Deletion>;

export const deleteCampaign = endpoint({
  id: 'deleteCampaign',
  method: 'delete',
  path: '/v1/campaigns/:id',
  tag: 'Campaigns',
  role: 'admin',
  summary: 'Delete a closed campaign with its log, simulations and webhooks, and leave a note',
  params: ById,
  statuses: { 204: 'Deleted' },
  refusals: ['campaign_not_closed', 'campaign_in_use'],
});

export const listDeletions = endpoint({
  id: 'listDeletions',
  method: 'get',
  path: '/v1/deletions',
  tag: 'Audit',
  role: 'auditor',
  summary: 'List the notes of deleted campaigns, newest first',
  query: z.strictObject(Paging),
  response: page(Deletion),
  statuses: { 200: 'A page of notes' },
});

/** What an erasure did, or where it stands. */
export function describeErasure({ status, changed, error }: Erasure): string {
  if (status === 'failed') return `Failed, and changed nothing. ${error}`;
  if (status === 'pending' || !changed) return 'Under way.';
  const { networks, campaigns, events } = changed;
  if (networks + campaigns === 0) return 'Found in no network or campaign. Later uploads will not bring them in.';
  return `Erased from ${plural(networks, 'network')}, ${plural(campaigns, 'campaign')} and ${plural(events, 'event')}.`;
}
