import type { Command } from 'commander';
import { plural } from '../api/words.js';
import { EXIT } from './exit.js';
import { examples } from './options.js';
import { show } from './output.js';
import { onCampaign, remoteCommand } from './remote.js';

export function addVerifyCommand(program: Command): void {
  const verify = remoteCommand(
    program,
    'verify <campaign>',
    'replay the log, and check its hash chain and the stored ψ',
  );
  examples(verify, 'verify spring').action(
    onCampaign(async ({ khop, id }) => {
      const verification = await khop.verifyCampaign({ id });
      show(verify, verification, ({ events, head, fault }) =>
        fault
          ? `FAILED at event ${fault.version}. ${fault.detail}`
          : `Verified ${plural(events, 'event')}. The last hash is ${head}.`,
      );
      if (!verification.ok) process.exitCode = EXIT.verificationFailed;
    }),
  );
}
