// Whether to spend the next invitations on finding out. The best picks differ in their attributes anyway, so those
// effects are learned without trying. But they all have many friends, and say little of whether ordinary users accept.
//
// So this looks one step ahead, as the knowledge gradient does (Frazier, Powell and Dayanik). For each way to spend the
// next wave, it adds what the wave should earn to what the rest of the budget should earn once its answers are known.
import type { Estimates, Population } from './estimates.js';
import type { Evidence } from './evidence.js';
import { standardise } from './features.js';
import { flatten, sigmoid } from './logistic.js';
import { bandOf, prospectsOf, type Prospect } from './prospects.js';
import { scoreAcceptances } from './scores.js';

export interface Plan {
  invitationsLeft: number;
  revenuePerHop: readonly number[];
  /** About how many invitations will be sent on these estimates, before the next fit. Default 1. */
  wave?: number;
  /** 1 for each user who is not to be invited. */
  barred?: Uint8Array;
}

/** Fewer answers than this teach too little to show what they are worth, so a smaller wave is judged as part of as many. */
export const LEAST_WAVE = 10;
const BONUSES = [1, 3];
/** Exploring has to promise this much more, as the figures are rough. */
const MARGIN = 1.01;
/** Gauss and Hermite's seven points of a standard normal, with their weights. */
const SURPRISES = [
  [0, 0.457143],
  ...[-1, 1].flatMap((sign) => [
    [sign * 1.154405, 0.240123],
    [sign * 2.366759, 0.030757],
    [sign * 3.75044, 0.000548],
  ]),
];

interface Belief extends Prospect {
  logit: number;
  variance: number;
  /** How far the logit moves if the effect of the number of friends is one standard deviation higher. */
  lever: number;
}

export function planExploring(
  population: Population,
  estimates: Estimates,
  evidence: Evidence,
  { invitationsLeft, revenuePerHop, wave: sent = 1, barred }: Plan,
): Estimates['exploring'] {
  const rule = estimates.acceptance;
  const term = rule.terms.find(({ feature }) => feature.kind === 'number' && feature.attribute === null);
  const wave = Math.max(LEAST_WAVE, sent);
  if (term?.feature.kind !== 'number' || invitationsLeft <= wave) return null;
  const { scale } = term.feature;
  const prospects = prospectsOf(population, estimates, evidence, revenuePerHop, barred);
  const { sums, variances } = scoreAcceptances(
    population,
    rule,
    Int32Array.from(prospects, ({ user }) => user),
  );
  const beliefs = prospects.map((prospect, at): Belief => {
    const distance = standardise(prospect.friends, scale) - term.centre;
    const variance = variances[at] + (term.sd ** 2 - term.doubt ** 2) * distance ** 2;
    return { ...prospect, logit: sums[at], variance, lever: term.sd * distance };
  });

  const valueOf = (exploring: Estimates['exploring']) =>
    lookAhead(beliefs, exploring, rule.doubt, wave, invitationsLeft);
  let best: { exploring: Estimates['exploring']; value: number } = { exploring: null, value: MARGIN * valueOf(null) };
  for (const band of new Set(beliefs.filter(({ lever }) => lever < 0).map(({ friends }) => bandOf(friends)))) {
    for (const bonus of BONUSES) {
      const exploring = { mostFriends: 2 ** band - 1, bonus };
      const value = valueOf(exploring);
      if (value > best.value) best = { exploring, value };
    }
  }
  return best.exploring;
}

/** The revenue expected of all invitations that are left, if the next wave is chosen with this bonus. */
function lookAhead(
  beliefs: Belief[],
  exploring: Estimates['exploring'],
  levelDoubt: number,
  wave: number,
  left: number,
) {
  const { mostFriends = -1, bonus = 0 } = exploring ?? {};
  const counts = beliefs.map(({ count }) => count);
  const ranks = beliefs.map(
    ({ logit, variance, friends, worth }) =>
      worth * sigmoid(flatten(logit, variance) + (friends <= mostFriends ? bonus : 0)),
  );
  let [revenue, information, lever] = [0, 0, 0];
  takeBest(ranks, counts, wave, (at, count) => {
    const chance = sigmoid(flatten(beliefs[at].logit, beliefs[at].variance));
    counts[at] -= count;
    revenue += count * chance * beliefs[at].worth;
    information += count * chance * (1 - chance);
    lever += (count * beliefs[at].lever) / wave;
  });

  // The wave's answers measure the logit at its mean number of friends, and every other logit moves along with that.
  const spread = Math.sqrt(levelDoubt ** 2 + lever ** 2 + 1 / information);
  for (const [surprise, weight] of SURPRISES) {
    const gains = beliefs.map((belief) => {
      const move = (levelDoubt ** 2 + lever * belief.lever) / spread;
      return belief.worth * sigmoid(flatten(belief.logit + surprise * move, Math.max(0, belief.variance - move ** 2)));
    });
    takeBest(gains, counts, left - wave, (at, count) => (revenue += weight * count * gains[at]));
  }
  return revenue;
}

/** Goes through the highest figures until they stand for `wanted` users. */
function takeBest(
  figures: number[],
  counts: number[],
  wanted: number,
  take: (at: number, count: number) => void,
): void {
  for (const at of [...figures.keys()].sort((a, b) => figures[b] - figures[a])) {
    const count = Math.min(wanted, counts[at]);
    take(at, count);
    if ((wanted -= count) <= 0) return;
  }
}
