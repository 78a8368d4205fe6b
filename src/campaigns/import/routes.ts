import { checkOutcomes, importOutcomes } from '../../api/imports.js';
import type { OutcomeOptions } from '../../api/outcome-options.js';
import type { Settings } from '../../config/settings.js';
import type { InputFile } from '../../files/input-file.js';
import { unbatched } from '../../files/outcomes/batches.js';
import { route, type Route } from '../../http/route.js';
import { withUpload } from '../../http/upload.js';
import type { NetworkThreads } from '../../networks/threads.js';
import type { Executor } from '../executor.js';
import { pacer } from '../model/pace.js';
import { screenOf } from '../model/screen.js';
import type { CampaignStore } from '../store/store.js';
import { ImportCommand } from './command.js';
import { notesOn } from './notes.js';

interface Needs {
  store: CampaignStore;
  executor: Executor;
  networkThreads: NetworkThreads;
  settings: Settings;
}

export function importRoutes({ store, executor, networkThreads, settings: { fileLimits: limits } }: Needs): Route[] {
  async function read(file: InputFile, options: OutcomeOptions, signal: AbortSignal) {
    return unbatched(
      await networkThreads.run('readOutcomesInBatches', [file, { ...options, limits }], signal),
      pacer(),
    );
  }

  return [
    route(importOutcomes, (call) =>
      withUpload(call, importOutcomes.upload, limits.maxUnpackedBytes, async ({ files, fields, digests }) => {
        const { id } = call.params;
        const file = await read(files.outcomes, fields, call.signal);
        const command = new ImportCommand(file, fields);
        if (fields.dryRun) return { status: 200, body: command.answer(await executor.rehearse(id, command), true) };
        const sender = { caller: call.caller, idempotency: call.idempotency([digests, fields]) };
        return executor.execute(id, sender, command, (recorded) => ({
          status: recorded.events.length > 0 ? 201 : 200,
          body: command.answer(recorded, false),
        }));
      }),
    ),
    route(checkOutcomes, (call) =>
      withUpload(call, checkOutcomes.upload, limits.maxUnpackedBytes, async ({ files: { outcomes }, fields }) => {
        const options = { ...fields, limits };
        const file = await read(outcomes, fields, call.signal);
        const state = await store.copyOf(call.params.id);
        const notes = await notesOn(state, screenOf(state)(file), fields);
        const table = await networkThreads.run('annotateOutcomes', [outcomes, options, notes], call.signal);
        return { filename: fields.only ? 'bad-rows.csv' : 'rows.csv', type: 'text/csv', chunks: [table] };
      }),
    ),
  ];
}
