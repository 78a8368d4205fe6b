import { useState } from 'react';
import { pointAt, pointsOf } from '../../api/simulations.js';
import { plural } from '../../api/words.js';
import type { Simulation, StrategyResult } from '../../client/index.js';
import { STRATEGIES, STRATEGY_IDS, type Strategy } from '../campaigns/strategies.js';
import { DownloadButton } from '../ui/download.js';
import { Field } from '../ui/form.js';
import { amount, estimate, percent } from '../ui/format.js';
import { LineChart, type Series } from '../ui/line-chart.js';
import { Dot } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { smoothed } from '../ui/smooth.js';
import { Table } from '../ui/table.js';
import { titleOf } from './summary.js';

interface Props {
  simulation: Simulation;
  results: StrategyResult[];
}

const colourOf = (strategy: Strategy) => `var(--colour-${[2, 0, 6, 1, 3, 4, 5][STRATEGY_IDS.indexOf(strategy)]})`;

function csvOf(results: StrategyResult[]): string {
  const fields = ['budget', 'mean', 'sd', 'ci95', 'low', 'high'] as const;
  const rows = results.flatMap((result) =>
    pointsOf(result).map((at) => [result.strategy, ...fields.map((name) => at[name])]),
  );
  return [['strategy', ...fields], ...rows].map((row) => `${row.join(',')}\n`).join('');
}

export function Results({ simulation, results }: Props) {
  const { startingRevenue } = simulation;
  const playsOn = Boolean(results[0].start);
  const total = results.map((result): Series => ({
    name: STRATEGIES[result.strategy].name,
    colour: colourOf(result.strategy),
    points: [pointAt(result, 0), ...result.curve].map(({ budget, mean, ci95 }) => ({
      x: budget,
      y: mean,
      band: [Math.max(startingRevenue, mean - ci95), mean + ci95],
    })),
  }));
  const xLabel = playsOn ? 'Further invitations' : 'Invitations';
  const start = playsOn ? `, from the ${amount(startingRevenue)} earned already, and with what was in flight` : '';

  return (
    <>
      <div className="columns top">
        {simulation.budget > 0 && (
          <Card title="Revenue by budget" about={`The mean with its 95% confidence band${start}.`}>
            <LineChart label="Mean revenue by budget, for each strategy" xLabel={xLabel} series={total} />
          </Card>
        )}
        {results[0].curve.length > 1 && <AddedCard totals={total} xLabel={xLabel} />}
      </div>
      <Comparison simulation={simulation} results={results} />
    </>
  );
}

/** The budget at which revenue most exceeds what the invitations cost. `points` start at no invitation. */
function bestBudget(points: Series['points'], cost: number): string {
  const profit = ({ x, y }: Series['points'][number]) => y - cost * x;
  const best = points.reduce((leader, point) => (profit(point) > profit(leader) ? point : leader));
  if (best.x === 0) return 'no invitation pays';
  return `${plural(best.x, 'invitation')}${best === points.at(-1) ? ' or more' : ''}`;
}

/** @param totals Each strategy's mean revenue after 0, 1, 2, … invitations. */
export function AddedCard({ totals, xLabel }: { totals: Series[]; xLabel: string }) {
  const [costText, setCostText] = useState('');
  const cost = Number(costText) > 0 ? Number(costText) : undefined;
  const added = totals.map(({ points, ...line }) => ({
    ...line,
    points: smoothed(points.slice(1).map(({ y }, index) => y - points[index].y)),
  }));
  const costLine = (y: number) => ({
    name: 'Cost',
    colour: 'var(--control)',
    dashed: true,
    points: added[0].points.map(({ x }) => ({ x, y })),
  });
  return (
    <Card title="What each invitation adds" about="A smoothed trend. Stop where it adds less than it costs you.">
      <LineChart
        label="Mean revenue added by each invitation"
        xLabel={xLabel}
        series={cost ? [...added, costLine(cost)] : added}
        fromZero
      />
      <Field label="What an invitation costs you">
        <input
          type="number"
          className="medium"
          min={0}
          step="any"
          value={costText}
          onChange={({ target }) => setCostText(target.value)}
        />
      </Field>
      {cost && (
        <ul className="legend" aria-label="Best budget">
          <li className="muted">The budget that pays best:</li>
          {totals.map(({ name, colour, points }) => (
            <li key={name}>
              <Dot colour={colour} />
              {name}: <strong>{bestBudget(points, cost)}</strong>
            </li>
          ))}
        </ul>
      )}
    </Card>
  );
}

function Comparison({ simulation, results }: Props) {
  const most = results[0].curve.length;
  const [budget, setBudget] = useState(most);
  const rows = results
    .map((result) => ({ strategy: result.strategy, ...pointAt(result, budget) }))
    .sort((a, b) => b.mean - a.mean);
  // What is earned or in flight already is no strategy's doing.
  const before = pointAt(results[0], 0).mean;
  const best = rows[0].mean - before;
  return (
    <Card
      flush
      title={budget > 0 ? `After ${plural(budget, 'invitation')}` : 'Once what is in flight has landed'}
      actions={
        <>
          <input
            type="range"
            aria-label="Budget"
            min={results[0].start ? 0 : 1}
            disabled={most === 0}
            max={most}
            value={budget}
            onChange={({ target }) => setBudget(target.valueAsNumber)}
          />
          <DownloadButton fileName={`${titleOf(simulation)}.csv`} content={() => new Response(csvOf(results))}>
            Export CSV
          </DownloadButton>
        </>
      }
    >
      <Table
        label="Strategies compared"
        rows={rows}
        keyOf={({ strategy }) => strategy}
        columns={[
          {
            name: 'Strategy',
            cell: ({ strategy }) => (
              <>
                <Dot colour={colourOf(strategy)} />
                {STRATEGIES[strategy].name}
              </>
            ),
          },
          { name: 'Mean revenue', kind: 'number', cell: ({ mean, ci95 }) => `${estimate(mean)} ± ${estimate(ci95)}` },
          { name: '9 runs in 10', kind: 'number', cell: ({ low, high }) => `${estimate(low)} to ${estimate(high)}` },
          {
            name: before > 0 ? 'Adds, of the best' : 'Of the best',
            kind: 'number',
            cell: ({ mean }) => (best > 0 ? percent((mean - before) / best) : '–'),
          },
        ]}
      />
    </Card>
  );
}
