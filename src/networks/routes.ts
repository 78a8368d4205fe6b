import { createHash } from 'node:crypto';
import * as api from '../api/networks.js';
import type { Settings } from '../config/settings.js';
import type { Database, SqlTransaction } from '../db/database.js';
import { onceIn, recall } from '../db/idempotency.js';
import { newestFirst } from '../db/paging.js';
import { exportEdges, exportUsers } from '../files/export-network.js';
import { isMultipart, readJsonBytes } from '../http/body.js';
import { reading, route, type Call, type Route } from '../http/route.js';
import { withUpload } from '../http/upload.js';
import type { NetworkCache } from './cache.js';
import {
  deleteNetwork,
  describeNetwork,
  findNetwork,
  loadNetwork,
  networkOf,
  storeNetwork,
  WITH_SUMMARY,
  type NewNetwork,
} from './storage.js';
import type { NetworkThreads } from './threads.js';
import { listUsers, networkUser, userIndex } from './users.js';
import type { ImportedNetwork } from './worker.js';
import { previewOf } from './preview.js';

interface Needs {
  database: Database;
  networks: NetworkCache;
  networkThreads: NetworkThreads;
  settings: Settings;
  /** Puts stand-ins in place of erased people, in the transaction that stores the network. */
  screenNetwork: (tx: SqlTransaction, network: NewNetwork) => Promise<NewNetwork>;
}

type Named = ImportedNetwork & { name: string };
type Sending = Call<typeof api.createNetwork | typeof api.previewNetwork>;

export function networkRoutes({
  database,
  networks,
  networkThreads: threads,
  settings: { fileLimits: limits },
  screenNetwork,
}: Needs): Route[] {
  /** Takes in the body, and gives `use` what tells it from other bodies and a way to read it. */
  async function receive<T>(
    call: Sending,
    use: (content: unknown, read: () => Promise<Named>) => Promise<T>,
  ): Promise<T> {
    if (isMultipart(call.request)) {
      return withUpload(call, api.createNetwork.upload, limits.maxUnpackedBytes, ({ files, fields, digests }) =>
        use([digests, fields], async () => ({
          ...(await threads.run('readNetwork', [files, { ...fields, limits }], call.signal)),
          name: fields.name ?? files.edges.name,
        })),
      );
    }
    const bytes = await readJsonBytes(call.request, call.response);
    const digest = createHash('sha256').update(bytes).digest('hex');
    return use(digest, async () => ({ name: '', ...(await threads.run('readJson', [bytes, limits], call.signal)) }));
  }

  async function store(
    call: Pick<Sending, 'idempotency' | 'caller' | 'signal'>,
    content: unknown,
    read: () => Promise<Named>,
  ) {
    const idempotency = call.idempotency(content);
    const earlier = await recall<api.Network>(database.prisma, idempotency);
    if (earlier) return earlier;
    const network = await read();
    return database.bulkTransaction((tx) =>
      onceIn(tx, idempotency, async () => ({
        status: 201,
        body: await storeNetwork(tx, await screenNetwork(tx, network), call.caller.name, call.signal),
      })),
    );
  }

  return [
    route(api.createNetwork, (call) => receive(call, (content, read) => store(call, content, read))),
    reading(api.previewNetwork, (call) => receive(call, async (_content, read) => previewOf(await read()))),
    route(api.createSampleNetwork, (call) => {
      const { name, userCount, seed } = call.body;
      return store(call, call.body, async () => ({
        ...(await threads.run('sample', [userCount, seed, limits], call.signal)),
        name,
      }));
    }),
    reading(api.listNetworks, ({ query }) =>
      newestFirst(query, (page) => database.prisma.network.findMany({ ...page, include: WITH_SUMMARY }), networkOf),
    ),
    reading(api.getNetwork, ({ params }) => describeNetwork(database, params.id)),
    reading(api.listNetworkUsers, async ({ params, query, signal }) =>
      listUsers(await networks.get(params.id), query, signal),
    ),
    reading(api.getNetworkUser, async ({ params }) => {
      const network = await networks.get(params.id);
      return networkUser(network, userIndex(network, params.user, 'not_found'));
    }),
    route(api.exportNetwork, async ({ params, query: { table } }) => {
      const { name } = await findNetwork(database, params.id);
      const data = { ...(await loadNetwork(database, params.id)), users: (await networks.get(params.id)).users.data };
      return {
        filename: `${name}-${table}.csv`,
        type: 'text/csv',
        chunks: table === 'users' ? exportUsers(data) : exportEdges(data),
      };
    }),
    route(api.deleteNetwork, async ({ params }) => {
      await deleteNetwork(database, params.id);
      networks.delete(params.id);
      return { status: 204, body: undefined };
    }),
  ];
}
