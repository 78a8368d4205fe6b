import { z } from 'zod';
import { ById, Name, page, Paging, Time } from './common.js';
import { endpoint, ROLES } from './endpoint.js';
import { CLOCK_ACTOR } from './events.js';

export const Key = z
  .object({ id: z.uuid(), name: z.string(), role: z.enum(ROLES), createdAt: Time, revokedAt: Time.nullable() })
  .meta({ id: 'Key' });
export type Key = z.infer<typeof Key>;

export const createKey = endpoint({
  id: 'createKey',
  method: 'post',
  path: '/v1/keys',
  tag: 'Keys',
  role: 'admin',
  summary: 'Make a key',
  body: z.strictObject({
    name: Name.refine((name) => name !== CLOCK_ACTOR, 'is taken: it stands for the clock in the history').describe(
      'Stands as the actor of its events',
    ),
    role: z.enum(ROLES),
  }),
  response: Key.extend({ key: z.string().describe('The secret. It is shown only now.') }),
  statuses: { 201: 'Made' },
});

export const listKeys = endpoint({
  id: 'listKeys',
  method: 'get',
  path: '/v1/keys',
  tag: 'Keys',
  role: 'admin',
  summary: 'List the keys, newest first',
  query: z.strictObject(Paging),
  response: page(Key),
  statuses: { 200: 'A page of keys, without their secrets' },
});

export const getOwnKey = endpoint({
  id: 'getOwnKey',
  method: 'get',
  path: '/v1/me',
  tag: 'Keys',
  role: 'auditor',
  summary: 'The name and role of the key in use',
  response: Key,
  statuses: { 200: 'The key, without its secret' },
});

export const revokeKey = endpoint({
  id: 'revokeKey',
  method: 'delete',
  path: '/v1/keys/:id',
  tag: 'Keys',
  role: 'admin',
  summary: 'Revoke a key, and close its sockets',
  params: ById,
  statuses: { 204: 'Revoked' },
});
