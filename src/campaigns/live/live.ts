// One subscriber's conversation on a campaign's WebSocket.
import type { Campaign } from '../../api/campaigns.js';
import { LIVE_COMMANDS, type MessageId } from '../../api/live.js';
import { Refusal } from '../../api/problems.js';
import type { Database } from '../../db/database.js';
import { idempotencyOf } from '../../db/idempotency.js';
import { checkMessage } from '../../http/check.js';
import type { Connection } from '../../http/connection.js';
import type { Caller, Gate } from '../../http/gate.js';
import { COMMANDS } from '../commands.js';
import { commandReply } from '../executor.js';
import type { Executor } from '../executor.js';
import type { LatestRecommendations } from './feed.js';
import type { Feeds } from './feeds.js';

interface Needs {
  database: Database;
  feeds: Feeds;
  executor: Executor;
}

export interface LiveRequest {
  caller: Caller;
  campaign: Campaign;
  after: number;
  /** The length of the recommendation lists. */
  limit: number;
}

export function serveLive(needs: Needs, gate: Gate, connection: Connection, request: LiveRequest): void {
  void connection.send({ type: 'hello', campaign: request.campaign });
  follow(needs, connection, request);
  connection.onMessage = (data) => answer(needs, gate, connection, request, data);
}

/** Pulls from the campaign's feed at the pace that the socket takes: first all events, then the recommendations. */
function follow({ feeds }: Needs, connection: Connection, { campaign, after, limit }: LiveRequest): void {
  const { signal } = connection;
  const feed = feeds.join(campaign.id, signal);
  // The feed may not have heard yet of an erasure that this subscriber knows to be done.
  if (after < campaign.version) feed.forgetEvents();
  let seen = after;
  let recommendedAt = campaign.version - 1;
  let told: LatestRecommendations | undefined;
  let isPulling = false;

  const isDue = (latest?: LatestRecommendations): latest is LatestRecommendations =>
    latest !== undefined &&
    latest !== told &&
    (latest.version > recommendedAt || (told !== undefined && latest.barsRevision !== told.barsRevision)) &&
    latest.version <= seen &&
    latest.limit >= limit;

  async function pull(): Promise<void> {
    if (isPulling) return;
    isPulling = true;
    try {
      while (!signal.aborted) {
        const { latest } = feed;
        if (feed.isDeleted) return connection.refuse(new Refusal('not_found', 'The campaign has been deleted.'));
        if (seen < feed.version) {
          const messages = await feed.messagesAfter(seen);
          if (messages.length === 0) return;
          for (const message of messages) await connection.send(message);
          seen += messages.length;
        } else if (isDue(latest)) {
          const { version, outcome } = latest;
          told = latest;
          if (!(outcome instanceof Refusal)) recommendedAt = version;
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
  { database, executor }: Needs,
  gate: Gate,
  connection: Connection,
  request: LiveRequest,
  data: Buffer,
): Promise<void> {
  let id: MessageId | null = null;
  try {
    const message = await checkMessage(data);
    if (message.type === 'ping') return await connection.send({ type: 'pong' });
    // A client that sent the header too has signed in already.
    if (!('id' in message)) return;
    id = message.id;
    if (message.type === 'malformed') throw Refusal.from(message.problem);
    const endpoint = LIVE_COMMANDS[message.type];
    const caller = await gate.admit(`Bearer ${request.caller.secret}`, endpoint.role);
    const { body, problem } = message;
    if (problem) throw Refusal.from(problem);
    const params = { id: request.campaign.id };
    const idempotency = idempotencyOf(caller.id, message.idempotencyKey, [endpoint.id, params, body]);
    const command = await COMMANDS[message.type](body as never, params.id, database);
    const reply = await executor.execute(params.id, { caller, idempotency }, command, commandReply);
    await connection.send({ type: 'result', id: message.id, ...reply.body });
  } catch (error) {
    await connection.sendError(id, error);
  }
}
