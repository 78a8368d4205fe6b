// When to try again.
const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 3_600_000;
const LONGEST_ASKED_WAIT_MS = 24 * 3_600_000;

/** A webhook is stopped after three days of nothing but failures, provided that it was really tried in them. */
export function isHopeless(failingMs: number, failures: number): boolean {
  return failingMs > 3 * 24 * 3_600_000 && failures >= 10;
}

/** The wait after this many failures in a row. It doubles, and varies by a fifth so that retries spread out. */
export function backoffMs(failures: number, random = Math.random()): number {
  return Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** (failures - 1)) * (0.8 + 0.4 * random);
}

/** The wait that a Retry-After header asks for, in seconds or as a date; 0 if it asks for none. */
export function askedWaitMs(retryAfter: string | undefined, now: Date): number {
  const text = retryAfter?.trim() ?? '';
  const date = /^[A-Za-z]{3}/.test(text) ? Date.parse(text.replace(/( GMT)?$/, ' GMT')) : NaN;
  const ms = /^\d+$/.test(text) ? 1000 * Number(text) : date - now.getTime();
  return ms > 0 ? Math.min(ms, LONGEST_ASKED_WAIT_MS) : 0;
}
