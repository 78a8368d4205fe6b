import { algorithm2Bound, algorithm2Gain } from './algorithm2.js';
import { GainRanking } from './gain-ranking.js';
import { degreeOf } from './graph.js';
import type { GainEstimator } from './layer.js';
import { MonteCarlo } from './monte-carlo.js';
import { keyOf, Stream, uniformAt } from './random.js';
import { Ranking, rounded, type Ranked } from './ranking.js';
import type { Realization } from './realization.js';
import { refinedBound, refinedGain } from './spread.js';
import { Tournament } from './tournament.js';
import type { Worth } from './worth.js';

export const ESTIMATORS = ['algorithm2', 'refined', 'monte-carlo'] as const;
export const STRATEGIES = [...ESTIMATORS, 'max-degree', 'max-prob', 'max-degree-prob', 'random'] as const;
export type Estimator = (typeof ESTIMATORS)[number];
export type Strategy = (typeof STRATEGIES)[number];

/** A baseline: an order that no observation changes. */
class FixedRanking extends Ranking {
  readonly isByGain = false;
  readonly evaluations = 0;
  protected readonly lasting: Tournament;

  constructor(
    realization: Realization,
    private readonly scoreOf: (user: number) => number,
  ) {
    super(realization);
    this.lasting = new Tournament(realization.graph.userCount);
    const { keys } = this.lasting;
    for (let user = 0; user < keys.length; user++) keys[user] = scoreOf(user);
    this.lasting.rebuild();
  }

  get byteLength(): number {
    return this.lasting.byteLength;
  }

  figureOf(user: number): number {
    return this.scoreOf(user);
  }

  isWorthInviting({ user }: Ranked, worth: Worth): boolean {
    return this.realization.graph.acceptance[user] > 0 && (worth.at(0, user) > 0 || refinedGain(worth, user) > 0);
  }

  protected keysFor(): Tournament {
    return this.lasting;
  }

  protected isSettled(): boolean {
    return true;
  }
}

export function createEstimator(estimator: Estimator, seed: number, samples: number): GainEstimator {
  switch (estimator) {
    case 'algorithm2':
      return { gainOf: algorithm2Gain, boundOf: algorithm2Bound, isSampled: false, isLayered: true };
    case 'refined':
      return { gainOf: refinedGain, boundOf: refinedBound, isSampled: false, isLayered: false };
    case 'monte-carlo':
      return new MonteCarlo(seed, samples);
  }
}

export function createRanking(
  strategy: Strategy,
  realization: Realization,
  plainWorth: Worth,
  seed: number,
  samples: number,
): Ranking {
  const { graph } = realization;
  switch (strategy) {
    case 'algorithm2':
    case 'refined':
    case 'monte-carlo':
      return new GainRanking(realization, plainWorth, createEstimator(strategy, seed, samples));
    case 'max-degree':
      return new FixedRanking(realization, (user) => degreeOf(graph, user));
    case 'max-prob':
      return new FixedRanking(realization, (user) => graph.acceptance[user]);
    case 'max-degree-prob':
      return new FixedRanking(realization, (user) => rounded(degreeOf(graph, user) * graph.acceptance[user]));
    case 'random': {
      const key = keyOf(seed, Stream.order);
      return new FixedRanking(realization, (user) => uniformAt(key, user));
    }
  }
}

export function checkStrategy(name: string, known: readonly string[] = STRATEGIES): void {
  if (!known.includes(name)) throw new RangeError(`${JSON.stringify(name)} is none of ${known.join(', ')}.`);
}
