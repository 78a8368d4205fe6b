// Secrets and signatures, by the Standard Webhooks specification.
import { createHmac, randomBytes } from 'node:crypto';
import type { Webhook as WebhookRow } from '../db/generated/client.js';

const PREFIX = 'whsec_';

export interface Message {
  /** The same for every attempt and replay of one event. */
  id: string;
  body: string;
}

export type Secrets = Pick<WebhookRow, 'secret' | 'previousSecret' | 'previousSecretUntil'>;

export const newSecret = () => PREFIX + randomBytes(32).toString('base64');

/** The headers of one attempt. For a time after a rotation they hold two signatures, of which either will do. */
export function signedHeaders({ id, body }: Message, webhook: Secrets, now = new Date()): Record<string, string> {
  const { secret, previousSecret, previousSecretUntil } = webhook;
  const overlaps = previousSecret !== null && previousSecretUntil !== null && previousSecretUntil > now;
  const timestamp = String(Math.floor(now.getTime() / 1000));
  const signatures = (overlaps ? [secret, previousSecret] : [secret]).map((text) => {
    const key = Buffer.from(text.slice(PREFIX.length), 'base64');
    return `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`;
  });
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': signatures.join(' ') };
}
