import type { Erasure } from '../api/erasures.js';
import { pause } from './backoff.js';
import type { Client } from './client.js';

const POLL_MS = 200;

/** The erasures, once each is done or has failed. Those of a ledger are many, and need not end together. */
export async function awaitErasures(khop: Client, asked: Erasure[]): Promise<Erasure[]> {
  const latest = new Map(asked.map((erasure) => [erasure.id, erasure]));
  for (const id of latest.keys()) {
    while (latest.get(id)?.status === 'pending') {
      await pause(POLL_MS);
      const erasure = await khop.getErasure({ id });
      latest.set(id, erasure);
      if (erasure.status === 'pending' || latest.size === 1) continue;
      for await (const other of khop.all('listErasures', {})) if (latest.has(other.id)) latest.set(other.id, other);
    }
  }
  return [...latest.values()];
}
