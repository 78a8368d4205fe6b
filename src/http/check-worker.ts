// A thread that parses and validates large JSON from outside.
import type { Endpoint } from '../api/endpoint.js';
import * as endpoints from '../api/endpoints.js';
import { readMessage } from '../api/live-message.js';
import { mapLongLists, piecesOf } from '../api/long-lists.js';
import { Refusal, type Problem } from '../api/problems.js';
import { parseJson, validate } from '../api/validate.js';

/** The body of an operation, or without one a message on a socket. */
export interface CheckTask {
  bytes: Uint8Array;
  operation?: string;
}

/** The long lists in `value` are empty, and `lists` has each with the JSON of its pieces. */
export type Checked = { value: unknown; lists: [unknown[], string[]][] } | { problem: Problem };

export default function check({ bytes, operation }: CheckTask): Checked {
  try {
    const schema = operation && (endpoints as Record<string, Endpoint>)[operation].body;
    const whole = schema ? validate(schema, parseJson(bytes), 'The body') : readMessage(bytes);
    const lists: [unknown[], string[]][] = [];
    const value = mapLongLists(whole, (list) => {
      const emptied: unknown[] = [];
      lists.push([emptied, Array.from(piecesOf(list), (piece) => JSON.stringify(piece))]);
      return emptied;
    });
    return { value, lists };
  } catch (error) {
    if (error instanceof Refusal) return { problem: error.toProblem() };
    throw error;
  }
}
