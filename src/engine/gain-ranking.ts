import type { Ceiling, EstimatorTraits } from './ceiling.js';
import { bytesOf } from './graph.js';
import type { Knowledge } from './knowledge.js';
import { EXACT, FRESH, Layer, OLD, ROUGH } from './layer.js';
import { Ranking, rounded, type Ranked } from './ranking.js';
import { knowledgeOf, type Realization } from './realization.js';
import { scratchFor } from './scratch.js';
import { Worth } from './worth.js';

export interface GainEstimator extends EstimatorTraits {
  gainOf(known: Knowledge, worth: Worth, user: number): number;
  /** At least the gain: its first `depth` hops, for 0 < depth < k, and the ceiling for the rest. */
  boundOf(known: Knowledge, worth: Worth, user: number, depth: number, ceiling: Ceiling): number;
}

/** Keeps a bound above its gain, whatever rounding does to either. */
const SLACK = 1 + 1e-10;

/** What a turn on top of the tournament costs, in slots scanned. */
const TURN_SLOTS = 400;

/**
 * Orders users by gain while computing few gains. A key is the least of a user's last gain and their bounds, plus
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
    return super.byteLength + bytesOf(this.#plainWorth, this.#plain, this.#inFlight) + 80 * this.#gains.size;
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
    const stage = this.#plain.stageOf(user);
    if (stage < FRESH) this.#tightenPlain(user, stage);
    else if (!worth.isPlain && this.#inFlight) return this.#settleInFlight(this.#inFlight, user);
    else if (stage === EXACT) return true;
    else this.#settlePlain(user, stage);
    return false;
  }

  #layerFor(worth: Worth): Layer {
    return new Layer(this.#known, worth, this.estimator);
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

  /** The user's key after the next count of walks in a layer. */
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

  /** The user's key after the next step past the walks: a bound from one more hop of the gain, or the gain. */
  #nextDepth(layer: Layer, user: number, stage: number): number {
    const known = this.#known;
    const depth = stage + 1 - FRESH;
    const ceiling = depth < known.k ? layer.ceiling : undefined;
    layer.setStage(user, ceiling ? stage + 1 : EXACT);
    if (ceiling) {
      const bound = this.estimator.boundOf(known, layer.worth, user, depth, ceiling);
      return Math.min(this.tournament.keys[user], bound * SLACK);
    }
    const scratch = scratchFor(known.graph);
    scratch.askers = 0;
    const gain = this.figureOf(user, layer.worth);
    layer.countGain(scratch.askers);
    return gain;
  }

  #settlePlain(user: number, stage: number): void {
    const layer = this.#plain;
    const walks = layer.walks.fresh(user);
    const cached = this.#gains.get(user);
    if (cached?.walks === walks) {
      layer.setStage(user, EXACT);
      return this.tournament.set(user, cached.gain);
    }
    const key = this.#nextDepth(layer, user, stage);
    if (layer.stageOf(user) === EXACT) this.#gains.set(user, { gain: key, walks });
    this.tournament.set(user, key);
  }

  #settleInFlight(layer: Layer, user: number): boolean {
    const stage = layer.stageOf(user);
    if (stage === EXACT) return true;
    this.setForSearch(user, stage < FRESH ? this.#nextBound(layer, user, stage) : this.#nextDepth(layer, user, stage));
    return false;
  }
}
