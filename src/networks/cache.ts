import type { Database, Transaction } from '../db/database.js';
import { createGraph, graphBytes } from '../engine/index.js';
import { indexUsers, UserTable } from '../files/user-table.js';
import { attributeBytes } from '../learning/attributes.js';
import type { LoadedNetwork } from './loaded.js';
import { SizedCache } from './sized-cache.js';
import { loadNetwork } from './storage.js';
import type { NetworkThreads } from './threads.js';

/** Below this many users and edges, indexing takes less time than starting a thread. */
const SMALL = 100_000;

function bytesOf({ graph, users, attributes }: LoadedNetwork): number {
  return attributes.reduce((sum, attribute) => sum + attributeBytes(attribute), graphBytes(graph) + users.byteLength);
}

/** The networks in memory, each loaded once and shared by its campaigns and threads, within a budget. */
export class NetworkCache {
  readonly #loaded: SizedCache<LoadedNetwork>;
  readonly #loading = new Map<string, Promise<LoadedNetwork>>();

  /** @param onDrop Called when a network leaves, to let go of whatever holds on to it. */
  constructor(
    private readonly database: Database,
    private readonly threads: NetworkThreads,
    maxBytes: number,
    onDrop: (id: string) => void,
  ) {
    this.#loaded = new SizedCache(maxBytes, bytesOf, ({ id }) => onDrop(id));
  }

  get bytes(): number {
    return this.#loaded.bytes;
  }

  /**
   * It may have been deleted since it was loaded.
   * @param tx The caller's transaction, if it is in one. It loads through that and waits for no other load, which might
   *   itself be waiting for a connection.
   */
  async get(id: string, tx?: Transaction): Promise<LoadedNetwork> {
    if (tx) return this.#loaded.get(id) ?? this.#load(id, tx);
    let network = this.#loaded.get(id) ?? this.#loading.get(id);
    if (!network) this.#loading.set(id, (network = this.#load(id).finally(() => this.#loading.delete(id))));
    return network;
  }

  /** Marks a network as just used. Returns whether it is still the one in the cache. */
  touch(network: LoadedNetwork): boolean {
    return this.#loaded.get(network.id) === network;
  }

  delete(id: string): void {
    this.#loaded.delete(id);
  }

  async #load(id: string, tx?: Transaction): Promise<LoadedNetwork> {
    const stored = await loadNetwork(this.database, id, tx);
    const { graph, users } =
      stored.acceptance.length + stored.sources.length < SMALL
        ? { graph: createGraph(stored), users: indexUsers(stored.users) }
        : await this.threads.run('index', [stored]);
    const network = { id, graph, users: new UserTable(users), attributes: stored.attributes, given: stored.given };
    this.#loaded.set(id, network);
    return network;
  }
}
