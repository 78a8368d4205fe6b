import { createHash, timingSafeEqual } from 'node:crypto';
import { MemoryStore, type Options } from 'express-rate-limit';
import { roleAllows, type Role } from '../api/endpoint.js';
import { Refusal } from '../api/problems.js';
import type { Database } from '../db/database.js';

export interface Caller {
  id: string;
  name: string;
  role: Role;
  secret: string;
}

/** Secrets are long and random, so a fast hash is enough. */
export function hashOfSecret(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}

/** Stands in on the routes that need no key. */
const ANYONE: Caller = { id: '', name: '', role: 'auditor', secret: '' };

/** The one check of key, role and rate, for REST and WebSocket alike. It asks the database each time. */
export class Gate {
  readonly #hits = new MemoryStore();

  /** @param rateLimit Requests a second for one key on this instance; 0 is off. */
  constructor(
    private readonly database: Database,
    private readonly rateLimit: number,
  ) {
    this.#hits.init({ windowMs: 1000 } as Options);
  }

  /** @param onKnown Told who it is, even if they are then refused. */
  async admit(
    authorization: string | undefined,
    needed: Role | 'anyone',
    onKnown?: (caller: Caller) => void,
  ): Promise<Caller> {
    if (needed === 'anyone') return ANYONE;
    const secret = /^Bearer +(\S+) *$/i.exec(authorization ?? '')?.[1];
    if (!secret) throw new Refusal('unauthorized', 'This needs a key. Send the header Authorization: Bearer KEY.');
    // Counted before the look-up, so that a flood on one key costs the database nothing.
    if (this.rateLimit > 0 && (await this.#hits.increment(hashOfSecret(secret))).totalHits > this.rateLimit)
      throw new Refusal(
        'rate_limited',
        `A key may send ${this.rateLimit} requests a second. Wait a second, or raise KHOP_RATE_LIMIT.`,
      );

    const caller = await this.identify(secret);
    onKnown?.(caller);
    if (!roleAllows(caller.role, needed))
      throw new Refusal(
        'forbidden',
        `This needs the role ${needed}, and this key is an ${caller.role}'s. Ask an admin for another.`,
      );
    return caller;
  }

  /** Refuses a key that does not work now. */
  async identify(secret: string): Promise<Caller> {
    const hash = hashOfSecret(secret);
    // The index is searched by the hash, so its timing tells nothing of any secret.
    const { rows } = await this.database.pool.query<Omit<Caller, 'secret'> & { hash: string }>(
      'SELECT id, name, role, hash FROM keys WHERE hash = $1 AND revoked_at IS NULL',
      [hash],
    );
    const key = rows.find((row) => timingSafeEqual(Buffer.from(row.hash), Buffer.from(hash)));
    if (!key) throw new Refusal('unauthorized', 'This key is unknown or has been revoked. Ask an admin for a new one.');
    return { id: key.id, name: key.name, role: key.role, secret };
  }

  close(): void {
    this.#hits.shutdown();
  }
}
