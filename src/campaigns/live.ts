// One subscriber's conversation on a campaign's WebSocket.
import type { Caller, Gate } from '../access/gate.js';
import type { Campaign } from '../api/campaigns.js';
import { AuthMessage, CommandMessage, MessageId, PingMessage } from '../api/live.js';
import { Refusal } from '../api/problems.js';
import type { Connection } from '../server/connection.js';
import type { Core } from '../server/core.js';
import { idempotencyOf } from '../server/idempotency.js';
import { parseJson, validate } from '../server/validate.js';
import { COMMANDS } from './commands.js';
import { commandReply } from './executor.js';
import type { FeedAdvice } from './feed.js';

export interface LiveRequest {
  caller: Caller;
  campaign: Campaign;
  after: number;
  /** The length of the recommendation lists. */
  limit: number;
}

export function serveLive(core: Core, gate: Gate, connection: Connection, request: LiveRequest): void {
  void connection.send({ type: 'hello', campaign: request.campaign });
  follow(core, connection, request);
  connection.onMessage = (data) => answer(core, gate, connection, request, data);
}

/** Pulls from the campaign's feed at the pace that the socket takes: first all events, then the advice for them. */
function follow({ feeds }: Core, connection: Connection, { campaign, after, limit }: LiveRequest): void {
  const { signal } = connection;
  const feed = feeds.join(campaign.id, signal);
  let seen = after;
  let advisedAt = campaign.version - 1;
  let told: FeedAdvice | undefined;
  let isPulling = false;

  const isDue = (advice?: FeedAdvice): advice is FeedAdvice =>
    advice !== undefined &&
    advice !== told &&
    advice.version > advisedAt &&
    advice.version <= seen &&
    advice.limit >= limit;

  async function pull(): Promise<void> {
    if (isPulling) return;
    isPulling = true;
    try {
      while (!signal.aborted) {
        const { advice } = feed;
        if (seen < feed.version) {
          const messages = await feed.messagesAfter(seen);
          if (messages.length === 0) return;
          for (const message of messages) await connection.send(message);
          seen += messages.length;
        } else if (isDue(advice)) {
          const { version, outcome } = advice;
          told = advice;
          if (!(outcome instanceof Refusal)) advisedAt = version;
          if (outcome instanceof Refusal) await connection.sendError(null, outcome);
          else await connection.send({ type: 'recommendations', ...outcome, items: outcome.items.slice(0, limit) });
        } else return;
      }
    } catch (error) {
      feeds.report(error);
    } finally {
      isPulling = false;
    }
  }

  signal.addEventListener(
    'abort',
    feed.listen(() => void pull()),
  );
  feed.wantRecommendations(limit);
  feed.reach(campaign.version);
}

async function answer(
  { executor }: Core,
  gate: Gate,
  connection: Connection,
  request: LiveRequest,
  data: Buffer,
): Promise<void> {
  let id: MessageId | null = null;
  try {
    const json = parseJson(data);
    if (PingMessage.safeParse(json).success) return await connection.send({ type: 'pong' });
    // A client that sent the header too has signed in already.
    if (AuthMessage.safeParse(json).success) return;
    id = MessageId.safeParse((json as { id?: unknown } | null)?.id).data ?? null;
    const message = validate(CommandMessage, json, 'The message');
    const { endpoint, commandOf } = COMMANDS[message.type];
    const caller = await gate.admit(`Bearer ${request.caller.secret}`, endpoint.role);
    const body = validate(endpoint.body, message.body, 'The body');
    const params = { id: request.campaign.id };
    const idempotency = idempotencyOf(caller.id, message.idempotencyKey, [endpoint.id, params, body]);
    const reply = await executor.execute(params.id, { caller, idempotency }, commandOf(body as never), commandReply);
    await connection.send({ type: 'result', id: message.id, ...reply.body });
  } catch (error) {
    await connection.sendError(id, error);
  }
}
