import { Flights } from './flights.js';
import { bytesOf, checkUser, type Graph } from './graph.js';
import { checkSeed } from './random.js';
import type { Ranked, Ranking } from './ranking.js';
import { knowledgeOf, Realization, type Effects, type Observation } from './realization.js';
import { Reasons, type Recommendation } from './reasons.js';
import { checkStrategy, createRanking, ESTIMATORS, type Estimator, type Strategy } from './strategies.js';
import { Worth } from './worth.js';

export interface AdvisorOptions {
  /** What a participant earns at hop 0, 1, … k. */
  revenuePerHop: readonly number[];
  /** Default `algorithm2`. */
  strategy?: Strategy;
  /** For `monte-carlo` and `random`. Default 1. */
  seed?: number;
  /** For `monte-carlo`. Default 100. */
  samples?: number;
}

/**
 * Algorithm 1 for one campaign: tell it what happened, and ask whom to invite. It keeps caches between questions, yet
 * every answer depends on ψ and the options alone.
 */
export class Advisor {
  readonly realization: Realization;
  readonly #strategy: Strategy;
  readonly #seed: number;
  readonly #samples: number;
  readonly #rankings = new Map<Strategy, Ranking>();
  readonly #plainWorth: Worth;
  readonly #flights: Flights;
  readonly #reasons: Reasons;
  #barred: Uint8Array | undefined;

  constructor(graph: Graph, { revenuePerHop, strategy = 'algorithm2', seed = 1, samples = 100 }: AdvisorOptions) {
    checkStrategy(strategy);
    checkSeed(seed);
    checkCount('samples', samples, 1);
    this.realization = new Realization(graph, revenuePerHop);
    this.#strategy = strategy;
    this.#seed = seed;
    this.#samples = samples;
    this.#plainWorth = new Worth(knowledgeOf(this.realization), revenuePerHop);
    this.#flights = new Flights(this.realization, this.#plainWorth);
    this.#reasons = new Reasons(this.#plainWorth);
  }

  /** The memory that it holds besides the graph. */
  get byteLength(): number {
    return bytesOf(this.realization, this.#flights, this.#reasons, this.#barred, ...this.#rankings.values());
  }

  /** How many gains it has computed in full: the work that bounds and caches did not save. */
  get evaluations(): number {
    return [...this.#rankings.values()].reduce((sum, ranking) => sum + ranking.evaluations, 0);
  }

  observe(observation: Observation): Effects {
    return this.realization.observe(observation);
  }

  /**
   * Keeps the users whose entry in `mask` is not 0 out of picks and recommendations, in place of any earlier mask. They
   * still join their friends, and have their plain gains. Users past the end of the mask are not barred.
   */
  bar(mask: Uint8Array | undefined): void {
    const { userCount } = this.realization.graph;
    if (mask && mask.length > userCount) {
      throw new RangeError(`The mask has ${mask.length} entries; the graph has only ${userCount} users.`);
    }
    this.#barred = mask && new Uint8Array(userCount);
    if (mask) this.#barred?.set(mask);
  }

  /**
   * Whom to invite now, best first. Each allows for what is in flight and for those before it. Leaves out the invited,
   * the excluded and those with nothing to gain.
   */
  pick(limit = 1): Ranked[] {
    return this.#list(limit, (worth) => this.#takeBest(worth));
  }

  /** `pick`, with the reasons. */
  recommend(limit = 1): Recommendation[] {
    return this.#explained(limit, (worth) => this.#takeBest(worth));
  }

  /** The figures that these users would have as a list of recommendations, in this order. */
  assess(users: readonly number[]): Recommendation[] {
    for (const user of users) checkUser(this.realization.graph, user);
    const ranking = this.#rankingOf(this.#strategy);
    return this.#explained(users.length, (worth, index) => ({
      user: users[index],
      gain: ranking.figureOf(users[index], worth),
    }));
  }

  /** The highest plain gains Δ(u|ψ) of uninvited users, blind to what is in flight. */
  topGains(limit: number, estimator?: Estimator): Ranked[] {
    checkCount('limit', limit, 0);
    const ranking = this.#estimatorRanking(estimator);
    ranking.bar(undefined);
    const top: Ranked[] = [];
    for (let next; top.length < limit && (next = ranking.take(this.#plainWorth, true));) top.push(next);
    ranking.putBack();
    return top;
  }

  /** The plain gains of those of these users who are uninvited, highest first. */
  gainsOf(users: readonly number[], estimator?: Estimator): Ranked[] {
    for (const user of users) checkUser(this.realization.graph, user);
    const ranking = this.#estimatorRanking(estimator);
    return [...new Set(users)]
      .filter((user) => !this.realization.statusOf(user))
      .map((user) => ({ user, gain: ranking.figureOf(user, this.#plainWorth) }))
      .sort((a, b) => b.gain - a.gain || a.user - b.user);
  }

  #rankingOf(strategy: Strategy): Ranking {
    let ranking = this.#rankings.get(strategy);
    if (!ranking) {
      ranking = createRanking(strategy, this.realization, this.#plainWorth, this.#seed, this.#samples);
      this.#rankings.set(strategy, ranking);
    }
    return ranking;
  }

  #estimatorRanking(estimator = ESTIMATORS.find((name) => name === this.#strategy) ?? 'algorithm2'): Ranking {
    checkStrategy(estimator, ESTIMATORS);
    return this.#rankingOf(estimator);
  }

  #takeBest(worth: Worth): Ranked | undefined {
    const ranking = this.#rankingOf(this.#strategy);
    ranking.bar(this.#barred);
    for (let next; (next = ranking.take(worth));) {
      if (ranking.isWorthInviting(next, worth)) return next;
      if (ranking.isByGain) break;
    }
    return undefined;
  }

  #explained(limit: number, choose: (worth: Worth, index: number) => Ranked | undefined): Recommendation[] {
    return this.#list(limit, (worth, index) => {
      const item = choose(worth, index);
      return item && this.#reasons.of(item, worth, this.#flights.openAskers);
    });
  }

  /** Builds a list in which each item is in flight for those after it. */
  #list<Item extends Ranked>(limit: number, choose: (worth: Worth, index: number) => Item | undefined): Item[] {
    checkCount('limit', limit, 0);
    let worth = this.#flights.currentWorth();
    const items: Item[] = [];
    for (let item; items.length < limit && (item = choose(worth, items.length));) {
      if (items.push(item) < limit) worth = this.#flights.suppose(item.user);
    }
    this.#flights.dropSupposed();
    this.#rankings.get(this.#strategy)?.putBack();
    return items;
  }
}

export function checkCount(name: string, value: number, least: number): void {
  if (!Number.isSafeInteger(value) || value < least) {
    throw new RangeError(`${name} is ${value}; it must be a whole number, at least ${least}.`);
  }
}
