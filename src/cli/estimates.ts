import type { Command } from 'commander';
import type { Client, Estimates } from '../client/index.js';
import { examples, whole } from './options.js';
import { figure, show, table } from './output.js';
import { findCampaign, onCampaign, remoteCommand } from './remote.js';

export interface LearningOptions {
  learn?: boolean;
  learnFrom?: string[] | false;
}

/** For the commands that start or change a campaign. */
export function withLearningOptions(command: Command): Command {
  const collect = (name: string, earlier?: string[] | false) => [...(earlier || []), name];
  return command
    .option('--learn', 'learn who accepts and who joins from the outcomes')
    .option('--no-learn', 'take the probabilities as they are')
    .option('--learn-from <campaign>', 'learn from this campaign too; may be repeated', collect)
    .option('--no-learn-from', 'learn from no other campaign');
}

/** The request's fields. Naming a campaign to learn from turns learning on. */
export async function learningOf(khop: Client, { learn, learnFrom }: LearningOptions) {
  const names = learnFrom === false ? [] : learnFrom;
  const sources = names && (await Promise.all(names.map((name) => findCampaign(khop, name))));
  return { learn: learn ?? (sources?.length ? true : undefined), learnFrom: sources?.map(({ id }) => id) };
}

function describe({ summary, effects, fittedAt, learn }: Estimates, all = false): string {
  const rows = effects.map(({ who, on, ratio, low, high, clear }) => [
    who,
    on === 'acceptance' ? 'accept' : 'join',
    figure(ratio),
    `${figure(low)} to ${figure(high)}`,
    clear ? 'clear' : 'leaning',
  ]);
  return [
    summary.join('\n'),
    all && rows.length > 0 && table(['who', 'does', '>times as often', '90% interval', 'evidence'], rows),
    fittedAt !== null && `The fitted numbers are in event ${fittedAt}.`,
    !learn && 'To learn, run `khop campaigns update` with --learn.',
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function addEstimatesCommand(program: Command): void {
  const estimates = remoteCommand(
    program,
    'estimates <campaign>',
    'what it has learned about who accepts and who joins',
  )
    .option('--all', 'also list the effects that are not clear yet')
    .option('--at <version>', 'as of this event', whole(1));
  examples(estimates, 'estimates spring').action(
    onCampaign<{ at?: number; all?: boolean }>(async ({ khop, id, options }) =>
      show(estimates, await khop.getEstimates({ id, version: options.at }), (found) => describe(found, options.all)),
    ),
  );
}
