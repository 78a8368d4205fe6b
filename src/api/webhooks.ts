import { z } from 'zod';
import { BooleanInText, ById, page, Paging, Time, Version } from './common.js';
import { endpoint } from './endpoint.js';
import { EventType, type CampaignEvent } from './events.js';

/** The `type` of the message that a test sends. */
export const TEST_TYPE = 'webhook_test';

/** What a receiver is sent: a whole event, the summary of a large one, or a test. */
export type WebhookMessage =
  | { type: EventType; timestamp: string; data: { campaignId: string; event: CampaignEvent; link?: undefined } }
  | { type: EventType; timestamp: string; data: { campaignId: string } & EventSummary }
  | { type: typeof TEST_TYPE; timestamp: string; data: { webhookId: string } };

export interface EventSummary {
  /** Without the largest fields of its `data`. */
  event: Omit<CampaignEvent, 'data'> & { data: Record<string, unknown> };
  /** The fields that were left out, each with its number of items if it is a list. */
  omitted: Record<string, number | null>;
  /** The path that answers with the whole event, as the only one of its `items`. */
  link: string;
}

export const Webhook = z
  .object({
    id: z.uuid(),
    url: z.string(),
    campaignId: z.uuid().nullable().describe('Null for all campaigns'),
    types: z.array(EventType).nullable().describe('Null for all types'),
    status: z
      .enum(['active', 'paused', 'gone', 'failed'])
      .describe('`gone` after a 410, `failed` after three days without a success. Events wait until it is active.'),
    isFailing: z.boolean().describe('Whether some event waits after a failure'),
    failingSince: Time.nullable().describe('The first failure since the last success'),
    waiting: z.int().describe('Events that are still to be delivered'),
    previousSecretUntil: Time.nullable().describe('Until then, messages are also signed with the secret before'),
    createdAt: Time,
    createdBy: z.string(),
  })
  .meta({ id: 'Webhook' });
export type Webhook = z.infer<typeof Webhook>;

/** How a webhook stands, in a word. */
export const standingOf = ({ status, isFailing }: Webhook) => (status === 'active' && isFailing ? 'failing' : status);

/** How a webhook stands, in a sentence. */
export const STANDINGS: Record<ReturnType<typeof standingOf>, string> = {
  active: 'Active.',
  failing: 'Failing. khop keeps trying, and the events wait.',
  paused: 'Paused. The events wait until it is resumed.',
  gone: 'Stopped, as the receiver answered 410 Gone. The events wait until it is resumed.',
  failed: 'Stopped after three days of failures. The events wait until it is resumed.',
};

export const WebhookBacklog = z.object({
  campaignId: z.uuid(),
  name: z.string(),
  version: z.int().describe('The next event to be delivered'),
  waiting: z.int(),
  failures: z.int().describe('Failed attempts at that event'),
  nextAttemptAt: Time.nullable().describe('Null unless it waits after a failure'),
});
export type WebhookBacklog = z.infer<typeof WebhookBacklog>;

export const WebhookDelivery = z
  .object({
    id: z.uuid(),
    at: Time,
    campaignId: z.uuid().nullable().describe('Null, like the version, for a test'),
    version: z.int().nullable(),
    type: z.string(),
    attempt: z.int().describe('1 for the first attempt at this event'),
    ok: z.boolean(),
    status: z.int().nullable().describe("The receiver's HTTP status; null if it gave none"),
    error: z.string().nullable(),
    milliseconds: z.int(),
  })
  .meta({ id: 'WebhookDelivery' });
export type WebhookDelivery = z.infer<typeof WebhookDelivery>;

export const describeDelivery = ({ status, error }: WebhookDelivery) => error ?? `Delivered (${status}).`;

const WithBacklog = Webhook.extend({
  backlog: z.array(WebhookBacklog).describe('The campaigns with events waiting: up to 100, the failing first'),
});
const WithSecret = Webhook.extend({ secret: z.string().describe('Signs the messages. It is shown only now.') });

const Url = z
  .string()
  .max(2000)
  .refine(
    (url) => /^https?:\/\/[^\s\p{Cc}\p{Cs}]+$/iu.test(url) && URL.canParse(url),
    'must be a URL like https://example.com/khop',
  );
const Types = z.array(EventType).min(1).max(100).nullish().describe('The types of event to send; all if null');

