import { LRUCache } from 'lru-cache';

/**
 * Values kept within a budget of bytes; the least recently used leave first. One that is above the whole budget is kept
 * alone, rather than built again for every request.
 */
export class SizedCache<Value extends object> {
  /** Boxed, because the library measures an entry again only when its value is another. */
  readonly #entries: LRUCache<string, { value: Value; bytes: number }>;

  /** @param onDrop Called once a value has left the cache. */
  constructor(
    maxBytes: number,
    private readonly bytesOf: (value: Value) => number,
    private readonly onDrop: (value: Value) => void,
  ) {
    this.#entries = new LRUCache({
      maxSize: maxBytes,
      sizeCalculation: ({ bytes }) => Math.min(maxBytes, bytes),
      dispose: ({ value }) => onDrop(value),
      noDisposeOnSet: true,
    });
  }

  /** What it really holds, which one large value can take past the budget. */
  get bytes(): number {
    return [...this.#entries.values()].reduce((sum, { bytes }) => sum + bytes, 0);
  }

  values(): Value[] {
    return [...this.#entries.values()].map(({ value }) => value);
  }

  get(key: string): Value | undefined {
    return this.#entries.get(key)?.value;
  }

  /** Also to be called when a value has grown. */
  set(key: string, value: Value): void {
    const replaced = this.#entries.peek(key)?.value;
    if (replaced && replaced !== value) this.onDrop(replaced);
    this.#entries.set(key, { value, bytes: Math.max(1, Math.ceil(this.bytesOf(value))) });
  }

  delete(key: string): void {
    this.#entries.delete(key);
  }

  deleteWhere(test: (value: Value) => boolean): void {
    for (const [key, { value }] of [...this.#entries]) if (test(value)) this.delete(key);
  }
}
