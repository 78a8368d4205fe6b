// An auditor's commands.
import { Option, type Command } from 'commander';
import { EventType } from '../api/events.js';
import { describeEvent, plural } from '../api/words.js';
import type { Calibration, CampaignEvent, Decision, InputOf, RevenueBreakdown, Story } from '../client/index.js';
import { save } from './download.js';
import { EXIT } from './exit.js';
import { examples, whole } from './options.js';
import { facts, figure, fixed, percent, show, table, time } from './output.js';
import { collect, onCampaign, remoteCommand, type OnCampaign } from './remote.js';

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

function describeStory({ user, status, hop, revenue, chain, steps }: Story): string {
  const now = facts({
    User: user,
    Invitation: status ?? 'none',
    Hop: hop ?? 'takes no part',
    Through: chain.length > 1 ? chain.join(' → ') : undefined,
    Revenue: figure(revenue),
  });
  const rows = steps.map((step) => [
    step.version,
    time(step.at),
    step.actor,
    step.what,
    step.hop ?? '',
    step.via ?? '',
    step.initiator ?? '',
  ]);
  return `${now}\n\n${table(['>#', 'at (UTC)', 'actor', 'what', '>hop', 'via', 'initiator'], rows, 'No event concerns them.')}`;
}

function describeRate({ count, assumed, observed, low, high, verdict }: Calibration['acceptance']): string {
  if (assumed === null || observed === null || low === null || high === null) return 'no outcomes yet';
  const range = `${percent(low)} to ${percent(high)}`;
  return `${percent(observed)} of ${figure(count)} (${range}), against ${percent(assumed)} assumed: ${verdict.replaceAll('_', ' ')}`;
}

function describeReport({
  revenue,
  calibration,
  decisions,
}: {
  revenue: RevenueBreakdown;
  calibration: Calibration;
  decisions: Decision[];
}): string {
  const { actual, forecast, forecastInFlight, withoutForecast, acceptance, joining } = calibration;
  const advice = ({ followed, recommended }: Decision) =>
    followed === null ? '' : followed ? 'followed' : `was ${recommended?.user ?? 'nobody'}`;
  return [
    facts({
      Revenue: figure(revenue.total),
      Forecast: `${fixed(forecast)}, of which ${fixed(forecastInFlight)} from pending invitations`,
      'Not forecast':
        withoutForecast > 0
          ? `${plural(withoutForecast, 'invitation')}, which earned ${figure(revenue.total - actual)}`
          : undefined,
      Accepted: describeRate(acceptance),
      Joined: describeRate(joining),
    }),
    table(
      ['>hop', '>participants', '>revenue'],
      revenue.byHop.map((row) => [row.hop, figure(row.participants), figure(row.revenue)]),
    ),
    table(
      ['initiator', 'participants by hop', '>revenue'],
      revenue.byInitiator.map((row) => [row.user, row.participantsByHop.join(' / '), figure(row.revenue)]),
      'Nobody has accepted yet.',
    ),
    table(
      ['>#', 'invited', 'by', 'status', 'advice', '>expected', '>added'],
      decisions.map((row) => [
        row.version,
        row.user,
        row.actor,
        row.status,
        advice(row),
        row.expectedRevenue === null ? '' : fixed(row.expectedRevenue),
        figure(row.revenue),
      ]),
      'Nobody has been invited yet.',
    ),
  ].join('\n\n');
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

  const story = remoteCommand(program, 'story <campaign> <user>', 'how one user was invited or drawn in').option(
    '--at <version>',
    'as of this event',
    whole(1),
  );
  examples(story, 'story spring sam').action(
    onCampaign<{ at?: number }>(async ({ khop, id, args: [user], options }) =>
      show(story, await khop.getStory({ id, user, version: options.at }), describeStory),
    ),
  );

  const report = remoteCommand(
    program,
    'report <campaign>',
    'revenue against forecast, by hop, by initiator and by invitation',
  );
  examples(report.option('--at <version>', 'as of this event', whole(1)), 'report spring').action(
    onCampaign<{ at?: number }>(async ({ khop, id, campaign, options }) => {
      const asOf = { id, version: options.at ?? campaign.version };
      const [revenue, calibration, decisions] = await Promise.all([
        khop.getRevenue(asOf),
        khop.getCalibration(asOf),
        collect(khop.all('listDecisions', asOf)),
      ]);
      show(report, { revenue, calibration, decisions }, describeReport);
    }),
  );

  const verify = remoteCommand(
    program,
    'verify <campaign>',
    'replay the log, and check its hash chain and the stored ψ',
  );
  examples(verify, 'verify spring').action(
    onCampaign(async ({ khop, id }) => {
      const verification = await khop.verifyCampaign({ id });
      show(verify, verification, ({ events, head, fault }) =>
        fault
          ? `FAILED at event ${fault.version}. ${fault.detail}`
          : `Verified ${plural(events, 'event')}. The last hash is ${head}.`,
      );
      if (!verification.ok) process.exitCode = EXIT.verificationFailed;
    }),
  );
}
