// Arguments and options that several commands share.
import fs from 'node:fs';
import path from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { z } from 'zod';
import { Probability, RevenuePerHop, Strategy } from '../api/common.js';
import { ImportOptions, TableOptions } from '../api/reading.js';
import { EXIT, Failure } from './exit.js';

function checked<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (!result.success)
    throw new InvalidArgumentError(`${result.error.issues[0].message.replace(/^must|^needs|^takes/, 'It $&')}.`);
  return result.data;
}

function number(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text)))
    throw new InvalidArgumentError(`${JSON.stringify(text)} is not a number.`);
  return Number(text);
}

export function whole(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `It must be a whole number, ${most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`}.`,
    );
  };
}

export const probability = (text: string) => checked(Probability, number(text));
export const revenue = (text: string) => checked(RevenuePerHop, text.split(',').map(number));
export const strategies = (text: string) => [...new Set(text.split(',').map((name) => checked(Strategy, name.trim())))];

export function examples(command: Command, ...lines: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${lines.map((line) => `  khop ${line}`).join('\n')}`);
}

/** With the prefix `users-`, they are those of the users file. */
function addTableOptions(command: Command, prefix = ''): Command {
  const { delimiter, escapes } = TableOptions.shape;
  const choice = (flags: string, about: string | undefined, choices: string[]) =>
    new Option(`--${prefix}${flags}`, about).choices(choices);
  return command
    .option(`--${prefix}encoding <name>`, 'such as utf-8, utf-16le or windows-1252')
    .addOption(choice('delimiter <name>', undefined, delimiter.unwrap().options))
    .addOption(choice('escapes <kind>', 'what protects a quote or a delimiter', escapes.unwrap().options))
    .addOption(choice('header <boolean>', 'whether the first row names the columns', ['true', 'false']))
    .option(`--${prefix}sheet <name>`, 'the sheet of a workbook, or the file in a zip');
}

export function withTableOptions(command: Command): Command {
  return addTableOptions(command.optionsGroup('Reading the file (each is worked out unless given):'));
}

export function withNetworkOptions(command: Command): Command {
  const { format, weights, ids, listSeparator } = ImportOptions.shape;
  command
    .option('--users <file>', 'a table of users with their acceptances, labels and attributes')
    .option('--probability <p>', 'for edges without one (default: 0.5)', probability)
    .option('--acceptance <p>', 'for users without one', probability);
  withTableOptions(command)
    .addOption(new Option('--format <name>').choices(format.unwrap().options))
    .addOption(new Option('--weights <meaning>', 'what a weight column means').choices(weights.unwrap().options))
    .addOption(
      new Option('--ids <field>', "in a graph file, which field is the user's id").choices(ids.unwrap().options),
    );
  for (const name of ['source', 'target', 'weight']) command.option(`--${name}-column <name>`);
  command
    .addOption(
      new Option('--list-separator <name>', 'between several users in one cell').choices(
        listSeparator.unwrap().options,
      ),
    )
    .option('--status-column <name>', 'tells friendships from requests and blocks')
    .option('--statuses <list>', 'keep only the edges with one of these, with commas between')
    .optionsGroup('Reading the users:')
    .option('--attribute-columns <names>', 'the columns to store as attributes, with commas between')
    .option('--id-column <name>');
  for (const name of ['acceptance', 'label']) command.option(`--${name}-column <name>`, 'or none');
  return addTableOptions(command, 'users-');
}

export interface NetworkOptions {
  users?: string;
  probability?: number;
  acceptance?: number;
}

export function tableOptionsOf(options: object) {
  return TableOptions.strip().parse(options);
}

export function importOptionsOf(options: NetworkOptions): ImportOptions {
  return ImportOptions.strip().parse({
    ...options,
    defaultProbability: options.probability,
    defaultAcceptance: options.acceptance,
  });
}

/** Files are read more than once, so a pipe will not do. */
export function checkRegular(file: string): string {
  if (!fs.statSync(file).isFile())
    throw new Failure(`${file} is not a regular file. Save the data to one first.`, EXIT.usage);
  return file;
}

/** A file to upload, read from disk as it is sent. */
export async function uploadOf(file: string): Promise<File> {
  fs.accessSync(checkRegular(file), fs.constants.R_OK);
  return new File([await fs.openAsBlob(file)], path.basename(file));
}

export interface DemoOptions extends NetworkOptions {
  revenue: number[];
  budget?: number;
  learn?: boolean;
  strategy: z.infer<typeof Strategy>;
  seed: number;
  pause: number;
  url?: string;
  json?: boolean;
}
