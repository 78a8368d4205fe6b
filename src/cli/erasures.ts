// What cannot be undone: erasing a person, and deleting a campaign.
import fs from 'node:fs';
import { createInterface } from 'node:readline/promises';
import type { Command } from 'commander';
import { describeErasure, ErasureLedger, type Erasure } from '../api/erasures.js';
import { quote } from '../api/problems.js';
import { plural } from '../api/words.js';
import { awaitErasures, type Client } from '../client/index.js';
import { save } from './download.js';
import { EXIT, Failure } from './exit.js';
import { examples } from './options.js';
import { figure, note, printable, show, table, time } from './output.js';
import { clientOf, collect, onCampaign, remoteCommand } from './remote.js';

const YES = ['--yes', 'do not ask first'] as const;

/** Asks a person at a terminal. A script has meant what it says. */
async function confirm(question: string, { yes }: { yes?: boolean }): Promise<void> {
  if (yes || !process.stdin.isTTY) return;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(`${printable(question)} It cannot be undone. [y/N] `).catch(() => '');
  terminal.close();
  if (!/^y(?:es)?$/i.test(answer.trim())) throw new Failure('Nothing was changed.');
}

async function resultsOf(khop: Client, asked: Erasure[]): Promise<Erasure[]> {
  const ended = await awaitErasures(khop, asked);
  if (ended.some(({ status }) => status === 'failed')) process.exitCode = EXIT.refused;
  return ended;
}

function erasureTable(erasures: Erasure[]): string {
  return table(
    ['stand-in', 'asked (UTC)', 'by', 'result'],
    erasures.map((erasure) => [erasure.standIn, time(erasure.createdAt), erasure.createdBy, describeErasure(erasure)]),
  );
}

function readLedger(file: string): ErasureLedger {
  const text = fs.readFileSync(file, 'utf8').trim();
  try {
    return ErasureLedger.parse(JSON.parse(text));
  } catch {
    throw new Failure(`${file} is no ledger of erasures, or is damaged. \`khop erasures export\` writes one.`);
  }
}

export function addErasureCommands(program: Command): void {
  const erase = remoteCommand(program, 'erase <user>', 'erase a person from every network, campaign and list');
  examples(erase.option(...YES), 'erase bob').action(async (user: string, options: { yes?: boolean }) => {
    const khop = clientOf(erase);
    await confirm(`Erase ${quote(user)} everywhere?`, options);
    const [erasure] = await resultsOf(khop, [await khop.createErasure({ user })]);
    show(erase, erasure, () => {
      if (erasure.status === 'done')
        note('Earlier backups still hold them. Keep `khop erasures export FILE` beside those.');
      return `${describeErasure(erasure)} The stand-in is ${erasure.standIn}.`;
    });
  });

  const erasures = program.command('erasures').description('list the erasures, or repeat them after a restore');
  examples(erasures, 'erasures export erasures.json', 'erasures repeat erasures.json');

  remoteCommand(erasures, 'list', 'list the erasures', { isDefault: true }).action(
    async (_options, command: Command) => {
      const items = await collect(clientOf(command).all('listErasures', {}));
      show(command, { items }, () => erasureTable(items));
    },
  );

  remoteCommand(
    erasures,
    'export <file>',
    'write the ledger, which recognises the erased ids without holding them',
  ).action(async (file: string, _options, command: Command) => {
    const ledger = await clientOf(command).getErasureLedger();
    // Just after a restore the installation knows fewer erasures than the file, which may be their only record.
    const known = new Set(ledger.erasures.map(({ id }) => id));
    const lost = fs.existsSync(file) ? readLedger(file).erasures.filter(({ id }) => !known.has(id)) : [];
    if (lost.length > 0)
      throw new Failure(
        `${file} has ${plural(lost.length, 'erasure')} that this installation lacks. Run \`khop erasures repeat\` on it first.`,
      );
    await save(Response.json(ledger), file);
    show(command, { file, erasures: known.size }, () => `Wrote ${plural(known.size, 'erasure')} to ${file}.`);
  });

  remoteCommand(erasures, 'repeat <file>', 'carry out the erasures of a ledger again').action(
    async (file: string, _options, command: Command) => {
      const khop = clientOf(command);
      const items = await resultsOf(khop, (await khop.repeatErasures(readLedger(file))).items);
      show(command, { items }, () => erasureTable(items));
    },
  );
}

/** Adds to `khop campaigns`. */
export function addDeletionCommands(campaigns: Command): void {
  remoteCommand(campaigns, 'delete <campaign>', 'delete a closed campaign with its whole record, and leave a note')
    .option(...YES)
    .action(
      onCampaign<{ yes?: boolean }>(async ({ khop, id, campaign: { name }, options, command }) => {
        await confirm(`Delete ${quote(name)} with its whole record?`, options);
        await khop.deleteCampaign({ id });
        show(command, { id, name }, () => `Deleted ${name}. \`khop campaigns deleted\` shows the note.`);
      }),
    );

  remoteCommand(campaigns, 'deleted', 'list the notes of deleted campaigns').action(
    async (_options, command: Command) => {
      const items = await collect(clientOf(command).all('listDeletions', {}));
      const rows = items.map(({ campaignId, name, version, revenue, deletedAt, deletedBy }) => {
        return [campaignId.slice(0, 8), name, version, figure(revenue), time(deletedAt), deletedBy];
      });
      show(command, { items }, () => table(['id', 'name', '>events', '>revenue', 'deleted (UTC)', 'by'], rows));
    },
  );
}
