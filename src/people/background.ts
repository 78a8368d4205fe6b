import type { Logger } from 'pino';
import type { CampaignStore } from '../campaigns/store/store.js';
import type { Database } from '../db/database.js';
import type { Background } from '../db/queue.js';
import type { NetworkCache } from '../networks/cache.js';
import { erasePending } from './erase.js';
import { ERASURE_TASK, requeueErasures } from './erasures.js';

interface Needs {
  database: Database;
  networks: NetworkCache;
  store: CampaignStore;
  log: Logger;
}

export function peopleBackground({ database, networks, store, log }: Needs): Background {
  const { prisma } = database;
  let swept = '';

  /** Every use of a cache checks that it is current. This is for what nobody uses, and would otherwise stay in memory. */
  async function dropOutdated(): Promise<void> {
    const { revision } = (await prisma.erasure.aggregate({ _max: { revision: true } }))._max;
    const now = `${revision} ${await prisma.deletion.count()}`;
    if (now === swept) return;
    await networks.dropOutdated();
    await store.dropOutdated();
    swept = now;
  }

  return {
    tasks: { [ERASURE_TASK]: () => erasePending(database, log) },
    sweep: () => requeueErasures(database).then(dropOutdated),
  };
}
