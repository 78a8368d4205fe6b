import { setTimeout as sleep } from 'node:timers/promises';

/** How long one piece of work keeps the event loop before it lets other requests through. */
const TURN_MS = 2;
/** A round may also have waited for something, which is no work to make up for. */
const LONGEST_PAUSE_MS = 10;

/** How many commands this thread is carrying out. */
let commands = 0;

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
 * so while another is under way the loop pauses for as long as it has just worked.
 */
export function pacer(): () => Promise<void> | undefined {
  let since = performance.now();
  return () => {
    const worked = performance.now() - since;
    if (worked < TURN_MS) return undefined;
    const pause = commands > 1 ? sleep(Math.min(worked, LONGEST_PAUSE_MS)) : new Promise(setImmediate);
    return pause.then(() => void (since = performance.now()));
  };
}
