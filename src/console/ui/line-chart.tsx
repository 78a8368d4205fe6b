import { scaleLinear, scaleSqrt } from 'd3-scale';
import { useRef, useState } from 'react';
import { estimate } from './format.js';
import { Dot } from './marks.js';
import { useSize } from './use-size.js';

interface Point {
  x: number;
  y: number;
  band?: [low: number, high: number];
}

export interface Series {
  name: string;
  colour: string;
  dashed?: boolean;
  points: Point[];
}

interface Props {
  label: string;
  xLabel: string;
  /** All with the same whole values of x. */
  series: Series[];
  height?: number;
  /** For values that fall steeply towards zero: the axis starts there, and gives small values more room. */
  fromZero?: boolean;
  /** How a value of x reads, where it is not a count. */
  xText?: (x: number) => string;
}

const MARGIN = { top: 10, right: 20, bottom: 40, left: 46 };
const TICK = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });

/** Lines with optional bands. The legend gives the values under the pointer, or else the last ones. */
export function LineChart({ label, xLabel, series, height = 300, fromZero, xText }: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const { width } = useSize(frame);
  const [pointed, setPointed] = useState<number>();
  const xs = series[0].points.map((point) => point.x);
  const values = series.flatMap(({ points }) => points.flatMap((point) => point.band ?? [point.y]));
  if (fromZero) values.push(0);
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const x = scaleLinear([xs[0], xs[xs.length - 1]], [MARGIN.left, right]);
  const y = (fromZero ? scaleSqrt : scaleLinear)([low, high > low ? high : low + 1], [bottom, MARGIN.top]).nice(4);
  const evenlySpaced = [0, 1, 2, 3, 4, 5].map((step) => y.invert(bottom + (step / 5) * (MARGIN.top - bottom)));
  const yTicks = fromZero ? evenlySpaced.map((value, step) => Number(value.toPrecision(step < 5 ? 1 : 3))) : y.ticks(4);
  const shown = Math.min(pointed ?? Infinity, xs.length - 1);

  const nearest = (pixel: number) =>
    xs.reduce((best, at, index) => (Math.abs(x(at) - pixel) < Math.abs(x(xs[best]) - pixel) ? index : best), 0);
  const trace = (points: Point[], valueOf: (point: Point) => number) =>
    points.map((point) => `${x(point.x).toFixed(1)},${y(valueOf(point)).toFixed(1)}`).join(' ');
  const bandOf = (points: Point[]) =>
    `${trace(points, (at) => at.band?.[0] ?? at.y)} ${trace(points.toReversed(), (at) => at.band?.[1] ?? at.y)}`;

  return (
    <div className="chart" ref={frame}>
      <ul className="legend">
        {series.map(({ name, colour, points }) => (
          <li key={name}>
            <Dot colour={colour} />
            {name} <strong>{estimate(points[shown].y)}</strong>
          </li>
        ))}
        <li className="muted">after {xText?.(xs[shown]) ?? xs[shown]}</li>
      </ul>
      <svg
        role="img"
        aria-label={label}
        height={height}
        onPointerMove={(event) => setPointed(nearest(event.clientX - event.currentTarget.getBoundingClientRect().x))}
        onPointerLeave={() => setPointed(undefined)}
      >
        {width > 0 && (
          <>
            {[...new Set(yTicks)].map((tick) => (
              <g key={tick} transform={`translate(0 ${y(tick)})`}>
                <line x1={MARGIN.left} x2={right} />
                <text x={MARGIN.left - 8} dy="0.32em" textAnchor="end">
                  {TICK.format(tick)}
                </text>
              </g>
            ))}
            {x
              .ticks(width / 80)
              .filter(Number.isInteger)
              .map((tick) => (
                <text key={tick} x={x(tick)} y={bottom + 17} textAnchor="middle">
                  {xText?.(tick) ?? TICK.format(tick)}
                </text>
              ))}
            <text x={(MARGIN.left + right) / 2} y={height - 4} textAnchor="middle">
              {xLabel}
            </text>
            {pointed !== undefined && <line x1={x(xs[shown])} x2={x(xs[shown])} y1={MARGIN.top} y2={bottom} />}
            {series.map(({ name, colour, dashed, points }) => (
              <g key={name} style={{ color: colour }}>
                {points.some(({ band }) => band) && <polygon points={bandOf(points)} />}
                <polyline points={trace(points, (point) => point.y)} strokeDasharray={dashed ? '5 4' : undefined} />
                <circle cx={x(xs[shown])} cy={y(points[shown].y)} r={3.5} />
              </g>
            ))}
          </>
        )}
      </svg>
    </div>
  );
}
