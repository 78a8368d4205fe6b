#!/usr/bin/env node
import fs from 'node:fs';
import { Command, Option } from 'commander';
import { Strategy } from '../api/common.js';
import { VERSION } from '../config/version.js';
import { addAuditCommands } from './audit.js';
import { addCampaignCommands } from './campaigns.js';
import { addEstimatesCommand } from './estimates.js';
import { addErasureCommands } from './erasures.js';
import { addSharedExclusionCommands } from './exclusions.js';
import { EXIT_HELP, report } from './exit.js';
import { addKeyCommands } from './keys.js';
import { addNetworkCommands } from './networks.js';
import { examples, revenue, whole, withNetworkOptions, type DemoOptions } from './options.js';
import { addPlayCommands } from './play.js';
import { addServeCommands } from './serve.js';
import { addSimulateCommands } from './simulate.js';
import { addWebhookCommands } from './webhooks.js';
import { spellOptionsFor } from './spelling.js';

function addDemoCommand(program: Command): void {
  const demo = program
    .command('demo [file]')
    .description('play a whole campaign against a seeded world')
    .option('--revenue <list>', 'what a participant earns at hop 0, 1, … k', revenue, [8, 6, 4])
    .option('--budget <n>', 'invitations to send; 100 in the town of --learn', whole(1), 10)
    .option('--learn', 'learn the probabilities; without a file, in a town that comes with none')
    .addOption(new Option('--strategy <name>').choices(Strategy.options).default('algorithm2'))
    .option('--seed <n>', 'decides the world', whole(0), 1)
    .option('--url <url>', 'play on this server, and not on a throwaway one')
    .option('--pause <ms>', 'wait before each answer, to watch in the console', whole(0), 0)
    .option('--json', 'print JSON, for programs');
  examples(
    withNetworkOptions(demo),
    'demo',
    'demo --learn',
    'demo friends.csv --budget 20',
    'demo --url http://127.0.0.1:3000 --pause 2000',
  );
  demo.action(async (file: string | undefined, options: DemoOptions) => {
    // The town of --learn has a usual budget of its own.
    const budget = demo.getOptionValueSource('budget') === 'default' ? undefined : options.budget;
    await (await import('./demo.js')).demo(file, { ...options, budget }, demo);
  });
}

const program = new Command('khop')
  .description('Says whom to invite next, learns from what really happened, and keeps the record.')
  .version(VERSION)
  .enablePositionalOptions()
  .showHelpAfterError('(--help shows the usage)')
  .hook('preAction', (_program, command) => spellOptionsFor(command))
  .exitOverride();

const GROUPS = {
  'Try and plan:': [addDemoCommand, addSimulateCommands],
  'Run the service:': [addServeCommands],
  'Set up:': [addNetworkCommands, addCampaignCommands, addKeyCommands, addWebhookCommands],
  'Run a campaign (give its name or id):': [addPlayCommands],
  'People, in every campaign:': [addSharedExclusionCommands, addErasureCommands],
  'Audit:': [addEstimatesCommand, addAuditCommands],
};
for (const [heading, adders] of Object.entries(GROUPS)) for (const add of adders) add(program.commandsGroup(heading));
program.commandsGroup('Help:').helpCommand(true);
program.addHelpText('after', `\nThe key is KHOP_KEY, or else the admin key of this machine's server.\n\n${EXIT_HELP}`);

// A reader that has seen enough, as `head` does, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? 0 : report(error, false)),
);

try {
  if (fs.existsSync('.env')) process.loadEnvFile();
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error, process.argv.includes('--json'));
}
