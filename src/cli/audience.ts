// The options that say whom a campaign may invite.
import type { Command } from 'commander';
import type { Condition } from '../api/audience.js';
import { quote } from '../api/problems.js';
import type { Campaign, Client, Network } from '../client/index.js';
import { EXIT, Failure } from './exit.js';
import { findCampaign } from './remote.js';

/** `false` is from the option's `--no-` form. */
export interface AudienceOptions {
  audience?: string[] | false;
  skipInvitedIn?: string[] | false;
}

export function withAudienceOptions(command: Command): Command {
  return command
    .option(
      '--audience <conditions...>',
      "invite only users who meet all of these: country=DE,AT 'plan!=free' 'age>=18' 'age<=65'",
    )
    .option('--skip-invited-in <campaigns...>', 'do not recommend whoever is invited in these');
}

const TESTS = { '=': 'in', '!=': 'notIn', '>=': 'min', '<=': 'max' } as const;
const TRUTHS = new Map([
  ['true', true],
  ['yes', true],
  ['false', false],
  ['no', false],
]);

function conditionOf(text: string, attributes: Network['attributes']): Condition {
  const [, name, sign, list] = /^(.+?)(!=|>=|<=|=)(.+)$/.exec(text) ?? [];
  if (!sign)
    throw new Failure(`${quote(text)} is no condition. Write it with =, !=, >= or <=, such as 'age>=18'.`, EXIT.usage);
  const attribute = name.trim();
  const kind = attributes.find((candidate) => candidate.name === attribute)?.kind;
  const test = TESTS[sign as keyof typeof TESTS];
  const isNumber = (value: string) => value.trim() !== '' && Number.isFinite(Number(value));
  if (test === 'min' || test === 'max') {
    if (!isNumber(list)) throw new Failure(`${sign} needs a number, which ${quote(list)} is not.`, EXIT.usage);
    return { attribute, [test]: Number(list) };
  }
  // A value of the wrong kind stays text, for the server to refuse by name.
  const valueOf = (value: string) =>
    kind === 'number' && isNumber(value)
      ? Number(value)
      : kind === 'boolean'
        ? (TRUTHS.get(value.toLowerCase()) ?? value)
        : value;
  const values = list.split(/(?<!\\),/).map((value) => value.replaceAll('\\,', ',').trim());
  return { attribute, [test]: values.map(valueOf) };
}

/** The fields for the options that were given. */
export async function audienceFields(
  khop: Client,
  networkId: string,
  { audience, skipInvitedIn }: AudienceOptions,
): Promise<Partial<Pick<Campaign, 'audience' | 'skipInvitedIn'>>> {
  const attributes = audience ? (await khop.getNetwork({ id: networkId })).attributes : [];
  const skipped = await Promise.all((skipInvitedIn || []).map((wanted) => findCampaign(khop, wanted)));
  return {
    audience: audience === undefined ? undefined : (audience || []).map((text) => conditionOf(text, attributes)),
    skipInvitedIn: skipInvitedIn === undefined ? undefined : skipped.map(({ id }) => id),
  };
}
