// Real answers to a bank's sales call, in the order of the file, down which the rate drifts tenfold. There is no network.
import path from 'node:path';
import { hasGrown } from '../../dist/learning/fit.js';
import { Chances, createGraph, fitEstimates } from '../../dist/library/engine.js';
import { heading, short, table } from '../lib/report.mjs';
import { attributeOf, readColumns } from './learning-data.mjs';

/** Of each batch of customers, khop picks some, and hears only their answers. */
const BATCH = 500;
const PICKS = 50;
const PARTS = 5;

export function benchBank(folder) {
  // The length of the call gives its answer away.
  const { y, ...columns } = readColumns(path.join(folder, 'learning/bank-additional-full.csv.gz'), ';');
  const attributes = Object.entries(columns).flatMap(([name, cells]) =>
    name === 'duration' ? [] : attributeOf(name, cells),
  );
  const graph = createGraph({ acceptance: y.map(() => 0.5), sources: [], targets: [], probability: [] });
  const population = { graph, attributes, given: { acceptance: 'none', probability: 'none' } };
  const evidence = { answers: [], asks: { askers: [], friends: [], joined: [], weights: [], games: [] } };
  const rateOf = (users) => users.filter((user) => y[user] === 'yes').length / users.length;
  const batches = [];
  for (let first = 0, fittedAt = 0, { acceptance } = graph; first + BATCH <= y.length; first += BATCH) {
    if (hasGrown(fittedAt, evidence.answers.length)) {
      ({ acceptance } = new Chances(population, fitEstimates(population, evidence)).graph());
      fittedAt = evidence.answers.length;
    }
    const everyone = Array.from({ length: BATCH }, (_, at) => first + at);
    const picks = everyone.toSorted((a, b) => acceptance[b] - acceptance[a]).slice(0, PICKS);
    batches.push([rateOf(everyone), rateOf(picks), picks.reduce((sum, user) => sum + acceptance[user], 0) / PICKS]);
    evidence.answers.push(...picks.map((user) => ({ user, accepted: y[user] === 'yes' })));
  }

  heading(`The bank's answers: ${PICKS} picks from each ${BATCH} customers`);
  const row = table(
    'Part of the file',
    'Everyone says yes (%)',
    "khop's picks (%)",
    'Ratio',
    'Expected of its picks (%)',
  );
  const show = (name, some) => {
    const [all, picked, expected] = [0, 1, 2].map(
      (at) => some.reduce((sum, one) => sum + 100 * one[at], 0) / some.length,
    );
    row(name, ...[all, picked, picked / all, expected].map(short));
  };
  for (let part = 0; part < PARTS; part++)
    show(`${part + 1} of ${PARTS}`, batches.slice(...[part, part + 1].map((end) => (end * batches.length) / PARTS)));
  show('All', batches);
}
