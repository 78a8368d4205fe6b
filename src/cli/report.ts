import type { Command } from 'commander';
import { userName } from '../api/names.js';
import { plural } from '../api/words.js';
import type { Calibration, Decision, RevenueBreakdown } from '../client/index.js';
import { examples, whole } from './options.js';
import { facts, figure, fixed, percent, table } from './output.js';
import { collect, onCampaign, remoteCommand, showNamed } from './remote.js';

function describeRate({ count, assumed, observed, low, high, verdict }: Calibration['acceptance']): string {
  if (assumed === null || observed === null || low === null || high === null) return 'no outcomes yet';
  const range = `${percent(low)} to ${percent(high)}`;
  return `${percent(observed)} of ${figure(count)} (${range}), against ${percent(assumed)} assumed: ${verdict.replaceAll('_', ' ')}`;
}

function describeReport(
  {
    revenue,
    calibration,
    decisions,
  }: {
    revenue: RevenueBreakdown;
    calibration: Calibration;
    decisions: Decision[];
  },
  nameOf: (user: string) => string,
): string {
  const { actual, forecast, forecastInFlight, forecastGuessed, withoutForecast, acceptance, joining } = calibration;
  const advice = ({ followed, recommended }: Decision) =>
    followed === null ? '' : followed ? 'followed' : `was ${recommended ? nameOf(recommended.user) : 'nobody'}`;
  return [
    facts({
      Revenue: figure(revenue.total),
      Forecast: `${fixed(forecast)}, of which ${fixed(forecastInFlight)} from pending invitations`,
      'A guess':
        forecastGuessed > 0 ? `${fixed(forecastGuessed)} of it, which took chances that nobody gave as 50%` : undefined,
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
      revenue.byInitiator.map((row) => [userName(row), row.participantsByHop.join(' / '), figure(row.revenue)]),
      'Nobody has accepted yet.',
    ),
    table(
      ['>#', 'invited', 'by', 'status', 'advice', '>expected', '>added'],
      decisions.map((row) => [
        row.version,
        userName(row),
        row.actor,
        row.status,
        advice(row),
        row.expectedRevenue === null ? '' : `${row.guessed ? 'a guess: ' : ''}${fixed(row.expectedRevenue)}`,
        figure(row.revenue),
      ]),
      'Nobody has been invited yet.',
    ),
  ].join('\n\n');
}

export function addReportCommand(program: Command): void {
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
      await showNamed({ khop, id, command: report }, { revenue, calibration, decisions }, describeReport);
    }),
  );
}
