import { setTimeout as sleep } from 'node:timers/promises';

/** How long one piece of work keeps the event loop before it lets other requests through. */
const TURN_MS = 2;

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
 * so while another is under way the loop takes a pause that holds several.
 */
export function pacer(): () => Promise<void> | undefined {
  let turnEnds = performance.now() + TURN_MS;
  return () => {
    if (performance.now() < turnEnds) return undefined;
    const pause = commands > 1 ? sleep(TURN_MS) : new Promise(setImmediate);
    return pause.then(() => void (turnEnds = performance.now() + TURN_MS));
  };
}
