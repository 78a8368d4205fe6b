import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { Option, type Command } from 'commander';
import { EXIT, Failure } from './exit.js';

export interface ExportOptions {
  format?: 'csv';
  output?: string;
}

/** For a command that prints a list, and can export it instead. */
export function exporting(command: Command): Command {
  return command
    .addOption(new Option('--format <name>', 'export the list').choices(['csv']).conflicts('json'))
    .addOption(new Option('-o, --output <file>', 'export it to this file, as CSV').conflicts('json'));
}

/** For a list of users. */
export const exportingUsers = (command: Command) =>
  exporting(command).option('--attributes', "in an export, add a column for each of the users' attributes");

/** Streams a download to a file, which appears only when it is whole, or to standard output. */
export async function save(response: Response, file?: string): Promise<void> {
  const draft = file && `${file}.${process.pid}.partial`;
  try {
    await pipeline(response.body ?? [], draft ? fs.createWriteStream(draft) : process.stdout, { end: Boolean(draft) });
    if (draft) fs.renameSync(draft, file);
  } catch (error) {
    if (draft) fs.rmSync(draft, { force: true });
    throw error instanceof TypeError ? new Failure('The download broke off. Try again.', EXIT.unreachable) : error;
  }
}
