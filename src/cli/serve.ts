// The commands that run khop itself. What they need is loaded only when they run, which keeps the others quick.
import fs from 'node:fs';
import type { Command } from 'commander';
import { plural } from '../api/words.js';
import type { Contents } from '../db/backup.js';
import type { Maintenance } from '../db/session.js';
import { limitHeapGrowth } from '../server/heap.js';
import type { Service } from '../server/service.js';
import { readSettings, type Settings } from '../config/settings.js';
import { settleRestored } from '../webhooks/restored.js';
import { Failure } from './exit.js';
import { examples } from './options.js';
import { facts, note, say } from './output.js';

/** Past this, a shutdown that hangs is cut short. Nothing acknowledged depends on it. */
const SHUTDOWN_MS = 25_000;

/** Resolves on SIGINT or SIGTERM. npm passes on a Ctrl-C that the terminal has sent too, so repeats mean nothing. */
function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) {
      process.on(signal, () => {
        setTimeout(() => process.exit(1), SHUTDOWN_MS).unref();
        resolve();
      });
    }
  });
}

/** The key is printed only for a person at a terminal, never into what may be a log. */
function banner({ url, adminKey }: Service, { databaseUrl, dataDir }: Settings): string {
  const lines = facts({
    Console: process.stdout.isTTY ? `${url}/#key=${encodeURIComponent(adminKey.secret)}` : `${url}/`,
    'API reference': `${url}/docs`,
    'Admin key': `in ${adminKey.file ?? 'KHOP_ADMIN_KEY'}; send it as "Authorization: Bearer KEY"`,
    Database: databaseUrl ? 'DATABASE_URL' : `embedded, in ${dataDir}`,
  });
  return `khop is listening on ${url}\n\n${lines.replace(/^/gm, '  ')}\n`;
}

async function serve(): Promise<void> {
  limitHeapGrowth();
  const settings = readSettings();
  const [{ createLog }, { startService }] = await Promise.all([
    import('../config/logger.js'),
    import('../server/service.js'),
  ]);
  const log = createLog(settings);
  const service = await startService(settings, log);
  const stopping = stopRequested();
  service.core.metrics.watchProcess();
  say(banner(service, settings));
  await stopping;
  log.info('shutting down');
  await service.close();
}

async function work({ threads }: { threads?: string }): Promise<void> {
  const settings = readSettings({ ...process.env, ...(threads && { KHOP_SIMULATION_THREADS: threads }) });
  // A worker that took no simulations would be of no use, so 0 holds for `serve` alone.
  settings.simulationThreads ||= 1;
  const [{ createLog }, { Core }, { Jobs }] = await Promise.all([
    import('../config/logger.js'),
    import('../server/core.js'),
    import('../server/jobs.js'),
  ]);
  const core = await Core.start(settings, createLog(settings));
  const jobs = new Jobs(core);
  const stopping = stopRequested();
  say(`khop is working the queue on ${plural(settings.simulationThreads, 'thread')}`);
  await stopping;
  await jobs.stop();
  await core.close();
}

async function onDatabase(work: (client: Maintenance) => Promise<Contents>): Promise<string> {
  const { checkSessionsLast, locatePostgres, withClient } = await import('../db/connect.js');
  const postgres = await locatePostgres(readSettings(), (error) => note(`khop: ${(error as Error).message}`));
  const { networks, campaigns, events } = await checkSessionsLast(postgres.url)
    .then(() => withClient(postgres.url, work))
    .finally(() => postgres.stop());
  return `${plural(networks, 'network')}, ${plural(campaigns, 'campaign')} and ${plural(events, 'event')}`;
}

export function addServeCommands(program: Command): void {
  const serving = program.command('serve').description('run the API, the console and the job queue').action(serve);
  serving.addHelpText('after', '\nSettings come from the environment and from ./.env; .env.example lists them.');
  examples(serving, 'serve');

  const worker = program.command('worker').description('work the job queue, without serving requests');
  examples(worker.option('--threads <n>', 'default: KHOP_SIMULATION_THREADS'), 'worker --threads 8').action(work);

  const backup = program
    .command('backup <file>')
    .description('write the whole database to a file, while khop runs or not');
  examples(backup.option('--force', 'replace the file if it exists'), 'backup monday.khop').action(
    async (file: string, { force }: { force?: boolean }) => {
      if (!force && fs.existsSync(file)) throw new Failure(`${file} exists. Choose another name, or give --force.`);
      const { backUp } = await import('../db/backup.js');
      say(`Wrote ${await onDatabase((client) => backUp(client, file))} to ${file}.`);
    },
  );

  const restoring = program.command('restore <file>').description('fill an empty installation from a backup');
  restoring.option('--pause-webhooks', 'for a copy, which must not post to the real receivers');
  examples(restoring, 'restore monday.khop').action(
    async (file: string, { pauseWebhooks = false }: { pauseWebhooks?: boolean }) => {
      fs.accessSync(file, fs.constants.R_OK);
      const { restore } = await import('../db/backup.js');
      let ofWebhooks: string | undefined;
      const contents = await onDatabase((client) =>
        restore(client, file, async () => (ofWebhooks = await settleRestored(client, pauseWebhooks))),
      );
      say(`Restored ${contents}.`);
      if (ofWebhooks) note(ofWebhooks);
      note('Anyone who was erased after this backup is back. `khop erasures repeat LEDGER` erases them again.');
      note(
        "The backup's keys work here now. Start `khop serve`, or start it again, to add this installation's admin key.",
      );
    },
  );
}
