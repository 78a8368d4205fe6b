import type { Knowledge } from './knowledge.js';
import { Ranking, rounded, type Ranked } from './ranking.js';
import { knowledgeOf, type Realization } from './realization.js';
import { Walks } from './walks.js';
import { Worth } from './worth.js';

export interface GainEstimator {
  gainOf(known: Knowledge, worth: Worth, user: number): number;
  /** Whether its gains come from samples, which can beat the edges' probabilities. */
  samples: boolean;
}

/** Keeps a bound above its gain, whatever rounding does to either. */
const SLACK = 1 + 1e-10;

/** What a turn on top of the tournament costs, in slots scanned. */
const TURN_SLOTS = 400;

/** How near a key is to its gain. Each step costs more than the one before, and is taken only by the user on top. */
const OLD = 0;
const ROUGH = 1;
const FRESH = 2;
const EXACT = 3;

/** Walk bounds under one worth, and how far each key has been tightened since that worth last changed. */
class Layer {
  readonly #stamps: Int32Array;
  #base = 0;
  /** The stage that every key has reached. */
  floor = OLD;

  constructor(
    readonly walks: Walks,
    userCount: number,
  ) {
    this.#stamps = new Int32Array(userCount);
  }

  get byteLength(): number {
    return this.walks.byteLength + this.#stamps.byteLength;
  }

  stageOf(user: number): number {
    return Math.max(this.floor, this.#stamps[user] - this.#base);
  }

  setStage(user: number, stage: number): void {
    this.#stamps[user] = this.#base + stage;
  }

  age(): void {
    this.#base += EXACT;
    this.floor = OLD;
  }
}

/**
 * Orders users by gain while computing few gains. A key is the least of a user's last gain and their walk bounds, plus
 * whatever joined edges may have added since.
 *
 * What is in flight only lowers gains, so it is a second layer on top of the plain keys, thrown away after each search.
 */
export class GainRanking extends Ranking {
  readonly isByGain = true;
  readonly #known: Knowledge;
  readonly #plainWorth: Worth;
  readonly #plain: Layer;
  #moment = -1;
  /** The cost of the plain bounds refreshed one by one at this moment, in slots. */
  #spent = 0;
  /**
   * Plain gains with the walk count that each was computed at. Any change that matters to a gain changes that count or
   * is a rise, so an outcome more than 2k hops away leaves both, and the gain stands.
   */
  readonly #gains = new Map<number, { gain: number; walks: number }>();
  #inFlight: Layer | undefined;
  /** The version of the worth that `#inFlight` is for, during a search. */
  #inFlightVersion: number | undefined;

  constructor(
    realization: Realization,
    private readonly estimator: GainEstimator,
  ) {
    super(realization);
    this.#known = knowledgeOf(realization);
    this.#plainWorth = new Worth(this.#known, realization.revenuePerHop);
    this.#plain = this.#layerFor(this.#plainWorth);
  }

  override get byteLength(): number {
    return super.byteLength + this.#plain.byteLength + (this.#inFlight?.byteLength ?? 0) + 80 * this.#gains.size;
  }

  figureOf(user: number, worth: Worth): number {
    this.evaluations++;
    return rounded(this.estimator.gainOf(this.#known, worth, user));
  }

  isWorthInviting({ gain }: Ranked): boolean {
    return gain > 0;
  }

  override putBack(): void {
    super.putBack();
    this.#inFlightVersion = undefined;
  }

  protected prepare(worth: Worth): void {
    if (this.#moment < 0) {
      this.#plain.walks.catchUp(() => {});
      this.tournament.keys.fill(Infinity);
      this.#boundAll();
    } else if (this.#moment !== this.#known.moment) this.#catchUp();
    this.#moment = this.#known.moment;

    if (worth.isPlain || worth.version === this.#inFlightVersion) return;
    const layer = (this.#inFlight ??= this.#layerFor(worth));
    if (this.#inFlightVersion === undefined) layer.walks.copyFrom(this.#plain.walks);
    else layer.walks.age();
    layer.age();
    this.#inFlightVersion = worth.version;
  }

  protected isSettled(user: number, worth: Worth): boolean {
    const plain = this.#plain;
    const stage = plain.stageOf(user);
    if (stage < FRESH) this.#tightenPlain(user, stage);
    else if (!worth.isPlain && this.#inFlight) return this.#settleInFlight(this.#inFlight, user, worth);
    else if (stage === EXACT) return true;
    else {
      this.tournament.set(user, this.#plainGain(user));
      plain.setStage(user, EXACT);
    }
    return false;
  }

  #layerFor(worth: Worth): Layer {
    return new Layer(new Walks(this.#known, worth, this.estimator.samples), this.#known.graph.userCount);
  }

  #catchUp(): void {
    const { tournament } = this;
    const { acceptance } = this.#known.graph;
    this.#plain.age();
    this.#spent = 0;
    this.#plain.walks.catchUp((user, rise) => {
      tournament.set(user, (tournament.keys[user] + acceptance[user] * rise) * SLACK);
      this.#gains.delete(user);
    });
  }

  /** The user's key after the next step of bounding in a layer. */
  #nextBound(layer: Layer, user: number, stage: number): number {
    const isRough = stage < ROUGH && this.#known.k > 1;
    layer.setStage(user, isRough ? ROUGH : FRESH);
    const walks = isRough ? layer.walks.rough(user) : layer.walks.fresh(user);
    return Math.min(this.tournament.keys[user], this.#known.graph.acceptance[user] * walks * SLACK);
  }

  #tightenPlain(user: number, stage: number): void {
    const { offsets, friends } = this.#known.graph;
    this.tournament.set(user, this.#nextBound(this.#plain, user, stage));
    // When a large game has left most keys too high, bounding all in order is cheaper than one by one.
    if (stage === OLD) this.#spent += offsets[user + 1] - offsets[user] + TURN_SLOTS;
    if (this.#spent > friends.length) this.#boundAll();
  }

  #boundAll(): void {
    const { keys } = this.tournament;
    const { acceptance, userCount } = this.#known.graph;
    const layer = this.#plain;
    layer.walks.freshAll((walks) => {
      for (let user = 0; user < userCount; user++) {
        const bound = acceptance[user] * walks[user] * SLACK;
        if (bound < keys[user] && layer.stageOf(user) < FRESH) keys[user] = bound;
      }
    });
    layer.floor = FRESH;
    this.tournament.rebuild();
    this.#spent = 0;
  }

  #plainGain(user: number): number {
    const walks = this.#plain.walks.fresh(user);
    let cached = this.#gains.get(user);
    if (cached?.walks !== walks)
      this.#gains.set(user, (cached = { gain: this.figureOf(user, this.#plainWorth), walks }));
    return cached.gain;
  }

  #settleInFlight(layer: Layer, user: number, worth: Worth): boolean {
    const stage = layer.stageOf(user);
    if (stage === EXACT) return true;
    if (stage < FRESH) this.setForSearch(user, this.#nextBound(layer, user, stage));
    else {
      this.setForSearch(user, this.figureOf(user, worth));
      layer.setStage(user, EXACT);
    }
    return false;
  }
}
