import { z } from 'zod';
import type { Campaign } from './campaigns.js';
import { completeGames, correct, exclude, invite, recordOutcome, type CommandResult } from './commands.js';
import { ById, limit, numberInText } from './common.js';
import type { CampaignEvent } from './events.js';
import type { Problem } from './problems.js';
import type { Recommendations } from './recommendations.js';

/** The WebSocket of a campaign. */
export const live = {
  path: '/v1/campaigns/:id/live',
  role: 'auditor',
  params: ById,
  query: z.strictObject({
    after: numberInText(z.int().min(0)).optional().describe('Send the events after this version; now unless given'),
    limit: limit(10, 100).describe('The length of the recommendation lists'),
  }),
} as const;

/** Each command on the socket is its REST endpoint: the same body, role, rules and idempotency keys. */
export const LIVE_COMMANDS = { invite, outcome: recordOutcome, correct, exclude, complete: completeGames };
export type LiveCommand = keyof typeof LIVE_COMMANDS;

export const MessageId = z.union([z.string().max(256), z.number()]);
export type MessageId = z.infer<typeof MessageId>;

export const AuthMessage = z.object({ type: z.literal('auth'), key: z.string() });

/** Answered with `pong`. Browsers hide the protocol's own pings, so this is how a page finds a dead connection. */
export const PingMessage = z.object({ type: z.literal('ping') });

export const CommandMessage = z.strictObject({
  id: MessageId,
  type: z.enum(Object.keys(LIVE_COMMANDS) as [LiveCommand]),
  body: z.unknown(),
  idempotencyKey: z.string().optional(),
});

export type ServerMessage =
  | { type: 'hello'; campaign: Campaign }
  | { type: 'pong' }
  | { type: 'event'; event: CampaignEvent }
  /** With the campaign as of that version, so that a subscriber need not ask for it. */
  | ({ type: 'recommendations'; campaign: Campaign } & Recommendations)
  | ({ type: 'result'; id: MessageId } & CommandResult)
  /** The id is null when the problem belongs to no command. */
  | { type: 'error'; id: MessageId | null; problem: Problem };

/**
 * Why the server closed a socket. A refusal closes with 4000 plus its HTTP status. Refusals are final, except 4429 and
 * 4503. After any other code, connect again with `after` set to the last version seen.
 */
export const CLOSE_CODES = { shuttingDown: 1001, frameTooLarge: 1009, tooSlow: 1013, refusalBase: 4000 } as const;
