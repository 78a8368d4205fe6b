import type { Database } from '../db/database.js';
import { SILENCE_SECONDS } from '../db/queue.js';
import { renewLease, type Lease } from './cursors.js';

const RENEW_MS = 3000;
/** A sender that has not reached the database for this long gives up, a little before another may take over. */
const UNHEARD_MS = 1000 * SILENCE_SECONDS - 2000;

export interface KeptLease {
  signal: AbortSignal;
  stop: () => void;
}

/**
 * Renews a lease until `stop`. The signal aborts then, and in any case before another sender can have the lease, so
 * that two never send at once.
 * @param askedAt When the lease was asked for, by `performance.now()`.
 */
export function keepLease(database: Database, lease: Lease, askedAt: number): KeptLease {
  const lost = new AbortController();
  const lose = () => lost.abort();
  let deadline: NodeJS.Timeout | undefined;
  function heardAt(time: number): void {
    clearTimeout(deadline);
    if (!lost.signal.aborted) deadline = setTimeout(lose, time + UNHEARD_MS - performance.now());
  }
  heardAt(askedAt);

  const renewing = setInterval(() => {
    const time = performance.now();
    renewLease(database, lease).then(
      (isOurs) => (isOurs ? heardAt(time) : lose()),
      () => {},
    );
  }, RENEW_MS);

  return {
    signal: lost.signal,
    stop: (): void => {
      lose();
      clearInterval(renewing);
      clearTimeout(deadline);
    },
  };
}
