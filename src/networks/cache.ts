import { LRUCache } from 'lru-cache';
import type { Database } from '../db/database.js';
import { createGraph, graphBytes } from '../engine/index.js';
import { indexUsers, UserTable } from '../files/user-table.js';
import type { LoadedNetwork } from './loaded.js';
import { loadNetwork } from './storage.js';
import type { NetworkThreads } from './threads.js';

/** Below this many users and edges, indexing takes less time than starting a thread. */
const SMALL = 100_000;

/** The networks in memory, each loaded once and shared by its campaigns and threads, within a budget. */
export class NetworkCache {
  readonly #loaded: LRUCache<string, LoadedNetwork>;
  readonly #loading = new Map<string, Promise<LoadedNetwork>>();

  /** @param onDrop Called when a network leaves, to let go of whatever holds on to it. */
  constructor(
    private readonly database: Database,
    private readonly threads: NetworkThreads,
    maxBytes: number,
    onDrop: (id: string) => void,
  ) {
    this.#loaded = new LRUCache({
      maxSize: maxBytes,
      // One that is above the whole budget is kept alone.
      sizeCalculation: ({ graph, users }) => Math.min(maxBytes, graphBytes(graph) + users.byteLength),
      dispose: ({ id }) => onDrop(id),
    });
  }

  get bytes(): number {
    return this.#loaded.calculatedSize;
  }

  /** It may have been deleted since it was loaded. */
  async get(id: string): Promise<LoadedNetwork> {
    let network = this.#loaded.get(id) ?? this.#loading.get(id);
    if (!network) this.#loading.set(id, (network = this.#load(id).finally(() => this.#loading.delete(id))));
    return network;
  }

  delete(id: string): void {
    this.#loaded.delete(id);
  }

  async #load(id: string): Promise<LoadedNetwork> {
    const stored = await loadNetwork(this.database, id);
    const { graph, users } =
      stored.acceptance.length + stored.sources.length < SMALL
        ? { graph: createGraph(stored), users: indexUsers(stored.users) }
        : await this.threads.run('index', [stored]);
    const network = { id, graph, users: new UserTable(users), attributes: stored.attributes, given: stored.given };
    this.#loaded.set(id, network);
    return network;
  }
}
