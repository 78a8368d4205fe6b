// Recording outcomes, one by one or from a file, and taking them back.
import { Option, type Command } from 'commander';
import { plural } from '../api/words.js';
import type { OutcomesImport } from '../client/index.js';
import { describeResult, standing } from './campaigns.js';
import { EXIT, Failure } from './exit.js';
import { understoodLine, warningLines } from './networks.js';
import { examples, tableOptionsOf, uploadOf, whole, withTableOptions } from './options.js';
import { show } from './output.js';
import { changing, onCampaign, type Guards, type OnCampaign } from './remote.js';

function describeImport({
  understood,
  warnings,
  accepted,
  rejected,
  joined,
  notJoined,
  events,
  dryRun,
  campaign,
}: OutcomesImport): string {
  return [
    understoodLine(understood),
    ...warningLines(warnings),
    `Answers: ${accepted} accepted, ${rejected} rejected. Edges: ${joined} joined, ${notJoined} did not.`,
    `${dryRun ? 'Nothing was stored. It would add' : 'Added'} ${plural(events, 'event')}. ${standing(campaign)}`,
  ].join('\n');
}

interface RecordOptions extends Guards {
  accepted?: boolean;
  rejected?: boolean;
  asker?: string;
  joined?: string[];
  declined?: string[];
  complete?: boolean;
}

async function record({ khop, id, args: [user], options, command }: OnCampaign<RecordOptions>): Promise<void> {
  const { asker: source = user, joined = [], declined = [], complete, expectedVersion } = options;
  const accepted = options.rejected ? false : options.accepted;
  const edges = [
    ...joined.map((target) => ({ source, target, joined: true })),
    ...declined.map((target) => ({ source, target, joined: false })),
  ];
  if (accepted === undefined && edges.length === 0 && !complete)
    throw new Failure('Say what happened: --accepted, --rejected, --joined, --declined or --complete.', EXIT.usage);
  const outcome = { id, user, accepted, edges: edges.length > 0 ? edges : undefined, complete, expectedVersion };
  show(command, await khop.recordOutcome(outcome, options), describeResult);
}

function pairsOf(ends: string[]) {
  if (ends.length % 2 === 1) throw new Failure('--edge takes two users, such as --edge mia ana.', EXIT.usage);
  return ends.flatMap((source, index) => (index % 2 === 0 ? [{ source, target: ends[index + 1] }] : []));
}

export function addRecordCommands(program: Command): void {
  const recording = changing(program, 'record <campaign> <user>', "record a user's answer, and who joined their game")
    .addOption(new Option('--accepted', 'they accepted').conflicts('rejected'))
    .option('--rejected', 'they rejected the invitation')
    .option('--joined <friends...>', 'friends who joined')
    .option('--declined <friends...>', 'friends who did not')
    .option('--asker <user>', 'who asked those friends (default: the user)')
    .option('--complete', 'the game has played out: unreported edges are assumed not joined');
  examples(
    recording,
    'record spring mia --accepted --joined sam ana',
    'record spring mia --asker sam --joined joe --complete',
    'record spring bob --rejected',
  );
  recording.action(onCampaign(record));

  const importing = changing(
    program,
    'import <campaign> <file>',
    'record a CSV or xlsx of answers or joins, all or nothing',
  )
    .option('--complete', 'the games of those who accepted have played out')
    .option('--dry-run', 'show what it would do, and store nothing');
  examples(withTableOptions(importing), 'import spring answers.xlsx --dry-run').action(
    onCampaign<Guards & { complete?: boolean; dryRun?: boolean }>(async ({ khop, id, args: [file], options }) => {
      const { complete, dryRun, expectedVersion } = options;
      const input = {
        id,
        outcomes: await uploadOf(file),
        ...tableOptionsOf(options),
        complete,
        dryRun,
        expectedVersion,
      };
      show(importing, await khop.importOutcomes(input, options), describeImport);
    }),
  );

  const correct = changing(program, 'correct <campaign>', 'retract an invitation or an outcome')
    .argument('<version>', 'the event, as `khop history` numbers it', whole(1))
    .requiredOption('--reason <text>', 'why, for the record')
    .option('--edge <ends...>', 'take back only the edge between these two users; may be repeated');
  examples(
    correct,
    'correct spring 7 --reason "mistyped: it was sam"',
    'correct spring 7 --reason "ana did not join" --edge mia ana',
  ).action(
    onCampaign<Guards & { reason: string; edge?: string[] }>(async ({ khop, id, args: [version], options }) => {
      const { reason, expectedVersion } = options;
      const edges = options.edge && pairsOf(options.edge);
      show(
        correct,
        await khop.correct({ id, version: Number(version), reason, edges, expectedVersion }, options),
        describeResult,
      );
    }),
  );
}
