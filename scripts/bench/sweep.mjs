// The unit that the engine is measured in. It uses nothing of the engine but its graph.
import { once } from 'node:events';
import { parentPort, Worker, workerData } from 'node:worker_threads';

/** In milliseconds. Unlike the clock, it stands still while other programs have the processor. */
export function processorTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Algorithm 2 as the paper gives it, on typed arrays, for a ψ of `hop` by user and `q` by slot. */
function plainAlgorithm2(user, { offsets, friends, acceptance }, { revenue, hop, q, layerOf, chance, queue }) {
  const k = revenue.length - 2;
  queue[0] = user;
  layerOf[user] = 0;
  chance[user] = acceptance[user];
  let gain = chance[user] * (revenue[0] - revenue[hop[user]]);
  let end = 1;
  for (let layer = 1, from = 0, to = 1; layer <= k; layer++, from = to, to = end) {
    for (let index = from; index < to; index++) {
      const asker = queue[index];
      const asks = chance[asker];
      for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
        const friend = friends[slot];
        if (layerOf[friend] < 0) {
          layerOf[friend] = layer;
          chance[friend] = 1 - q[slot] * asks;
          queue[end++] = friend;
        } else if (layerOf[friend] === layer) chance[friend] *= 1 - q[slot] * asks;
      }
    }
    for (let index = to; index < end; index++) {
      const friend = queue[index];
      chance[friend] = 1 - chance[friend];
      if (layer < hop[friend]) gain += chance[friend] * (revenue[layer] - revenue[hop[friend]]);
    }
  }
  for (let index = 0; index < end; index++) layerOf[queue[index]] = -1;
  return gain;
}

function probabilities({ friends, slotProbability, slotMask }) {
  return slotMask === 0 ? new Float64Array(friends.length).fill(slotProbability[0]) : slotProbability;
}

export function plainOnEmpty(graph, revenuePerHop) {
  const { userCount } = graph;
  const arrays = {
    revenue: Float64Array.from([...revenuePerHop, 0]),
    hop: new Uint8Array(userCount).fill(revenuePerHop.length),
    q: probabilities(graph),
    layerOf: new Int8Array(userCount).fill(-1),
    chance: new Float64Array(userCount),
    queue: new Int32Array(userCount),
  };
  return (user) => plainAlgorithm2(user, graph, arrays);
}

/**
 * A sweep: the plain Algorithm 2 for every user, in milliseconds. When one would take long, every nth user stands in
 * for the rest.
 */
function timeSweepHere({ graph, revenuePerHop, byProcessor }) {
  const now = byProcessor ? processorTime : () => performance.now();
  const { userCount } = graph;
  const gainOf = plainOnEmpty(graph, revenuePerHop);
  const sample = (stride) => {
    const start = now();
    for (let user = stride >> 1; user < userCount; user += stride) gainOf(user);
    return (now() - start) * stride;
  };
  const estimate = sample(Math.ceil(userCount / 100));
  const stride = Math.ceil(estimate / 2000);
  return Math.min(sample(stride), sample(stride));
}

/** In a thread of its own: once the compiler has seen other arrays in it, the plain code runs up to twice as slowly. */
export async function timeSweep(graph, revenuePerHop, { byProcessor = false } = {}) {
  const [ms] = await once(
    new Worker(new URL(import.meta.url), { workerData: { graph, revenuePerHop, byProcessor }, execArgv: [] }),
    'message',
  );
  return ms;
}

if (workerData?.revenuePerHop) parentPort.postMessage(timeSweepHere(workerData));
