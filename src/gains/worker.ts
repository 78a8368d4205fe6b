// A gain thread: keeps advisors between questions, so that each answer costs only what has changed.
import { setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { Advisor, type Graph } from '../engine/index.js';
import type { Answer, AskMessage, Method, Question, ThreadMessage, ThreadReply } from './protocol.js';
import { buildGraph } from './recipe.js';

/** `stored` is the network's graph, and `graphBytes` what the advisor's own graph takes besides. */
const advisors = new Map<number, { advisor: Advisor; networkId: string; stored: Graph; graphBytes: number }>();

function open(id: number, { recipe, options }: NonNullable<AskMessage['open']>): void {
  const { networkId, population } = recipe;
  // Each message brings a new wrapper around the same shared arrays; one wrapper lets the engine share what it derives.
  const stored = [...advisors.values()].find((other) => other.networkId === networkId)?.stored ?? population.graph;
  advisors.delete(id);
  const graph = buildGraph({ ...recipe, population: { ...population, graph: stored } }, { exploring: true });
  const shared = new Set<unknown>(Object.values(stored));
  const own = Object.values(graph).filter((part) => ArrayBuffer.isView(part) && !shared.has(part)) as ArrayBufferView[];
  const graphBytes = own.reduce((sum, { byteLength }) => sum + byteLength, 0);
  advisors.set(id, { advisor: new Advisor(graph, options), networkId, stored, graphBytes });
}

function answer(advisor: Advisor, question: Question): Answer<Method> {
  switch (question.method) {
    case 'recommend':
      return advisor.recommend(...question.args);
    case 'assess':
      return advisor.assess(...question.args);
    case 'topGains':
      return advisor.topGains(...question.args);
    case 'gainsOf':
      return advisor.gainsOf(...question.args);
  }
}

function ask(message: AskMessage): ThreadReply {
  if (message.open) open(message.advisor, message.open);
  const { advisor, graphBytes = 0 } = advisors.get(message.advisor) ?? {};
  if (!advisor) throw new Error(`advisor ${message.advisor} was never opened on this thread`);
  if (message.bar) advisor.bar(message.bar.mask);
  for (const observation of message.observations) advisor.observe(observation);
  return { answer: answer(advisor, message.question), bytes: advisor.byteLength + graphBytes };
}

// Only on Linux does a priority belong to the thread; elsewhere this would slow the whole server.
if ((workerData as { heavy: boolean }).heavy && process.platform === 'linux') {
  try {
    setPriority(15);
  } catch {
    // The process already runs at a lower priority than that.
  }
}

parentPort?.on('message', (message: ThreadMessage) => {
  if (message.type === 'forget') advisors.delete(message.advisor);
  else parentPort?.postMessage(ask(message));
});
