import { isUnavailable } from '../../db/database.js';

interface Queue {
  tail: Promise<unknown>;
  /** The last failure for want of the database. */
  outage?: { error: unknown };
}

/**
 * Runs the tasks of each key one after another, in the order given. Holds nothing for an idle key. When a task finds
 * the database away, those already waiting fail with it, as each would otherwise wait out a deadline of its own.
 */
export class Queues {
  readonly #queues = new Map<string, Queue>();

  run<T>(key: string, task: () => Promise<T>): Promise<T> {
    const queue = this.#queues.get(key) ?? { tail: Promise.resolve() };
    const outageBefore = queue.outage;
    const result = queue.tail.then(async () => {
      if (queue.outage && queue.outage !== outageBefore) throw queue.outage.error;
      try {
        return await task();
      } catch (error) {
        if (isUnavailable(error)) queue.outage = { error };
        throw error;
      }
    });
    const leave = () => queue.tail === tail && this.#queues.delete(key);
    const tail: Promise<unknown> = result.then(leave, leave);
    queue.tail = tail;
    this.#queues.set(key, queue);
    return result;
  }
}