const webhooks = { tag: 'Webhooks', role: 'admin' } as const;
const one = { ...webhooks, params: ById } as const;

export const createWebhook = endpoint({
  ...webhooks,
  id: 'createWebhook',
  method: 'post',
  path: '/v1/webhooks',
  summary: 'Send events to a URL from now on',
  description:
    'Each is posted as `{type, timestamp, data: {campaignId, event}}` and signed by the Standard Webhooks ' +
    'specification, at least once and in order for each campaign. A private or loopback address is refused unless ' +
    'KHOP_WEBHOOK_ALLOW lists it.',
  body: z.strictObject({
    url: Url,
    campaignId: z.string().max(256).nullish().describe('All campaigns, later ones too, unless given'),
    types: Types,
  }),
  response: WithSecret,
  statuses: { 201: 'Made' },
  refusals: ['not_found'],
});

export const listWebhooks = endpoint({
  ...webhooks,
  id: 'listWebhooks',
  method: 'get',
  path: '/v1/webhooks',
  summary: 'List the webhooks, newest first',
  query: z.strictObject(Paging),
  response: page(Webhook),
  statuses: { 200: 'A page of webhooks, without their secrets' },
});

export const getWebhook = endpoint({
  ...one,
  id: 'getWebhook',
  method: 'get',
  path: '/v1/webhooks/:id',
  summary: 'Read a webhook, and what waits for it',
  response: WithBacklog,
  statuses: { 200: 'The webhook' },
});

export const updateWebhook = endpoint({
  ...one,
  id: 'updateWebhook',
  method: 'patch',
  path: '/v1/webhooks/:id',
  summary: 'Pause or resume a webhook, or change its URL or types',
  description: 'It goes on where it stopped. `active`, or a new URL, also ends every wait for a retry.',
  body: z.strictObject({ url: Url.optional(), types: Types, status: z.enum(['active', 'paused']).optional() }),
  response: WithBacklog,
  statuses: { 200: 'The webhook' },
});

export const deleteWebhook = endpoint({
  ...one,
  id: 'deleteWebhook',
  method: 'delete',
  path: '/v1/webhooks/:id',
  summary: 'Delete a webhook, with its deliveries',
  statuses: { 204: 'Deleted' },
});

export const listWebhookDeliveries = endpoint({
  ...one,
  id: 'listWebhookDeliveries',
  method: 'get',
  path: '/v1/webhooks/:id/deliveries',
  summary: 'List the attempts of the last 14 days, newest first',
  query: z.strictObject({
    ...Paging,
    ok: BooleanInText.optional().describe('Only those that succeeded, or only those that failed'),
    campaignId: z.guid().optional(),
  }),
  response: page(WebhookDelivery),
  statuses: { 200: 'A page of deliveries' },
});

export const testWebhook = endpoint({
  ...one,
  id: 'testWebhook',
  method: 'post',
  path: '/v1/webhooks/:id/test',
  summary: 'Send a test message, and wait for the answer',
  description: `Its type is \`${TEST_TYPE}\`. It is tried once, whatever the webhook's status, and changes nothing.`,
  response: WebhookDelivery,
  statuses: { 200: 'What came of it' },
});

export const replayWebhook = endpoint({
  ...one,
  id: 'replayWebhook',
  method: 'post',
  path: '/v1/webhooks/:id/replay',
  summary: "Send a campaign's events again, from a version on",
  body: z.strictObject({
    campaignId: z.string().max(256).optional().describe('Needed if the webhook follows all campaigns'),
    from: Version.describe('The first event to send. It may be older than the webhook.'),
    skip: z.boolean().default(false).describe('Pass over the events before it that are still waiting'),
  }),
  response: WithBacklog,
  statuses: { 202: 'Queued' },
});

export const rotateWebhookSecret = endpoint({
  ...one,
  id: 'rotateWebhookSecret',
  method: 'post',
  path: '/v1/webhooks/:id/secret',
  summary: 'Replace the secret',
  body: z.strictObject({
    overlapSeconds: z
      .int()
      .min(0)
      .max(30 * 86_400)
      .default(86_400)
      .describe('For this long, messages are signed with the old secret too'),
  }),
  response: WithSecret,
  statuses: { 200: 'Replaced' },
});
