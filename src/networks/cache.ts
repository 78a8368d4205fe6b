import { isUnavailable, type Database, type Transaction } from '../db/database.js';
import { createGraph, graphBytes } from '../engine/index.js';
import { indexUsers, UserTable } from '../files/user-table.js';
import { attributeBytes } from '../learning/attributes.js';
import type { LoadedNetwork } from './loaded.js';
import { SizedCache } from './sized-cache.js';
import { loadNetwork, noSuchNetwork } from './storage.js';
import type { NetworkThreads } from './threads.js';

/** Below this many users and edges, indexing takes less time than starting a thread. */
const SMALL = 100_000;

function bytesOf({ graph, users, attributes }: LoadedNetwork): number {
  return attributes.reduce((sum, attribute) => sum + attributeBytes(attribute), graphBytes(graph) + users.byteLength);
}

/** The networks in memory, each loaded once and shared by its campaigns and threads, within a budget. */
export class NetworkCache {
  readonly #loaded: SizedCache<LoadedNetwork>;
  readonly #revisions = new WeakMap<LoadedNetwork, number>();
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
   * The network as it is stored now: an erasure may have rewritten it since it was loaded.
   * @param tx The caller's transaction, if it is in one. It loads through that and waits for no other load, which might
   *   itself be waiting for a connection.
   */
  async get(id: string, tx?: Transaction): Promise<LoadedNetwork> {
    const revision = await this.#revisionOf(id, tx);
    const loaded = this.#loaded.get(id);
    if (loaded && this.#revisions.get(loaded) === revision) return loaded;
    if (tx) return this.#load(id, revision, tx);
    const key = `${id} ${revision}`;
    let loading = this.#loading.get(key);
    if (!loading) this.#loading.set(key, (loading = this.#load(id, revision).finally(() => this.#loading.delete(key))));
    return loading;
  }

  /** Frees the networks that have been rewritten or deleted. */
  async dropOutdated(): Promise<void> {
    const rows = await this.database.prisma.network.findMany({ select: { id: true, revision: true } });
    const stored = new Map(rows.map(({ id, revision }) => [id, revision]));
    this.#loaded.deleteWhere((network) => this.#revisions.get(network) !== stored.get(network.id));
  }

  /** Marks a network as just used. Returns whether it is still the one in the cache. */
  touch(network: LoadedNetwork): boolean {
    return this.#loaded.get(network.id) === network;
  }

  delete(id: string): void {
    this.#loaded.delete(id);
  }

  async #revisionOf(id: string, tx: Transaction = this.database.prisma): Promise<number> {
    const row = await tx.network.findUnique({ where: { id }, select: { revision: true } });
    if (!row) throw noSuchNetwork(id);
    return row.revision;
  }

  async #load(id: string, revision: number, tx?: Transaction): Promise<LoadedNetwork> {
    const reading = loadNetwork(this.database, id, tx);
    await reading.catch((error: Error) => isUnavailable(error) && Promise.reject(error));
    // Chunks from before and after an erasure do not fit together.
    if ((await this.#revisionOf(id, tx)) !== revision) return this.get(id, tx);
    const stored = await reading;
    const { graph, users } =
      stored.acceptance.length + stored.sources.length < SMALL
        ? { graph: createGraph(stored), users: indexUsers(stored.users) }
        : await this.threads.run('index', [stored]);
    const network = { id, graph, users: new UserTable(users), attributes: stored.attributes, given: stored.given };
    this.#revisions.set(network, revision);
    this.#loaded.set(id, network);
    return network;
  }
}
