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

/** The bounds under one worth, and how far each key has been tightened since that worth last changed. */
export class Layer {
  readonly walks: Walks;
  /** The stage that every key has reached. */
  floor = OLD;
  /** How many users' edges the gains have read since the worth last changed. */
  askers = 0;
  readonly #stamps: Int32Array;
  #base = 0;
  #ceiling: Ceiling | undefined;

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
    this.#stamps[user] = this.#base + stage;
  }

  /** The ceiling, once the gains have cost about as much as it does. Where walks bound well, they never do. */
  get ceiling(): Ceiling | undefined {
    if (this.askers < this.#stamps.length) return undefined;
    return (this.#ceiling ??= new Ceiling(this.known, this.worth, this.traits));
  }

  age(): void {
    this.#base += EXACT;
    this.floor = OLD;
    this.askers = 0;
    this.#ceiling = undefined;
  }
}
