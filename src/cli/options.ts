// Arguments and options that several commands share.
import fs from 'node:fs';
import path from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { z } from 'zod';
import { Probability, RevenuePerHop, Strategy } from '../api/common.js';
import { ImportOptions, TableOptions } from '../api/networks.js';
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

export function withTableOptions(command: Command): Command {
  return command
    .optionsGroup('Reading the file (each is worked out unless given):')
    .option('--encoding <name>', 'such as utf-8, utf-16le or windows-1252')
    .addOption(new Option('--delimiter <name>').choices(TableOptions.shape.delimiter.unwrap().options))
    .addOption(new Option('--header <boolean>', 'whether the first row names the columns').choices(['true', 'false']))
    .option('--sheet <name>', 'the sheet of a workbook');
}

export function withNetworkOptions(command: Command): Command {
  const { format, weights, ids } = ImportOptions.shape;
  command
    .option('--users <file>', 'a table of users with their acceptances, labels and attributes')
    .option('--probability <p>', 'for edges without one (default: 0.5)', probability)
    .option('--acceptance <p>', 'for users without one', probability);
  withTableOptions(command)
    .addOption(new Option('--format <name>').choices(format.unwrap().options))
    .addOption(new Option('--weights <meaning>', 'what a weight column means').choices(weights.unwrap().options))
    .addOption(
      new Option('--ids <field>', "in GML and Pajek, which field is the user's id").choices(ids.unwrap().options),
    );
  for (const name of ['source', 'target', 'weight']) command.option(`--${name}-column <name>`);
  for (const name of ['id', 'acceptance', 'label']) command.option(`--${name}-column <name>`, 'in the users file');
  command.option('--attribute-columns <names>', "the users' columns to store as attributes, with commas between");
  return command;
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
