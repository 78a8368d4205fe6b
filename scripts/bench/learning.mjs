// What learning earns in worlds with made-up laws, as shares of a campaign that is told the law.
import path from 'node:path';
import { heading, short, table } from '../lib/report.mjs';
import { benchBank } from './learning-bank.mjs';
import { generatedStages, readColumns, realStages } from './learning-data.mjs';
import { graphOf, LAWS, play, worldOf } from './learning-worlds.mjs';

/** Each column's figure in a world: what was earned or forecast, and what that is a share of. */
function playWorld(stage, law, told, seed) {
  const { population, budget } = stage;
  const truth = graphOf(stage, law, seed);
  const [world, later] = [0, 1].map((campaign) => worldOf(truth, seed, campaign));
  const yardstick = play(told, world, budget).revenue;
  const first = play(population, world, budget, []);
  return {
    Defaults: [play(population, world, budget).revenue, yardstick],
    'First campaign': [first.revenue, yardstick],
    'Second campaign': [play(population, later, budget, [first]).revenue, play(told, later, budget).revenue],
    'Told the law, and learning': [play(told, world, budget, []).revenue, yardstick],
    'Forecast over real, second half': [first.late.forecast, first.late.revenue],
  };
}

/** The ratio of the sums, with its variance. */
function shareOf(pairs) {
  const [top, bottom] = [0, 1].map((side) => pairs.reduce((sum, pair) => sum + pair[side], 0));
  const squares = pairs.reduce((sum, [a, b]) => sum + (a - (top / bottom) * b) ** 2, 0);
  return { share: top / bottom, variance: (squares * pairs.length) / (pairs.length - 1) / bottom ** 2 };
}

/** @param folder With the real networks; without it, two are generated. */
export function benchLearning({ folder, users, worlds, laws = Object.keys(LAWS) }) {
  const stages = folder ? realStages(folder) : generatedStages(Math.min(users, 5000));
  // Student's t at 97.5%, by its series.
  const t = 1.96 + 2.37 / (worlds - 1) + 2.82 / (worlds - 1) ** 2;
  const cell = ({ share, variance }) => `${(100 * share).toFixed(0)} ±${(100 * t * Math.sqrt(variance)).toFixed(0)}`;
  heading(`Learning: percent of the yardstick, with 95% intervals over ${worlds} worlds`);
  let row;
  const cases = laws.flatMap((name) =>
    stages.map((stage, at) => {
      const [law, number] = [LAWS[name], Object.keys(LAWS).indexOf(name)];
      const told = { graph: graphOf(stage, law), attributes: stage.population.attributes };
      // No two cases share a world, so their errors are independent.
      const firstSeed = 1000 * (1 + number * stages.length + at);
      const played = Array.from({ length: worlds }, (_, world) => playWorld(stage, law, told, firstSeed + world));
      const columns = Object.keys(played[0]);
      const shares = columns.map((column) => shareOf(played.map((figures) => figures[column])));
      (row ??= table('Law', 'Network', ...columns))(name, stage.name, ...shares.map(cell));
      return shares;
    }),
  );
  const mean = (column, field) => cases.reduce((sum, shares) => sum + shares[column][field], 0) / cases.length;
  row(
    'Mean',
    '',
    ...cases[0].map((_, at) => cell({ share: mean(at, 'share'), variance: mean(at, 'variance') / cases.length })),
  );
}

export function benchRealAnswers(folder) {
  benchTakeUp(folder, realStages(folder)[0]);
  benchBank(folder);
}

/** A household accepts, or joins, if it really took up the offer. */
function benchTakeUp(folder, { population, ids, budget }) {
  const { user, accepted } = readColumns(path.join(folder, 'learning/villages-take-up.csv'));
  const takers = new Set(user.filter((_, at) => accepted[at] === '1'));
  const world = { accepts: (one) => takers.has(ids[one]), joins: (_, friend) => takers.has(ids[friend]) };
  const defaults = play(population, world, budget).revenue;
  const first = play(population, world, budget, []);
  const second = play(population, world, budget, [first]);
  heading("The villages' real take-up");
  const row = table('Campaign', 'Revenue', 'Times the defaults', 'Forecast over real, second half');
  row('Defaults', defaults.toLocaleString('en-US'), 1, '');
  for (const [name, { revenue, late }] of Object.entries({ 'First, learning': first, Second: second }))
    row(name, revenue.toLocaleString('en-US'), short(revenue / defaults), short(late.forecast / late.revenue));
}
