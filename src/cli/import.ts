// Recording a file of outcomes.
import path from 'node:path';
import { Option, type Command } from 'commander';
import { Unknown } from '../api/commands.js';
import { userName } from '../api/names.js';
import { DateOrder, type OutcomeOptions } from '../api/outcome-options.js';
import type { Problem } from '../api/problems.js';
import { ROW_REASONS, RowReason } from '../api/row-reasons.js';
import { plural } from '../api/words.js';
import { KhopError, type OutcomesImport } from '../client/index.js';
import { standing } from './campaigns.js';
import { save } from './download.js';
import { EXIT, Failure } from './exit.js';
import { understoodLine, warningLines } from './networks.js';
import { examples, tableOptionsOf, uploadOf, withTableOptions } from './options.js';
import { figure, note, show, table, time, wantsJson } from './output.js';
import { changing, onCampaign, type Guards, type OnCampaign } from './remote.js';
import { inFlags } from './spelling.js';

const SHOWN_INVITEES = 5;
const SHOWN_BAD_ROWS = 10;

interface ImportFlags extends Guards, OutcomeOptions {
  complete?: boolean;
  dryRun?: boolean;
  unknown?: Unknown;
  acceptAwaiting?: boolean;
  rows?: string;
  badRows?: string;
}

function describeRows({ totals, byReason, skipped, uncounted }: OutcomesImport): string {
  const rows = RowReason.options.flatMap((reason) => {
    const count = byReason[reason];
    const isSkipped = skipped.some((row) => row.reason === reason);
    const first = [...skipped, ...uncounted].find((row) => row.reason === reason);
    const result = isSkipped ? 'skipped' : first ? 'uncounted' : 'recorded';
    return count ? [[figure(count), result, ROW_REASONS[reason] + (first ? ` (first: line ${first.line})` : '')]] : [];
  });
  return table(['>rows', 'result', 'reason'], [...rows, [figure(totals.rows), 'in all', '']]);
}

function describeAwaiting({ awaiting, totals }: OutcomesImport): string[] {
  if (awaiting.length === 0) return [];
  return [
    `Joins hang on ${plural(totals.awaiting, 'unanswered invitation')}:`,
    ...awaiting.slice(0, SHOWN_INVITEES).map((item) => `  ${userName(item)}: ${plural(item.joins, 'join')}`),
    'If they accepted, import the file with --accept-awaiting, or record each answer with `khop record`.',
  ];
}

function describeImport(result: OutcomesImport): string {
  const { accepted, rejected, joined, notJoined, addedUsers, addedEdges, completedGames, period } = result;
  const { dryRun, events, firstVersion, campaign } = result;
  return [
    understoodLine(result.understood),
    ...warningLines(result.warnings),
    `Answers: ${accepted} accepted, ${rejected} rejected. Edges: ${joined} joined, ${notJoined} did not.`,
    period && `From ${time(period.from)} to ${time(period.to)} UTC.`,
    `\n${describeRows(result)}\n`,
    ...describeAwaiting(result),
    addedUsers + addedEdges > 0 &&
      `New to the campaign: ${plural(addedUsers, 'player')} and ${plural(addedEdges, 'pair')}.`,
    completedGames > 0 && `${dryRun ? 'It would complete' : 'Completed'} ${plural(completedGames, 'game')}.`,
    `${dryRun ? 'Nothing was stored. It would add' : 'Added'} ${plural(events, 'event')}. ${standing(campaign)}`,
    !dryRun &&
      firstVersion &&
      `To undo it: khop correct ${campaign.id.slice(0, 8)} ${firstVersion} --whole-import --reason TEXT`,
  ]
    .filter(Boolean)
    .join('\n');
}

function noteBadRows({ badRows = [], badRowCount = 0 }: Problem, savedTo: string | undefined): void {
  if (badRowCount > 1)
    for (const { line, reason } of badRows.slice(0, SHOWN_BAD_ROWS)) note(`line ${line}: ${inFlags(reason)}`);
  if (savedTo) note(`Wrote ${plural(badRowCount, 'bad row')} to ${savedTo}.`);
  else if (badRowCount > SHOWN_BAD_ROWS) note(`--bad-rows FILE saves all ${plural(badRowCount, 'bad row')}.`);
}

async function importFile({ khop, id, args: [file], options, command }: OnCampaign<ImportFlags>): Promise<void> {
  const { userColumn, viaColumn, timeColumn, timeZone, dateOrder, unknown, complete, acceptAwaiting } = options;
  if ([options.rows, options.badRows].some((output) => output && path.resolve(output) === path.resolve(file)))
    throw new Failure(`That would overwrite ${file}. Save the rows under another name.`, EXIT.usage);
  const input = {
    id,
    outcomes: await uploadOf(file),
    ...tableOptionsOf(options),
    ...{ userColumn, viaColumn, timeColumn, timeZone, dateOrder, unknown, complete, acceptAwaiting },
  };
  // Afterwards every row would count as recorded before.
  if (options.rows) await save(await khop.checkOutcomes(input), options.rows);
  try {
    const { dryRun, expectedVersion } = options;
    show(command, await khop.importOutcomes({ ...input, dryRun, expectedVersion }, options), describeImport);
  } catch (error) {
    if (!(error instanceof KhopError) || !error.problem?.badRows) throw error;
    if (options.badRows) await save(await khop.checkOutcomes({ ...input, only: 'bad' }), options.badRows);
    if (!wantsJson(command)) noteBadRows(error.problem, options.badRows);
    throw error;
  }
}

export const unknownOption = () =>
  new Option('--unknown <what>', 'what to do with players and pairs that the network lacks (default: refuse)').choices(
    Unknown.options,
  );

export function addImportCommand(program: Command): void {
  const command = changing(
    program,
    'import <campaign> <file>',
    'record a join log or a table of outcomes, all or nothing',
  )
    .option('--dry-run', 'show what it would do, and store nothing')
    .addOption(unknownOption())
    .option('--complete', 'the games in the file have played out')
    .option('--accept-awaiting', 'record as accepted the unanswered invitations that joins hang on')
    .option('--rows <file>', 'save every row with what becomes of it, as CSV')
    .option('--bad-rows <file>', 'if the file is refused, save its bad rows as CSV');
  withTableOptions(command)
    .option('--user-column <name>', 'who joined or answered: a name, or a position from 1')
    .option('--via-column <name>', 'who brought them, or none')
    .option('--time-column <name>', 'when, or none')
    .option('--time-zone <zone>', 'of times that name none, such as Europe/Berlin or +02:00 (default: UTC)')
    .addOption(new Option('--date-order <order>', 'in dates such as 03/04/2025').choices(DateOrder.options));
  examples(
    command,
    'import spring joins.csv --unknown add --time-zone Europe/Berlin --dry-run',
    'import spring log.xlsx --user-column Spieler --via-column Werber --bad-rows bad.csv',
    'import spring answers.csv --complete',
  ).action(onCampaign(importFile));
}
