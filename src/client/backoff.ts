/** The wait before a try: it doubles up to a few seconds, and is jittered so that clients do not return all at once. */
export function backoffMs(failures: number): number {
  return Math.min(3000, 100 * 2 ** failures) * (0.5 + Math.random() / 2);
}

export function pause(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, signal?.aborted ? 0 : ms);
    signal?.addEventListener('abort', end);
  });
}
