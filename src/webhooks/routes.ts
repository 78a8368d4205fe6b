import { Refusal } from '../api/problems.js';
import * as api from '../api/webhooks.js';
import { noSuchCampaign } from '../campaigns/store/head.js';
import type { Settings } from '../config/settings.js';
import type { Database } from '../db/database.js';
import { once, recall } from '../db/idempotency.js';
import { newestFirst } from '../db/paging.js';
import { idIn, reading, route, type Route } from '../http/route.js';
import { queueWaiting } from './cursors.js';
import { findDeliveries, recordTest } from './deliveries.js';
import { testMessageOf } from './message.js';
import { Sender } from './sender.js';
import { signedHeaders } from './signature.js';
import {
  addWebhook,
  changeWebhook,
  findWebhook,
  lockWebhook,
  moveCursor,
  noSuchWebhook,
  replaceSecret,
  webhooksOf,
  withBacklog,
  withSecret,
} from './webhooks.js';

interface Needs {
  database: Database;
  settings: Pick<Settings, 'webhookAllow'>;
}

export function webhookRoutes({ database, settings }: Needs): Route[] {
  const { prisma } = database;
  const sender = new Sender(settings.webhookAllow);

  /** An early answer for the admin. What protects is that each connection is judged again. */
  async function checkUrl(url: string | undefined): Promise<void> {
    const message = url && (await sender.refusalOf(url));
    if (message) throw new Refusal('invalid_request', message, { errors: [{ path: 'url', message }] });
  }

  return [
    route(api.createWebhook, async ({ body, caller, idempotency }) => {
      await checkUrl(body.url);
      const campaignId = typeof body.campaignId === 'string' ? idIn(body.campaignId, noSuchCampaign) : null;
      const terms = { url: body.url, campaignId, types: [...new Set(body.types)], createdBy: caller.name };
      return once(database, idempotency(body), async (tx) => ({
        status: 201,
        body: await withSecret(tx, await addWebhook(tx, terms)),
      }));
    }),

    reading(api.listWebhooks, async ({ query }) => {
      const { items, next } = await newestFirst(
        query,
        (page) => prisma.webhook.findMany(page),
        (row) => row,
      );
      return { items: await webhooksOf(prisma, items), next };
    }),

    reading(api.getWebhook, async ({ params }) => withBacklog(prisma, await findWebhook(prisma, params.id))),

    route(api.updateWebhook, async ({ params, body, idempotency }) => {
      await checkUrl(body.url);
      const reply = await once(database, idempotency(body), async (tx) => ({
        status: 200,
        body: await withBacklog(tx, await changeWebhook(tx, params.id, body)),
      }));
      await queueWaiting(database);
      return reply;
    }),

    route(api.deleteWebhook, async ({ params: { id } }) => {
      if ((await prisma.webhook.deleteMany({ where: { id } })).count === 0) throw noSuchWebhook(id);
      return { status: 204, body: undefined };
    }),

    reading(api.listWebhookDeliveries, async ({ params, query }) =>
      findDeliveries(database, (await findWebhook(prisma, params.id)).id, query),
    ),

    route(api.testWebhook, async ({ params: { id }, idempotency, signal }) => {
      const earlier = await recall<api.WebhookDelivery>(prisma, idempotency(null));
      if (earlier) return earlier;
      const [webhook, message] = [await findWebhook(prisma, id), testMessageOf(id)];
      const attempt = await sender.post(webhook.url, signedHeaders(message, webhook), message.body, signal);
      return once(database, idempotency(null), async (tx) => {
        await lockWebhook(tx, id);
        return { status: 200, body: await recordTest(tx, id, attempt) };
      });
    }),

    route(api.replayWebhook, async ({ params, body, idempotency }) => {
      const campaignId = body.campaignId === undefined ? undefined : idIn(body.campaignId, noSuchCampaign);
      const reply = await once(database, idempotency(body), async (tx) => ({
        status: 202,
        body: await withBacklog(tx, await moveCursor(tx, params.id, { ...body, campaignId })),
      }));
      await queueWaiting(database);
      return reply;
    }),

    route(api.rotateWebhookSecret, ({ params, body, idempotency }) =>
      once(database, idempotency(body), async (tx) => ({
        status: 200,
        body: await withSecret(tx, await replaceSecret(tx, params.id, body.overlapSeconds)),
      })),
    ),
  ];
}
