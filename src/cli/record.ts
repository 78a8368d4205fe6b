// Recording outcomes, one by one or from a file, and taking them back.
import { Option, type Command } from 'commander';
import type { Unknown } from '../api/commands.js';
import { plural } from '../api/words.js';
import { describeResult } from './campaigns.js';
import { EXIT, Failure } from './exit.js';
import { addImportCommand, unknownOption } from './import.js';
import { examples, whole } from './options.js';
import { note } from './output.js';
import { changing, onCampaign, showNamed, type Guards, type OnCampaign } from './remote.js';

interface RecordOptions extends Guards {
  accepted?: boolean;
  rejected?: boolean;
  asker?: string;
  joined?: string[];
  declined?: string[];
  complete?: boolean;
  unknown?: Unknown;
  occurredAt?: string;
}

async function record({ khop, id, args: [user], options, command }: OnCampaign<RecordOptions>): Promise<void> {
  const { asker: source = user, joined = [], declined = [], complete, unknown, occurredAt, expectedVersion } = options;
  const accepted = options.rejected ? false : options.accepted;
  const edges = [
    ...joined.map((target) => ({ source, target, joined: true })),
    ...declined.map((target) => ({ source, target, joined: false })),
  ];
  if (accepted === undefined && edges.length === 0 && !complete)
    throw new Failure('Say what happened: --accepted, --rejected, --joined, --declined or --complete.', EXIT.usage);
  const outcome = {
    id,
    user,
    accepted,
    edges: edges.length > 0 ? edges : undefined,
    complete,
    unknown,
    occurredAt,
    expectedVersion,
  };
  const result = await khop.recordOutcome(outcome, options);
  await showNamed({ khop, id, command }, result, describeResult);
  const { userCount = 0, edgeCount = 0 } = result.skipped ?? {};
  if (userCount + edgeCount > 0) note(`Skipped ${plural(userCount, 'unknown user')} and ${plural(edgeCount, 'edge')}.`);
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
    .option('--complete', 'the game has played out: unreported edges are assumed not joined')
    .addOption(unknownOption())
    .option('--occurred-at <time>', 'when it happened, with its zone, such as 2025-03-14T09:30:00+01:00');
  examples(
    recording,
    'record spring mia --accepted --joined sam ana',
    'record spring mia --asker sam --joined joe --complete',
    'record spring mia --joined newcomer --unknown add',
    'record spring bob --rejected',
  );
  recording.action(onCampaign(record));

  addImportCommand(program);

  const correct = changing(program, 'correct <campaign>', 'retract an invitation, an outcome or a whole import')
    .argument('<version>', 'the event, as `khop history` numbers it', whole(1))
    .requiredOption('--reason <text>', 'why, for the record')
    .option('--edge <ends...>', 'take back only the edge between these two users; may be repeated')
    .addOption(
      new Option('--whole-import', 'retract every event of the import that this one is part of').conflicts('edge'),
    );
  examples(
    correct,
    'correct spring 7 --reason "mistyped: it was sam"',
    'correct spring 7 --reason "ana did not join" --edge mia ana',
    'correct spring 12 --reason "wrong week" --whole-import',
  ).action(
    onCampaign<Guards & { reason: string; edge?: string[]; wholeImport?: boolean }>(
      async ({ khop, id, args: [version], options }) => {
        const { reason, wholeImport, expectedVersion } = options;
        const edges = options.edge && pairsOf(options.edge);
        await showNamed(
          { khop, id, command: correct },
          await khop.correct({ id, version: Number(version), reason, edges, wholeImport, expectedVersion }, options),
          describeResult,
        );
      },
    ),
  );
}
