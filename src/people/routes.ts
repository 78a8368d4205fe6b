import * as api from '../api/erasures.js';
import type { Database } from '../db/database.js';
import { once, onceIn } from '../db/idempotency.js';
import { newestFirst } from '../db/paging.js';
import { reading, route, type Route } from '../http/route.js';
import { deleteCampaign, deletionOf } from './deletion.js';
import { erasureIdFor, erasureOf, findErasure, readLedger, repeatErasures, requestErasure } from './erasures.js';
import { exclusionRoutes, type ExclusionNeeds } from './exclusion-routes.js';

export function peopleRoutes(needs: ExclusionNeeds): Route[] {
  return [...exclusionRoutes(needs), ...erasureRoutes(needs.database)];
}

function erasureRoutes(database: Database): Route[] {
  const { prisma } = database;
  return [
    route(api.createErasure, ({ body: { user }, caller, idempotency }) =>
      database.transaction(async (tx) => {
        const id = await erasureIdFor(tx, user);
        // The erasure's id stands for the request, since a hash of the body would confirm a guess at the person.
        return onceIn(tx, idempotency(id), async () => ({
          status: 202,
          body: await requestErasure(tx, id, user, caller.name),
        }));
      }),
    ),
    reading(api.listErasures, ({ query }) => newestFirst(query, (page) => prisma.erasure.findMany(page), erasureOf)),
    reading(api.getErasure, ({ params }) => findErasure(database, params.id)),
    reading(api.getErasureLedger, () => readLedger(database)),
    route(api.repeatErasures, ({ body, caller, idempotency }) =>
      once(database, idempotency(body), async (tx) => ({
        status: 202,
        body: { items: await repeatErasures(tx, body, caller.name) },
      })),
    ),
    route(api.deleteCampaign, async ({ params, caller }) => {
      await database.transaction((tx) => deleteCampaign(tx, params.id, caller.name));
      return { status: 204, body: undefined };
    }),
    reading(api.listDeletions, ({ query }) => newestFirst(query, (page) => prisma.deletion.findMany(page), deletionOf)),
  ];
}
