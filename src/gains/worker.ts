// A gain thread: keeps advisors between questions, so that each answer costs only what has changed.
import { setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { Advisor, type Graph } from '../engine/index.js';
import type { Answer, AskMessage, Method, Question, ThreadMessage, ThreadReply } from './protocol.js';

const advisors = new Map<number, { advisor: Advisor; networkId: string; graph: Graph }>();

function open({ networkId, graph: received, options }: NonNullable<AskMessage['open']>) {
  // Each message brings a new wrapper around the same shared arrays; one wrapper lets the engine share what it derives.
  const graph = [...advisors.values()].find((other) => other.networkId === networkId)?.graph ?? received;
  return { advisor: new Advisor(graph, options), networkId, graph };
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
  if (message.open) advisors.set(message.advisor, open(message.open));
  const advisor = advisors.get(message.advisor)?.advisor;
  if (!advisor) throw new Error(`advisor ${message.advisor} was never opened on this thread`);
  for (const observation of message.observations) advisor.observe(observation);
  return { answer: answer(advisor, message.question), bytes: advisor.byteLength };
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
