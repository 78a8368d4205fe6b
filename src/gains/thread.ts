import { Worker } from 'node:worker_threads';
import { Refusal } from '../api/problems.js';
import type { AskMessage, ThreadReply } from './protocol.js';

const ENTRY = new URL('../../dist/gains/worker.js', import.meta.url);

/** One gain thread. It answers one question at a time, and is of no more use once anything has gone wrong in it. */
export class GainThread {
  /** When it took the question that it is working on. */
  busySince: number | undefined;
  alive = true;

  readonly #worker: Worker;
  #waiting: { resolve(reply: ThreadReply): void; reject(error: Error): void } | undefined;

  constructor(readonly heavy: boolean) {
    this.#worker = new Worker(ENTRY, { workerData: { heavy }, execArgv: [] })
      .on('message', (reply: ThreadReply) => this.#waiting?.resolve(reply))
      .on('error', (error: Error) => void this.stop(error))
      .on('exit', (code) => void this.stop(new Error(`a gain thread ended with code ${code}`)));
  }

  /** The engine's loops cannot be interrupted, so the time limit ends the whole thread. */
  async ask(message: AskMessage, limitSeconds: number): Promise<ThreadReply> {
    this.busySince = performance.now();
    const timer = setTimeout(() => {
      const detail =
        `Computing the gains took longer than the limit of ${limitSeconds} s. ` +
        'Ask for fewer users, use a smaller k or the algorithm2 strategy, or raise KHOP_GAIN_SECONDS.';
      void this.stop(new Refusal('unavailable', detail));
    }, limitSeconds * 1000);
    try {
      return await new Promise((resolve, reject) => {
        this.#waiting = { resolve, reject };
        this.#worker.postMessage(message);
      });
    } finally {
      clearTimeout(timer);
      this.busySince = this.#waiting = undefined;
    }
  }

  forget(advisor: number): void {
    this.#worker.postMessage({ type: 'forget', advisor });
  }

  async stop(reason: Error = new Refusal('unavailable', 'This instance is shutting down. Try again.')): Promise<void> {
    this.alive = false;
    this.#waiting?.reject(reason);
    await this.#worker.terminate();
  }
}
