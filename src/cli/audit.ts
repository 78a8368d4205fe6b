// An auditor's commands.
import { Option, type Command } from 'commander';
import { EventType } from '../api/events.js';
import { describeEvent } from '../api/words.js';
import type { CampaignEvent, InputOf } from '../client/index.js';
import { save } from './download.js';
import { examples, whole } from './options.js';
import { figure, show, table, time } from './output.js';
import { collect, onCampaign, remoteCommand, type OnCampaign } from './remote.js';
import { addReportCommand } from './report.js';
import { addStoryCommand } from './story.js';
import { addVerifyCommand } from './verify.js';

interface HistoryOptions extends Omit<InputOf<'listEvents'>, 'id'> {
  last?: number;
  format?: 'csv' | 'ndjson';
  output?: string;
}

async function history({
  khop,
  id,
  options: { last, format, output, ...filter },
  command,
}: OnCampaign<HistoryOptions>): Promise<void> {
  if (format ?? output) return save(await khop.exportEvents({ id, ...filter, format: format ?? 'csv' }), output);
  const events = await collect(khop.all('listEvents', { id, ...filter, order: last ? 'desc' : 'asc' }), last);
  const corrections = await collect(khop.all('listEvents', { id, type: 'event_retracted' }));
  const retracted = new Map(
    corrections.flatMap(({ type, data, version }) => (type === 'event_retracted' ? [[data.version, version]] : [])),
  );
  const what = (event: CampaignEvent) =>
    describeEvent(event) + (retracted.has(event.version) ? ` [retracted by ${retracted.get(event.version)}]` : '');
  show(command, { items: last ? events.reverse() : events }, ({ items }) =>
    table(
      ['>#', 'at (UTC)', 'actor', '>revenue', 'what'],
      items.map((event) => [event.version, time(event.at), event.actor, figure(event.revenue), what(event)]),
      'No events match.',
    ),
  );
}

export function addAuditCommands(program: Command): void {
  const events = remoteCommand(program, 'history <campaign>', "list or export a campaign's events")
    .addOption(new Option('--type <types...>').choices(EventType.options))
    .option('--user <user>', 'events that name this user')
    .option('--actor <name>', 'events sent with a key of this name')
    .option('--from <time>', 'an ISO 8601 time, or a day in UTC')
    .option('--to <time>')
    .option('--after <version>', 'events after this one', whole(0))
    .addOption(new Option('--last <n>', 'only the latest').argParser(whole(1)).conflicts(['after', 'format', 'output']))
    .addOption(new Option('--format <name>', 'export them').choices(['csv', 'ndjson']))
    .option('-o, --output <file>', 'export to this file');
  examples(events, 'history spring --user mia', 'history spring --from 2026-03-01 --format csv -o march.csv').action(
    onCampaign(history),
  );

  addStoryCommand(program);
  addReportCommand(program);
  addVerifyCommand(program);
}
