/** How long one piece of work keeps the event loop before it lets other requests through. */
const TURN_MS = 4;

/** For a long loop on the main thread: await the result once a round. */
export function pacer(): () => Promise<void> | undefined {
  let turnEnds = performance.now() + TURN_MS;
  return () => {
    if (performance.now() < turnEnds) return undefined;
    return new Promise(setImmediate).then(() => void (turnEnds = performance.now() + TURN_MS));
  };
}
