// Delivers events in the background. A job takes leases and ends at once; the sending goes on beside the queue, and
// holds neither a place in it nor a connection to the database while it waits for a receiver.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { Counter } from 'prom-client';
import { z } from 'zod';
import { Refusal } from '../api/problems.js';
import { CAMPAIGN_CHANNEL } from '../campaigns/store/write.js';
import type { Metrics } from '../config/metrics.js';
import type { Settings } from '../config/settings.js';
import { isUnavailable, type Database } from '../db/database.js';
import type { Background } from '../db/queue.js';
import { passOver, queueWaiting, readCursor, returnLease, takeLeases, WEBHOOK_TASK, type Lease } from './cursors.js';
import { forgetOld, recordFailure, recordSuccess } from './deliveries.js';
import { keepLease, type KeptLease } from './lease.js';
import { readNextMessage } from './message.js';
import { Sender } from './sender.js';
import { signedHeaders } from './signature.js';

interface Needs {
  database: Database;
  settings: Pick<Settings, 'webhookAllow'>;
  metrics: Metrics;
  log: Logger;
}

/** After this many events, a campaign lets the others have their turn. */
const EVENTS_IN_A_TURN = 100;
/** A burst of commands is looked at once in this time. */
const WAKE_MS = 100;
/** How long requests under way get at shutdown. One that is cut short is sent again. */
const GRACE_MS = 3000;
/** How long a cursor rests after a fault of khop's own. */
const FAULT_PAUSE_SECONDS = 5;

export class Courier implements Background {
  readonly tasks = { [WEBHOOK_TASK]: (payload: unknown) => this.#start(payload) };
  readonly #running = new Set<Promise<void>>();
  readonly #changed = new Set<string>();
  readonly #kept = new Set<KeptLease>();
  readonly #stopListening: () => void;
  readonly #sender: Sender;
  readonly #attempts: Counter;
  #isWaking = false;
  #isClosing = false;

  constructor(private readonly needs: Needs) {
    this.#sender = new Sender(needs.settings.webhookAllow);
    // A payload without a version tells of a deletion, which leaves nothing to send.
    const onNotify = (payload: string) => payload.includes(':') && this.#wake(payload.split(':')[0]);
    this.#stopListening = needs.database.listen(CAMPAIGN_CHANNEL, onNotify, () => {});
    this.#attempts = new Counter({
      name: 'khop_webhook_attempts_total',
      help: 'Attempts of this instance to deliver an event to a webhook, by whether they succeeded',
      labelNames: ['ok'],
      registers: [needs.metrics.registry],
    });
  }

  readonly sweep = () => queueWaiting(this.needs.database);
  readonly tidy = () => forgetOld(this.needs.database);

  readonly close = async () => {
    this.#isClosing = true;
    this.#stopListening();
    const grace = setTimeout(() => this.#kept.forEach(({ stop }) => stop()), GRACE_MS);
    await Promise.all(this.#running);
    clearTimeout(grace);
    this.#sender.close();
  };

  /** A notification only saves the wait for the next sweep. */
  #wake(campaignId: string): void {
    this.#changed.add(campaignId);
    if (this.#isWaking) return;
    this.#isWaking = true;
    this.#beside(async () => {
      try {
        while (this.#changed.size > 0 && !this.#isClosing) {
          const campaignIds = [...this.#changed];
          this.#changed.clear();
          await queueWaiting(this.needs.database, campaignIds);
          await sleep(WAKE_MS);
        }
      } finally {
        this.#isWaking = false;
      }
    });
  }

  async #start(payload: unknown): Promise<void> {
    const { webhookId } = z.object({ webhookId: z.string() }).parse(payload);
    const askedAt = performance.now();
    for (const lease of await takeLeases(this.needs.database, webhookId))
      this.#beside(() => this.#takeTurn(lease, askedAt));
  }

  /** Runs work that only `close` waits for. What it leaves undone, the sweep finds. */
  #beside(work: () => Promise<void>): void {
    const { log } = this.needs;
    const running = work()
      .catch((error: unknown) => {
        if (error instanceof Refusal) log.warn({ reason: error.message }, 'an event cannot be sent from here');
        else if (!isUnavailable(error)) log.error({ err: error }, 'sending to a webhook failed');
      })
      .finally(() => this.#running.delete(running));
    this.#running.add(running);
  }

  async #takeTurn(lease: Lease, askedAt: number): Promise<void> {
    const { database } = this.needs;
    const kept = keepLease(database, lease, askedAt);
    this.#kept.add(kept);
    let pauseSeconds = 0;
    try {
      for (let sent = 0; sent < EVENTS_IN_A_TURN && !this.#isClosing; sent++)
        if (!(await this.#sendNext(lease, kept.signal))) break;
    } catch (error) {
      if (kept.signal.aborted) return;
      pauseSeconds = FAULT_PAUSE_SECONDS;
      throw error;
    } finally {
      kept.stop();
      this.#kept.delete(kept);
      await returnLease(database, lease, pauseSeconds);
      await queueWaiting(database);
    }
  }

  /** Whether to go on. The cursor is read anew for each event, so that a pause, a replay or a new secret holds at once. */
  async #sendNext(lease: Lease, signal: AbortSignal): Promise<boolean> {
    const { database, log } = this.needs;
    const cursor = await readCursor(database, lease);
    if (!cursor) return false;
    const message = await readNextMessage(database.prisma, cursor);
    if (!message) {
      await passOver(database, cursor);
      return false;
    }

    const attempt = await this.#sender.post(cursor.url, signedHeaders(message, cursor), message.body, signal);
    this.#attempts.inc({ ok: String(attempt.error === null) });
    if (attempt.error === null) {
      await recordSuccess(database, cursor, message, attempt);
      return true;
    }
    const status = await recordFailure(database, cursor, message, attempt);
    if (status) log.warn({ webhookId: cursor.webhookId, status, reason: attempt.error }, 'a webhook has stopped');
    return false;
  }
}
