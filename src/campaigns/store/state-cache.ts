import { LRUCache } from 'lru-cache';
import type { CampaignState } from '../model/state.js';

/** The states kept in memory, within a budget. The log can rebuild any of them. */
export class StateCache {
  /** Boxed, because the library measures an entry again only when its value is another. */
  readonly #entries: LRUCache<string, { state: CampaignState }>;

  /** @param onDrop Called once a state has left the cache. */
  constructor(
    maxBytes: number,
    private readonly onDrop: (state: CampaignState) => void,
  ) {
    this.#entries = new LRUCache({
      maxSize: maxBytes,
      // A campaign above the whole budget is kept alone, rather than replayed for every request.
      sizeCalculation: ({ state }) => Math.min(maxBytes, Math.ceil(state.byteLength) + 1024),
      dispose: ({ state }) => onDrop(state),
      noDisposeOnSet: true,
    });
  }

  get bytes(): number {
    return this.#entries.calculatedSize;
  }

  get(key: string): CampaignState | undefined {
    return this.#entries.get(key)?.state;
  }

  /** Also to be called when a state has grown. */
  set(key: string, state: CampaignState): void {
    const replaced = this.#entries.peek(key)?.state;
    if (replaced && replaced !== state) this.onDrop(replaced);
    this.#entries.set(key, { state });
  }

  delete(key: string): void {
    this.#entries.delete(key);
  }

  /** A state keeps its network in memory, so it has to go when the network does. */
  deleteOnNetwork(networkId: string): void {
    for (const [key, { state }] of [...this.#entries]) if (state.network.id === networkId) this.delete(key);
  }
}
