// A thread's result is copied in one go, which for a long file would stall the receiver. Text is copied quickly, and
// can be parsed a batch at a time.
import { readOutcomes, type OutcomesFile } from './read-outcomes.js';

const BATCH_ROWS = 2000;
const LISTS = ['answers', 'edges', 'bad'] as const;

export interface BatchedOutcomes {
  /** With its lists empty. */
  file: OutcomesFile;
  batches: { list: (typeof LISTS)[number]; json: string }[];
}

export async function readOutcomesInBatches(...args: Parameters<typeof readOutcomes>): Promise<BatchedOutcomes> {
  const file = await readOutcomes(...args);
  const batches = LISTS.flatMap((list) =>
    Array.from({ length: Math.ceil(file[list].length / BATCH_ROWS) }, (_, batch) => ({
      list,
      json: JSON.stringify(file[list].slice(batch * BATCH_ROWS, (batch + 1) * BATCH_ROWS)),
    })),
  );
  return { file: { ...file, answers: [], edges: [], bad: [] }, batches };
}

/** @param pause Awaited after each batch. */
export async function unbatched({ file, batches }: BatchedOutcomes, pause: () => unknown): Promise<OutcomesFile> {
  for (const { list, json } of batches) {
    file[list].push(...(JSON.parse(json) as never[]));
    await pause();
  }
  return file;
}
