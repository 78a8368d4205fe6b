import * as api from '../../api/commands.js';
import type { Settings } from '../../config/settings.js';
import { route, type Route } from '../../http/route.js';
import { withUpload } from '../../http/upload.js';
import type { NetworkThreads } from '../../networks/threads.js';
import type { Executor } from '../executor.js';
import { importOutcomes, importReply } from './command.js';

interface Needs {
  executor: Executor;
  networkThreads: NetworkThreads;
  settings: Settings;
}

export function importRoutes({ executor, networkThreads, settings: { fileLimits: limits } }: Needs): Route[] {
  return [
    route(api.importOutcomes, (call) =>
      withUpload(call, api.importOutcomes.upload, limits.maxUnpackedBytes, async ({ files, fields, digests }) => {
        const { id } = call.params;
        const file = await networkThreads.run('readOutcomes', [files.outcomes, { ...fields, limits }], call.signal);
        if (fields.complete && !file.answers.some(({ accepted }) => accepted)) {
          const message =
            'complete had no effect: it is for the games of those who accept in the file, and nobody does.';
          file.warnings.push({ code: 'nothing_to_complete', message });
        }
        const command = importOutcomes(file, fields);
        if (fields.dryRun) return importReply(file, await executor.rehearse(id, command), true);
        const sender = { caller: call.caller, idempotency: call.idempotency([digests, fields]) };
        return executor.execute(id, sender, command, (recorded) => importReply(file, recorded, false));
      }),
    ),
  ];
}
