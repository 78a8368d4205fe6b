import type { Lowered } from './anyway.js';
import { Ceiling, type EstimatorTraits } from './ceiling.js';
import { bytesOf } from './graph.js';
import { rounded } from './ranking.js';
import { Tournament } from './tournament.js';
import { Walks } from './walks.js';
import type { Worth } from './worth.js';

export interface GainEstimator extends EstimatorTraits {
  gainOf(worth: Worth, user: number): number;
  /** At least the gain: its first `depth` hops, for 0 < depth < k, and the ceiling for the rest. */
  boundOf(worth: Worth, user: number, depth: number, ceiling: Ceiling): number;
  /** The worth to give those two in place of one in flight, if the estimator has its own view of what happens anyway. */
  ownWorth?(worth: Worth): Worth;
  readonly byteLength?: number;
}

/**
 * How near a key is to its gain. Each step costs more than the one before, and is taken only by the user on top.
 * `FRESH + d` is a gain computed for d hops, with the ceiling for the rest.
 */
export const OLD = 0;
export const ROUGH = 1;
export const FRESH = 2;
export const EXACT = 8;

/** Keeps a bound above its gain, whatever rounding does to either. */
export const SLACK = 1 + 1e-10;

/** What a turn on top of the tournament costs, in edges read. */
const TURN_COST = 400;
/** About what a ceiling costs, in passes over the edges. */
const CEILING_PASSES = 2;
const MOST_PATIENCE = 16;

/** A key for each user that is at least their gain under one worth, and the steps that bring a key down to that gain. */
export class Layer {
  readonly tournament: Tournament;
  readonly walks: Walks;
  /** How many gains it has computed in full. */
  evaluations = 0;
  /** What the first steps have cost since the last `age`, in edges read. */
  spent = 0;

  /** A user's stage is their stamp minus `#base`, so raising the base makes every key old at once. */
  readonly #stamps: Int32Array;
  #base = 0;
  /** The stage that every key has reached. */
  #floor = OLD;
  #ceiling: Ceiling | undefined;
  /** The gains computed since the last `age`, and about how many edges they read. */
  #gains = 0;
  #gainCost = 0;
  /** The users who have a bound from the ceiling and have not needed their gain. */
  #spared = 0;
  /** How many passes the gains must have cost before a ceiling is made. It doubles after each that did not pay. */
  #patience = 1;

  constructor(
    readonly worth: Worth,
    private readonly estimator: GainEstimator,
  ) {
    const { userCount } = worth.known.graph;
    this.tournament = new Tournament(userCount);
    this.walks = new Walks(worth, estimator.isSampled);
    this.#stamps = new Int32Array(userCount);
  }

  get byteLength(): number {
    return bytesOf(this.tournament, this.walks, this.#stamps, this.#ceiling);
  }

  stageOf(user: number): number {
    return Math.max(this.#floor, this.#stamps[user] - this.#base);
  }

  /** Says that the worth has changed: the keys are still bounds, but no longer tight. */
  age(lowered?: Lowered): void {
    if (this.#ceiling) {
      const saved = (this.#spared * this.#gainCost) / this.#gains;
      this.#patience = saved > CEILING_PASSES * this.#passCost ? 1 : Math.min(2 * this.#patience, MOST_PATIENCE);
    }
    this.walks.age(lowered);
    this.#base += EXACT;
    this.#floor = OLD;
    this.#gains = this.#gainCost = this.#spared = this.spent = 0;
    this.#ceiling = undefined;
  }

  /** Takes the user's key to its next stage. */
  tighten(user: number): void {
    const { graph, k } = this.worth.known;
    const stage = this.stageOf(user);
    if (stage < FRESH) {
      const isRough = stage === OLD && k > 1;
      const walks = isRough ? this.walks.rough(user) : this.walks.fresh(user) - this.walks.returning(user) / SLACK;
      this.#lower(user, isRough ? ROUGH : FRESH, graph.acceptance[user] * walks);
      // When most keys are too high, bounding all in order is cheaper than one by one.
      if (stage === OLD) this.spent += graph.offsets[user + 1] - graph.offsets[user] + TURN_COST;
      if (this.spent > this.#passCost) this.boundAll();
      return;
    }
    const depth = stage + 1 - FRESH;
    if (depth < k && this.#gainCost >= this.#patience * this.#passCost) {
      this.#ceiling ??= new Ceiling(this.worth, this.estimator);
      if (stage === FRESH) this.#spared++;
      return this.#lower(user, stage + 1, this.estimator.boundOf(this.worth, user, depth, this.#ceiling));
    }
    this.evaluations++;
    this.#gains++;
    this.#gainCost += this.#costOf(user);
    this.settle(user, rounded(this.estimator.gainOf(this.worth, user)));
  }

  /** Sets a key to the user's gain. */
  settle(user: number, gain: number): void {
    if (this.stageOf(user) > FRESH) this.#spared--;
    this.#stamps[user] = this.#base + EXACT;
    this.tournament.set(user, gain);
  }

  /** Makes all walk counts fresh and takes every key to `ROUGH`, in k passes over the edges. */
  boundAll(): void {
    this.spent = 0;
    if (this.#floor === ROUGH) return;
    const { keys } = this.tournament;
    const { acceptance, userCount } = this.worth.known.graph;
    this.walks.refreshAll();
    const rough = this.walks.roughForAll();
    for (let user = 0; user < userCount; user++) {
      if (keys[user] <= 0 || this.stageOf(user) >= FRESH) continue;
      keys[user] = Math.min(keys[user], acceptance[user] * rough(user) * SLACK);
    }
    this.#floor = ROUGH;
    this.tournament.rebuild();
  }

  get #passCost(): number {
    return this.worth.known.graph.friends.length;
  }

  #lower(user: number, stage: number, bound: number): void {
    this.#stamps[user] = this.#base + stage;
    if (bound * SLACK < this.tournament.keys[user]) this.tournament.set(user, bound * SLACK);
  }

  /** About how many edges a gain reads: those of the user's friends, times their mean degree for each further hop. */
  #costOf(user: number): number {
    const { graph, k } = this.worth.known;
    const { offsets, friends } = graph;
    if (k < 2) return 0;
    let edges = 0;
    for (let slot = offsets[user]; slot < offsets[user + 1]; slot++)
      edges += offsets[friends[slot] + 1] - offsets[friends[slot]];
    return Math.min(this.#passCost, edges * (this.#passCost / graph.userCount) ** (k - 2));
  }
}
