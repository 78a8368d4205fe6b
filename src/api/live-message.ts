import { AuthMessage, CommandMessage, LIVE_COMMANDS, MessageId, PingMessage, type LiveCommand } from './live.js';
import { Refusal, type Problem } from './problems.js';
import { parseJson, validate } from './validate.js';

/** What a client's message turned out to be. A command's body is valid, unless it comes with a `problem`. */
export type ClientMessage =
  | { type: 'ping' | 'auth' }
  | { type: 'malformed'; id: MessageId | null; problem: Problem }
  | { type: LiveCommand; id: MessageId; idempotencyKey?: string; body?: unknown; problem?: Problem };

export function readMessage(bytes: Uint8Array): ClientMessage {
  let read:
    { type: 'malformed'; id: MessageId | null } | { type: LiveCommand; id: MessageId; idempotencyKey?: string } = {
    type: 'malformed',
    id: null,
  };
  try {
    const json = parseJson(bytes);
    if (PingMessage.safeParse(json).success) return { type: 'ping' };
    if (AuthMessage.safeParse(json).success) return { type: 'auth' };
    read.id = MessageId.safeParse((json as { id?: unknown } | null)?.id).data ?? null;
    const { body, ...command } = validate(CommandMessage, json, 'The message');
    read = command;
    return { ...command, body: validate(LIVE_COMMANDS[command.type].body, body, 'The body') };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { ...read, problem: error.toProblem() };
  }
}
