// An auditor's commands.
import { Option, type Command } from 'commander';
import { occurredBetween } from '../api/event-times.js';
import { EventType } from '../api/events.js';
import { describeEvent } from '../api/words.js';
import type { CampaignEvent, InputOf } from '../client/index.js';
import { exporting, save, type ExportOptions } from './download.js';
import { examples, whole } from './options.js';
import { figure, show, table, time } from './output.js';
import { onCampaign, remoteCommand, showNamed, type OnCampaign } from './remote.js';
import { addReportCommand } from './report.js';
import { addStoryCommand } from './story.js';
import { addVerifyCommand } from './verify.js';

interface HistoryOptions extends Omit<InputOf<'listEvents'>, 'id'> {
  last?: number;
  format?: 'csv' | 'ndjson';
  output?: string;
}

async function history(context: OnCampaign<HistoryOptions>): Promise<void> {
  const { khop, id, options } = context;
  const { last, format, output, ...filter } = options;
  if (format ?? output ?? filter.flat)
    return save(await khop.exportEvents({ id, ...filter, format: format ?? 'csv' }), output);
  const events: CampaignEvent[] = [];
  const retracted = new Map<number, number>();
  for (let after = filter.after; ;) {
    const limit = Math.min(1000, (last ?? Infinity) - events.length);
    const page = await khop.listEvents({ id, ...filter, after, limit, order: last ? 'desc' : 'asc' });
    events.push(...page.items);
    for (const { version, by } of page.retracted) retracted.set(version, by);
    if (page.next === null || events.length === last) break;
    after = page.next;
  }
  await showNamed(context, { items: last ? events.reverse() : events }, ({ items }, nameOf) =>
    describeHistory(items, retracted, nameOf),
  );
}

function describeHistory(
  events: CampaignEvent[],
  retracted: Map<number, number>,
  nameOf: (user: string) => string,
): string {
  const happened = events.map((event) => [...new Set(occurredBetween(event)?.map(time))].join(' to '));
  // The column is left out of a history that never says when things happened.
  const ifDated = (cell: string) => (happened.some(Boolean) ? [cell] : []);
  const correction = (version: number) => (retracted.has(version) ? ` [retracted by ${retracted.get(version)}]` : '');
  return table(
    ['>#', 'at (UTC)', ...ifDated('happened (UTC)'), 'actor', '>revenue', 'what'],
    events.map((event, index) => [
      event.version,
      time(event.at),
      ...ifDated(happened[index]),
      event.actor,
      figure(event.revenue),
      describeEvent(event, nameOf) + correction(event.version),
    ]),
    'No events match.',
  );
}

async function days({
  khop,
  id,
  options,
  command,
}: OnCampaign<ExportOptions & { timeZone?: string; at?: number }>): Promise<void> {
  const input = { id, timeZone: options.timeZone, version: options.at };
  if (options.format ?? options.output) return save(await khop.exportCsv('getDays', input), options.output);
  show(command, await khop.getDays(input), ({ timeZone, items }) =>
    table(
      [`day (${timeZone})`, '>new participants', '>revenue', '>participants so far', '>revenue so far'],
      items.map((item) => [
        item.day,
        ...[item.participants, item.revenue, item.totalParticipants, item.totalRevenue].map((value) => figure(value)),
      ]),
      'Nobody takes part yet.',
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
    .addOption(
      new Option('--last <n>', 'only the latest').argParser(whole(1)).conflicts(['after', 'format', 'output', 'flat']),
    )
    .addOption(new Option('--format <name>', 'export them').choices(['csv', 'ndjson']))
    .option('--flat', 'export CSV with one row for each user or edge, for a spreadsheet')
    .option('-o, --output <file>', 'export to this file');
  examples(events, 'history spring --user mia', 'history spring --from 2026-03-01 --flat -o march.csv').action(
    onCampaign(history),
  );

  const daily = remoteCommand(program, 'days <campaign>', 'revenue and participants by day')
    .option('--time-zone <zone>', 'where the days begin and end, such as Europe/Berlin (default: UTC)')
    .option('--at <version>', 'as of this event', whole(1));
  examples(exporting(daily), 'days spring', 'days spring --time-zone Europe/Berlin -o days.csv').action(
    onCampaign(days),
  );

  addStoryCommand(program);
  addReportCommand(program);
  addVerifyCommand(program);
}
