import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from '../../dist/client/index.js';
import { ADMIN_KEY, serveKhop, spawnKhop, until } from '../lib/khop.mjs';
import { sql } from '../lib/postgres.mjs';

/** Two workers share a simulation, and one is killed in the middle of a part. */
export async function soakWorkers(DATABASE_URL) {
  const server = await serveKhop({ DATABASE_URL, KHOP_SIMULATION_THREADS: '0' });
  const khop = createClient({ url: server.url, key: ADMIN_KEY });
  const workers = [1, 2].map(() => spawnKhop(['worker', '--threads', '1'], { DATABASE_URL }));
  await Promise.all(workers.map((worker) => worker.printed(/working/)));
  const { id: networkId } = await khop.createSampleNetwork({ userCount: 2000 });
  const plan = { networkId, revenuePerHop: [8, 6, 4], budget: 30, runs: 320, strategies: ['algorithm2'] };
  const finished = (id) => until(async () => (await sleep(200), (await khop.getSimulation({ id })).results), 300_000);
  const parts = async (condition) =>
    (await sql(DATABASE_URL, `SELECT FROM simulation_parts WHERE ${condition}`)).length;
  const signalAll = (signal) => workers.forEach(({ pid }) => process.kill(pid, signal));

  const { id } = await khop.createSimulation(plan);
  // They are held still for the count, as a part may take less time than counting.
  await until(async () => {
    signalAll('SIGSTOP');
    await sleep(200);
    if ((await parts('attempts > 0 AND revenues IS NULL')) === 2) return true;
    signalAll('SIGCONT');
  });
  await workers[0].stop('SIGKILL');
  process.kill(workers[1].pid, 'SIGCONT');
  const killedAt = performance.now();
  const results = await finished(id);
  const seconds = (performance.now() - killedAt) / 1000;
  assert.deepEqual(results, await finished((await khop.createSimulation(plan)).id));
  assert.deepEqual(await Promise.all([workers[1].stop(), server.stop()]), [0, 0]);
  console.log(
    `ok: two workers shared a simulation; ${seconds.toFixed(0)} s after one was killed the other had finished it, with the results of an undisturbed one`,
  );
}
