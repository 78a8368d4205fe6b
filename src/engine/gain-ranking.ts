import type { Anyway } from './anyway.js';
import { bytesOf } from './graph.js';
import { EXACT, FRESH, Layer, SLACK, type GainEstimator } from './layer.js';
import { Ranking, rounded, type Ranked } from './ranking.js';
import type { Realization } from './realization.js';
import { raiseForChange, raiseForJoins } from './rises.js';
import type { Tournament } from './tournament.js';
import type { Worth } from './worth.js';

/** Searches in flight start from the plain keys. Once lowering those has cost this many passes, all are bounded anew. */
const PASSES_BEFORE_BOUNDING = 8;

/** The layer in flight, and what its walk counts and keys are for. */
interface InFlight {
  layer: Layer;
  base: number;
  joinedEndsSeen: number;
  /** The version of what happens anyway, during a search. */
  version: number | undefined;
}

/**
 * Orders users by gain while computing few gains. A plain key is the least of a user's last plain gain and their bounds,
 * plus whatever joined edges may have added since.
 *
 * What is in flight only lowers gains, so a search under it starts from a copy of the plain keys. It lowers them by walk
 * counts of its own, which are kept between searches and follow what changes.
 */
export class GainRanking extends Ranking {
  readonly isByGain = true;
  protected readonly lasting: Tournament;
  readonly #plain: Layer;
  /** The moment of ψ that the plain layer is for, and how many ends of joined edges there were. */
  #moment = -1;
  #joinedEndsSeen = 0;
  /**
   * Plain gains with the walk count that each was computed at. Any change that matters to a gain changes that count or
   * is a rise, so an outcome more than 2k hops away leaves both, and the gain stands.
   */
  readonly #gains = new Map<number, { gain: number; walks: number }>();
  #inFlight: InFlight | undefined;
  #spentInFlight = 0;
  #figures = 0;

  constructor(
    realization: Realization,
    plainWorth: Worth,
    private readonly estimator: GainEstimator,
  ) {
    super(realization);
    this.#plain = new Layer(plainWorth, estimator);
    this.lasting = this.#plain.tournament;
  }

  get byteLength(): number {
    return bytesOf(this.#plain, this.#inFlight?.layer) + (this.estimator.byteLength ?? 0) + 80 * this.#gains.size;
  }

  get evaluations(): number {
    return this.#figures + this.#plain.evaluations + (this.#inFlight?.layer.evaluations ?? 0);
  }

  figureOf(user: number, worth: Worth): number {
    this.#figures++;
    return rounded(this.estimator.gainOf(this.#ownWorth(worth), user));
  }

  isWorthInviting({ gain }: Ranked): boolean {
    return gain > 0;
  }

  override putBack(): void {
    super.putBack();
    const inFlight = this.#inFlight;
    if (inFlight?.version === undefined) return;
    this.#spentInFlight += inFlight.layer.spent;
    inFlight.layer.walks.dropSupposed();
    inFlight.version = undefined;
  }

  protected keysFor(given: Worth): Tournament {
    this.#catchUpPlain();
    const worth = this.#ownWorth(given);
    const { anyway } = worth;
    if (!anyway) return this.lasting;
    const inFlight = (this.#inFlight ??= {
      layer: new Layer(worth, this.estimator),
      base: NaN,
      joinedEndsSeen: 0,
      version: undefined,
    });
    if (inFlight.version === undefined) this.#startSearch(inFlight, anyway);
    else if (inFlight.version !== anyway.version) {
      this.#spentInFlight += inFlight.layer.spent;
      inFlight.layer.age(anyway.lowered);
    }
    inFlight.version = anyway.version;
    return inFlight.layer.tournament;
  }

  protected isSettled(user: number, worth: Worth): boolean {
    const layer = worth.anyway && this.#inFlight ? this.#inFlight.layer : this.#plain;
    const stage = layer.stageOf(user);
    if (stage === EXACT) return true;
    if (layer === this.#plain && stage >= FRESH) this.#tightenOrRecall(user);
    else layer.tighten(user);
    return false;
  }

  #ownWorth(worth: Worth): Worth {
    return worth.anyway ? (this.estimator.ownWorth?.(worth) ?? worth) : worth;
  }

  #catchUpPlain(): void {
    const layer = this.#plain;
    const { graph, moment, joinedEnds, joinedEndCount } = layer.worth.known;
    if (this.#moment === moment) return;
    const { tournament } = layer;
    if (this.#moment < 0) {
      tournament.keys.fill(Infinity);
      layer.boundAll();
    } else {
      layer.age();
      const ends = joinedEnds.subarray(this.#joinedEndsSeen, joinedEndCount);
      for (const { users, amounts } of raiseForJoins(layer.walks, ends)) {
        for (let index = 0; index < users.length; index++) {
          const user = users[index];
          tournament.set(user, (tournament.keys[user] + graph.acceptance[user] * amounts[index]) * SLACK);
          this.#gains.delete(user);
        }
      }
    }
    this.#moment = moment;
    this.#joinedEndsSeen = joinedEndCount;
  }

  #startSearch(inFlight: InFlight, anyway: Anyway): void {
    const { walks, tournament } = inFlight.layer;
    const { graph, joinedEnds, joinedEndCount } = walks.worth.known;
    if (this.#spentInFlight > PASSES_BEFORE_BOUNDING * graph.friends.length) {
      this.#spentInFlight = 0;
      this.#plain.boundAll();
    }
    tournament.copyFrom(this.lasting);
    inFlight.layer.age();
    if (inFlight.base === anyway.base) return;
    const change = anyway.lastChange;
    if (change?.from === inFlight.base && anyway.supposed.length === 0) {
      raiseForChange(walks, change, joinedEnds.subarray(inFlight.joinedEndsSeen, joinedEndCount));
    } else walks.copyFrom(this.#plain.walks);
    inFlight.base = anyway.base;
    inFlight.joinedEndsSeen = joinedEndCount;
  }

  /** The next step for a plain key whose walk count is fresh. */
  #tightenOrRecall(user: number): void {
    const layer = this.#plain;
    const walks = layer.walks.fresh(user);
    const cached = this.#gains.get(user);
    if (cached?.walks === walks) return layer.settle(user, cached.gain);
    layer.tighten(user);
    if (layer.stageOf(user) === EXACT) this.#gains.set(user, { gain: layer.tournament.keys[user], walks });
  }
}
