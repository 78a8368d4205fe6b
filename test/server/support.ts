import { afterAll, afterEach } from '@jest/globals';
import { serveKhop } from '../../scripts/lib/khop.mjs';
import { makeFolder, removeFolder, sql } from '../../scripts/lib/postgres.mjs';
import { withClient } from '../../src/db/connect.js';
import { Api, edges, ok, TestService, until } from '../support/service.js';

/** What one test starts, ended in reverse order after it; and a folder for the file's tests. */
export function useCleanUp() {
  const folder = makeFolder();
  const ends = [];
  afterEach(async () => {
    for (const end of ends.splice(0).reverse()) await end();
  });
  afterAll(() => removeFolder(folder));
  return {
    folder,
    later: (end) => ends.push(end),
    /** `khop serve` as a process. */
    async serve(env) {
      const server = await serveKhop(env);
      ends.push(() => server.stop());
      return Object.assign(server, { api: new Api(server) });
    },
    /** khop in this process. */
    async start(env) {
      const service = await new TestService(env).start();
      ends.push(() => service.stop());
      return service;
    },
  };
}

export const stateOf = (campaign) =>
  Promise.all(
    ['', '/invitations', '/participants', '/edges', '/recommendations?limit=3', '/events'].map((route) =>
      campaign.read(route),
    ),
  );

export async function halfPlayed(api, terms) {
  const campaign = await api.campaign(await api.network('a-b b-c c-d d-e e-f f-a b-e'), terms);
  await ok(campaign.invite({ count: 2 }), 201);
  await ok(campaign.outcome({ user: 'b', accepted: true, edges: edges('b+c b-a') }), 201);
  return campaign;
}

/** Holds the locks of a statement while `work` runs. */
export function whileLocked(url, statement, work) {
  return withClient(url, async (client) => {
    await client.query(`BEGIN; ${statement}`);
    return work();
  });
}

export const sessionsWhere = (url, condition) =>
  sql(url, `SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND ${condition}`);

export const someoneWaitsForLock = (url) =>
  until(async () => (await sessionsWhere(url, "wait_event_type = 'Lock'")).at(0)?.pid);
