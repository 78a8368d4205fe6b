import { pointAt, pointsOf, type StrategyResult } from '../api/simulations.js';

const [WIDTH, HEIGHT] = [820, 480];
const [LEFT, RIGHT, TOP, BOTTOM] = [76, 650, 72, 424];
const LABEL_HEIGHT = 16;
const MOST_POINTS = 500;

/** Okabe and Ito's colours, which stay apart for the colour-blind. */
const COLOURS: Record<StrategyResult['strategy'], string> = {
  algorithm2: '#0072b2',
  refined: '#d55e00',
  'monte-carlo': '#000000',
  'max-degree-prob': '#009e73',
  'max-degree': '#cc79a7',
  'max-prob': '#b07a00',
  random: '#767676',
};

const escape = (text: string) =>
  text.replace(/\p{Cc}/gu, ' ').replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
const round = (value: number) => Number(value.toFixed(1));

/** From 0 to at least `most`, in steps of 1, 2 or 5 times a power of ten. */
function ticksTo(most: number, smallestStep = 0): number[] {
  const power = 10 ** Math.floor(Math.log10(most / 6));
  const step = Math.max(smallestStep, power * ([1, 2, 5].find((factor) => most / (factor * power) <= 8) ?? 10));
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, index) => index * step);
}

function text(x: number, y: number, content: string, attributes = ''): string {
  return `<text x="${round(x)}" y="${round(y)}" ${attributes}>${escape(content)}</text>`;
}

/** An SVG of mean revenue over budget, with a band of one standard deviation either side. */
export function plotRevenue(results: StrategyResult[], title: string, subtitle: string): string {
  const budget = results[0].curve.length;
  const highest = results.flatMap(pointsOf).reduce((most, { mean, sd }) => Math.max(most, mean + sd), 0);
  const revenues = ticksTo(highest || 1);
  const x = (invitations: number) => round(LEFT + ((RIGHT - LEFT) * invitations) / (budget || 1));
  const y = (revenue: number) =>
    round(BOTTOM - ((BOTTOM - TOP) * Math.max(0, revenue)) / revenues[revenues.length - 1]);
  const label = (value: number) =>
    value.toLocaleString('en-US', { notation: value >= 1e6 ? 'compact' : 'standard', maximumSignificantDigits: 4 });

  const axes = [
    ...revenues.map(
      (revenue) =>
        `<path d="M${LEFT} ${y(revenue)}H${RIGHT}" stroke="#e2e2e2"/>${text(LEFT - 8, y(revenue) + 4, label(revenue), 'text-anchor="end"')}`,
    ),
    ...ticksTo(budget || 1, 1)
      .filter((at) => at <= budget)
      .map((at) => text(x(at), BOTTOM + 20, label(at), 'text-anchor="middle"')),
    text((LEFT + RIGHT) / 2, BOTTOM + 42, 'Invitations sent', 'text-anchor="middle"'),
    text(-(TOP + BOTTOM) / 2, 20, 'Revenue: mean ± standard deviation', 'text-anchor="middle" transform="rotate(-90)"'),
  ];

  const stride = Math.ceil(budget / MOST_POINTS) || 1;
  let labelY = 0;
  const curves = results
    .toSorted((a, b) => pointAt(b, budget).mean - pointAt(a, budget).mean)
    .map((result) => {
      const { strategy } = result;
      const points = pointsOf(result).filter((point) => (budget - point.budget) % stride === 0);
      const line = (sds: number) => points.map((point) => `${x(point.budget)},${y(point.mean + sds * point.sd)}`);
      const [colour, endY] = [COLOURS[strategy], y(pointAt(result, budget).mean)];
      labelY = Math.max(endY + 4, labelY + LABEL_HEIGHT);
      return [
        `<polygon points="${[...line(1), ...line(-1).reverse()].join(' ')}" fill="${colour}" opacity="0.12"/>`,
        `<polyline points="${line(0).join(' ')}" fill="none" stroke="${colour}" stroke-width="2"/>`,
        `<circle cx="${x(budget)}" cy="${endY}" r="3" fill="${colour}"/>`,
        text(RIGHT + 10, labelY, strategy, `fill="${colour}" font-weight="600"`),
      ].join('\n');
    });

  const height = Math.max(HEIGHT, labelY + LABEL_HEIGHT);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="#333">`,
    `<title>Revenue over budget: ${escape(title)}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(LEFT, 28, title, 'font-size="17" font-weight="600"'),
    text(LEFT, 50, subtitle),
    ...axes,
    ...curves,
    '</svg>\n',
  ].join('\n');
}
