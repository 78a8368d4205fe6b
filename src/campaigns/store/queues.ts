/** Runs the tasks of each key one after another, in the order given. Holds nothing for an idle key. */
export class Queues {
  readonly #tails = new Map<string, Promise<unknown>>();

  run<T>(key: string, task: () => Promise<T>): Promise<T> {
    const result = (this.#tails.get(key) ?? Promise.resolve()).then(task);
    const leave = () => this.#tails.get(key) === tail && this.#tails.delete(key);
    const tail: Promise<unknown> = result.then(leave, leave);
    this.#tails.set(key, tail);
    return result;
  }
}
