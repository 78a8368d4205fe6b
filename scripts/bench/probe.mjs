// A thread that records outcomes on a small campaign, so that the benchmark's own work adds nothing to their times.
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { once } from 'node:events';
import http from 'node:http';
import { call, outcomesOn, probeDuring, smallCampaigns, socialNetwork } from './server.mjs';

const USERS = 2000;

/** Gives `use` a function that gives the times of one outcome after another, for as long as its `work` takes. */
export async function withProbe({ server, khop }, use) {
  const { path } = await (await smallCampaigns(khop, USERS))();
  const worker = new Worker(new URL(import.meta.url), { workerData: { probed: server.url + path } });
  async function during(work) {
    worker.postMessage('start');
    try {
      await work();
    } finally {
      worker.postMessage('stop');
    }
    return (await once(worker, 'message'))[0];
  }
  try {
    await once(worker, 'message');
    return await use(during);
  } finally {
    await worker.terminate();
  }
}

if (!isMainThread && workerData?.probed) {
  const agent = new http.Agent({ keepAlive: true });
  const outcome = outcomesOn(socialNetwork(USERS));
  const probe = () => call(agent, `${workerData.probed}/outcomes`, outcome());
  for (let round = 0; round < 30; round++) await probe();
  let stop;
  parentPort.on('message', async (message) => {
    if (message === 'stop') return stop();
    parentPort.postMessage(await probeDuring(new Promise((resolve) => (stop = resolve)), probe, 10));
  });
  parentPort.postMessage('ready');
}
