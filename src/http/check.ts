// Parses and validates JSON from outside: at once if it is small, and otherwise on a thread.
import { Piscina } from 'piscina';
import type { z } from 'zod';
import { readMessage, type ClientMessage } from '../api/live-message.js';
import { keepText } from '../api/long-lists.js';
import { Refusal } from '../api/problems.js';
import { parseJson, validate } from '../api/validate.js';
import type { Checked, CheckTask } from './check-worker.js';

/** About 2,000 edges, which take a few milliseconds. */
const SMALL_BYTES = 100_000;

let threads: Piscina<CheckTask, Checked> | undefined;

export async function checkBody(operation: string, schema: z.ZodType, bytes: Uint8Array): Promise<unknown> {
  if (bytes.length < SMALL_BYTES) return validate(schema, parseJson(bytes), 'The body');
  return await onThread({ bytes, operation });
}

export async function checkMessage(bytes: Uint8Array): Promise<ClientMessage> {
  return bytes.length < SMALL_BYTES ? readMessage(bytes) : ((await onThread({ bytes })) as ClientMessage);
}

async function onThread(task: CheckTask): Promise<unknown> {
  // An idle thread keeps no process alive, and ends after a while.
  threads ??= new Piscina({
    filename: new URL('../../dist/http/check-worker.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: 2,
    idleTimeout: 60_000,
    execArgv: [],
    atomics: 'disabled',
  });
  const checked = await threads.run(task);
  if ('problem' in checked) throw Refusal.from(checked.problem);
  for (const [list, pieces] of checked.lists) {
    for (const piece of pieces) {
      list.push(...(JSON.parse(piece) as unknown[]));
      await new Promise(setImmediate);
    }
    keepText(list, pieces);
  }
  return checked.value;
}
