// A network thread: reads and indexes networks, so that the server goes on answering meanwhile.
import type { Warning } from '../api/common.js';
import type { OfferedAttribute } from '../api/attributes.js';
import { NetworkBody } from '../api/networks.js';
import { Refusal, type Problem } from '../api/problems.js';
import type { Understood } from '../api/reading.js';
import { createGraph } from '../engine/index.js';
import { buildNetwork } from '../files/builder/build-network.js';
import type { Limits } from '../files/limits.js';
import { readList } from '../files/lists/read-list.js';
import type { NetworkData } from '../files/network-data.js';
import { readNetwork } from '../files/network/read-network.js';
import { annotateOutcomes } from '../files/outcomes/annotate.js';
import { readOutcomesInBatches } from '../files/outcomes/batches.js';
import { indexUsers } from '../files/user-table.js';
import { parseJson, validate } from '../api/validate.js';
import { sampleNetwork } from './sample.js';
import type { StoredNetwork } from './storage.js';

export interface ImportedNetwork {
  name?: string;
  data: NetworkData;
  warnings: Warning[];
  understood: Understood[];
  offered?: OfferedAttribute[];
}

export const TASKS = {
  readNetwork,
  readOutcomesInBatches,
  annotateOutcomes,
  readList,

  readJson(bytes: Uint8Array, limits: Partial<Limits>): ImportedNetwork {
    const { name, users, edges, ...defaults } = validate(NetworkBody, parseJson(bytes), 'The body');
    return { name, understood: [], ...buildNetwork({ users, edges }, { ...defaults, limits }) };
  },

  sample(userCount: number, seed: number, limits: Partial<Limits>): ImportedNetwork {
    return { understood: [], ...sampleNetwork(userCount, seed, limits) };
  },

  index(stored: StoredNetwork) {
    return { graph: createGraph(stored), users: indexUsers(stored.users) };
  },
};

export type Task = keyof typeof TASKS;

/** A refusal crosses the thread as its problem, since cloning an error drops its fields. */
export default async function run({
  task,
  args,
}: {
  task: Task;
  args: unknown[];
}): Promise<{ result: unknown } | { problem: Problem }> {
  try {
    return { result: await (TASKS[task] as (...args: unknown[]) => unknown)(...args) };
  } catch (error) {
    if (error instanceof Refusal) return { problem: error.toProblem() };
    throw error;
  }
}
