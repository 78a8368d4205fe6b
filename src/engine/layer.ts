import { Ceiling, type EstimatorTraits } from './ceiling.js';
import { bytesOf } from './graph.js';
import type { Knowledge } from './knowledge.js';
import { Walks } from './walks.js';
import type { Worth } from './worth.js';

/**
 * How near a key is to its gain. Each step costs more than the one before, and is taken only by the user on top.
 * `FRESH + d` is a gain computed for d hops, with the ceiling for the rest.
 */
export const OLD = 0;
export const ROUGH = 1;
export const FRESH = 2;
export const EXACT = 8;

/** About what a ceiling costs. */
const CEILING_PASSES = 2;
const MOST_PATIENCE = 16;

/** The bounds under one worth, and how far each key has been tightened since that worth last changed. */
export class Layer {
  readonly walks: Walks;
  /** The stage that every key has reached. */
  floor = OLD;
  readonly #stamps: Int32Array;
  #base = 0;
  #ceiling: Ceiling | undefined;
  /** The gains computed since the worth last changed, and how many users' edges they read. */
  #gains = 0;
  #askers = 0;
  /** The users who have a bound from the ceiling and have not needed their gain. */
  #spared = 0;
  /** The passes' worth of gains to wait for before making a ceiling. It doubles after each that did not pay. */
  #patience = 1;

  constructor(
    private readonly known: Knowledge,
    readonly worth: Worth,
    private readonly traits: EstimatorTraits,
  ) {
    this.walks = new Walks(known, worth, traits.samples);
    this.#stamps = new Int32Array(known.graph.userCount);
  }

  get byteLength(): number {
    return bytesOf(this.walks, this.#stamps, this.#ceiling);
  }

  stageOf(user: number): number {
    return Math.max(this.floor, this.#stamps[user] - this.#base);
  }

  setStage(user: number, stage: number): void {
    if (stage === FRESH + 1) this.#spared++;
    else if (stage === EXACT && this.stageOf(user) > FRESH) this.#spared--;
    this.#stamps[user] = this.#base + stage;
  }

  countGain(askers: number): void {
    this.#gains++;
    this.#askers += askers;
  }

  /** The ceiling, once the gains have cost about as much as it does. Where walks bound well, they never do. */
  get ceiling(): Ceiling | undefined {
    if (this.#askers < this.#patience * this.#stamps.length) return undefined;
    return (this.#ceiling ??= new Ceiling(this.known, this.worth, this.traits));
  }

  age(): void {
    if (this.#ceiling) {
      const saved = (this.#spared * this.#askers) / this.#gains;
      this.#patience = saved > CEILING_PASSES * this.#stamps.length ? 1 : Math.min(2 * this.#patience, MOST_PATIENCE);
    }
    this.#base += EXACT;
    this.floor = OLD;
    this.#gains = this.#askers = this.#spared = 0;
    this.#ceiling = undefined;
  }
}
