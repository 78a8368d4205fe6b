// What the commands that talk to a server share: finding it, the key, and things by name.
import fs from 'node:fs';
import type { Command } from 'commander';
import { quote } from '../api/problems.js';
import { createClient, type Campaign, type Client, type Network } from '../client/index.js';
import { adminKeyFile, dataDirOf } from '../config/data-dir.js';
import { EXIT, Failure } from './exit.js';
import { withNames } from './names.js';
import { whole } from './options.js';
import { printJson, say, wantsJson } from './output.js';

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

export function remoteCommand(
  parent: Command,
  usage: string,
  description: string,
  { isDefault = false } = {},
): Command {
  return parent
    .command(usage, { isDefault })
    .description(description)
    .option('--url <url>', 'the server (default: KHOP_URL, or the one on HOST and PORT)')
    .option('--json', 'print JSON, for programs');
}

/** A command that changes a campaign. */
export function changing(program: Command, usage: string, description: string): Command {
  return remoteCommand(program, usage, description)
    .option('--expected-version <n>', 'refuse unless the campaign is at this version', whole(1))
    .option('--idempotency-key <key>', 'makes it safe to run the same command again');
}

export interface Guards {
  expectedVersion?: number;
  idempotencyKey?: string;
}

function localUrl({ HOST, PORT }: NodeJS.ProcessEnv): string {
  const host = !HOST || HOST === '0.0.0.0' || HOST === '::' ? '127.0.0.1' : HOST.includes(':') ? `[${HOST}]` : HOST;
  return `http://${host}:${PORT || 3000}`;
}

export function clientOf(command: Command): Client {
  const { env } = process;
  const url = command.optsWithGlobals<{ url?: string }>().url ?? (env.KHOP_URL || localUrl(env));
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new Failure(`${quote(url)} is no URL. Write it like http://127.0.0.1:3000.`, EXIT.usage);
  // The generated key belongs to this machine's server, and is not shown to any other.
  const isLocal = url === localUrl(env) || LOOPBACK.test(new URL(url).hostname);
  const file = adminKeyFile(dataDirOf(env));
  const key = (
    env.KHOP_KEY ||
    env.KHOP_ADMIN_KEY ||
    (isLocal && fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '')
  ).trim();
  if (!/^[\x21-\x7e]+$/.test(key))
    throw new Failure(
      `There is no usable key for ${url}. Set KHOP_KEY${isLocal ? ', or start `khop serve` here to get one' : ''}.`,
      EXIT.access,
    );
  return createClient({ url, key, retrySeconds: 3 });
}

/** The one item with this name, or whose id starts so. */
export async function findAmong<Item extends { id: string; name: string }>(
  items: AsyncIterable<Item>,
  kind: string,
  wanted: string,
): Promise<Item> {
  const [named, numbered]: Item[][] = [[], []];
  for await (const item of items) {
    if (item.name === wanted) named.push(item);
    else if (wanted.length >= 4 && item.id.startsWith(wanted.toLowerCase())) numbered.push(item);
  }
  const found = named.length > 0 ? named : numbered;
  if (found.length === 1) return found[0];
  if (found.length === 0)
    throw new Failure(`No ${kind} has the name or id ${quote(wanted)}. \`khop ${kind}s\` lists them.`);
  throw new Failure(
    `${found.length} ${kind}s match ${quote(wanted)}. Give an id: ${found
      .slice(0, 5)
      .map(({ id }) => id)
      .join(', ')}.`,
  );
}

export function findCampaign(khop: Client, wanted: string): Promise<Campaign> {
  return UUID.test(wanted)
    ? khop.getCampaign({ id: wanted })
    : findAmong(khop.all('listCampaigns', {}), 'campaign', wanted);
}

export function findNetwork(khop: Client, wanted: string): Promise<Network> {
  return UUID.test(wanted)
    ? khop.getNetwork({ id: wanted })
    : findAmong(khop.all('listNetworks', {}), 'network', wanted);
}

export interface OnCampaign<Options> {
  khop: Client;
  campaign: Campaign;
  id: string;
  /** The arguments after the campaign. */
  args: string[];
  options: Options;
  command: Command;
}

/** The action of a command whose first argument is a campaign. */
export function onCampaign<Options>(action: (context: OnCampaign<Options>) => Promise<void>) {
  return async function (this: Command): Promise<void> {
    const khop = clientOf(this);
    const [wanted, ...args] = this.args;
    const campaign = await findCampaign(khop, wanted);
    const { url, json, ...options } = this.opts();
    await action({ khop, campaign, id: campaign.id, args, options: options as Options, command: this });
  };
}

/** Like `show`, for a result that names users by id alone: `nameOf` adds their labels. */
export async function showNamed<T>(
  { khop, id, command }: Pick<OnCampaign<unknown>, 'khop' | 'id' | 'command'>,
  result: T,
  forPeople: (result: T, nameOf: (user: string) => string) => string,
): Promise<void> {
  if (wantsJson(command)) printJson(result);
  else say(await withNames(khop, id, (nameOf) => forPeople(result, nameOf)));
}

export async function collect<Item>(items: AsyncIterable<Item>, most = Infinity): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) if (all.push(item) >= most) break;
  return all;
}
