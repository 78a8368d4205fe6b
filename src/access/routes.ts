import { createHmac, randomBytes } from 'node:crypto';
import * as api from '../api/keys.js';
import type { Database } from '../db/database.js';
import { once } from '../db/idempotency.js';
import { newestFirst } from '../db/paging.js';
import { reading, route, type Route } from '../http/route.js';
import { keyOf, newKeyRow, revoke, secretFrom } from './keys.js';

interface Needs {
  database: Database;
}

export function keyRoutes({ database }: Needs): Route[] {
  const { prisma } = database;
  return [
    route(api.createKey, async ({ body, caller, idempotency }) => {
      // A repeat must get the same secret, which must not be stored. So the stored reply holds a salt, from which only
      // the same caller's own secret derives it.
      const secretOf = (salt: string) => secretFrom(createHmac('sha256', caller.secret).update(salt).digest());
      const reply = await once(database, idempotency(body), async (tx) => {
        const salt = randomBytes(32).toString('hex');
        const row = await tx.key.create({ data: newKeyRow(body.name, body.role, secretOf(salt)) });
        return { status: 201, body: { ...keyOf(row), salt } };
      });
      const { salt, ...key } = reply.body;
      return { ...reply, body: { ...key, key: secretOf(salt) } };
    }),
    reading(api.listKeys, ({ query }) => newestFirst(query, (page) => prisma.key.findMany(page), keyOf)),
    reading(api.getOwnKey, async ({ caller: { id } }) => keyOf(await prisma.key.findUniqueOrThrow({ where: { id } }))),
    route(api.revokeKey, async ({ params }) => {
      await revoke(database, params.id);
      return { status: 204, body: undefined };
    }),
  ];
}
