import { setTimeout as sleep } from 'node:timers/promises';

/** How long one piece of work keeps the event loop before it lets other requests through. */
const TURN_MS = 2;
/**
 * It then stands back for other commands for at most this many times as long. They may come without end, or be waiting
 * for its own connection.
 */
const PAUSE_FACTOR = 3;
/** A round may have waited for something, which is no work to make up for. */
const LONGEST_PAUSE_MS = 20;

/** How many commands this thread is carrying out, and how many long loops are standing back for them. */
let commands = 0;
let pausing = 0;

/** Counts `work` as a command, for which long loops pause. */
export async function asCommand<T>(work: () => Promise<T>): Promise<T> {
  commands++;
  try {
    return await work();
  } finally {
    commands--;
  }
}

/**
 * For a long loop on the main thread: await the result once a round. A command needs about ten turns of the event loop,
 * so the loop of one command stands back while another is under way.
 */
export function pacer(): () => Promise<void> | undefined {
  let since = performance.now();
  return () => {
    const worked = performance.now() - since;
    if (worked < TURN_MS) return undefined;
    return standBack(Math.min(PAUSE_FACTOR * worked, LONGEST_PAUSE_MS)).then(() => void (since = performance.now()));
  };
}

async function standBack(mostMs: number): Promise<void> {
  const end = performance.now() + mostMs;
  pausing++;
  await new Promise(setImmediate);
  while (commands > pausing && performance.now() < end) await sleep(1);
  pausing--;
}
