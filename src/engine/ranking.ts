import type { Realization } from './realization.js';
import { OUT, Tournament } from './tournament.js';
import type { Worth } from './worth.js';

export interface Ranked {
  user: number;
  gain: number;
}

/**
 * Figures are compared to 12 digits. Sums of the same terms in another order differ in the 16th, and that must not
 * decide a tie.
 */
export function rounded(figure: number): number {
  return Number(figure.toPrecision(12));
}

/**
 * A strategy: an order on the uninvited users. A search takes users from the top with `take`, and ends with `putBack`.
 * ψ must hold still in between, and the worth may only fall.
 */
export abstract class Ranking {
  /** How many figures have been computed in full. */
  evaluations = 0;
  /** Whether the figure is a gain, so that nobody is worth inviting after one who is not. */
  abstract readonly isByGain: boolean;
  /** Each key is at least its user's figure. */
  protected readonly tournament: Tournament;
  /** The keys to restore when the search ends. */
  readonly #saved = new Map<number, number>();

  constructor(protected readonly realization: Realization) {
    this.tournament = new Tournament(realization.graph.userCount);
  }

  get byteLength(): number {
    return this.tournament.byteLength;
  }

  /** The strategy's figure for one user. */
  abstract figureOf(user: number, worth: Worth): number;

  /** Whether inviting a user of this figure adds any revenue. */
  abstract isWorthInviting(ranked: Ranked, worth: Worth): boolean;

  /** Brings the keys up to date, before each `take`. */
  protected abstract prepare(worth: Worth): void;

  /** Brings the key of the user on top a step nearer to their figure. Returns true instead if it is there. */
  protected abstract isSettled(user: number, worth: Worth): boolean;

  /** Sets whom the next searches pass over. */
  bar(mask: Uint8Array | undefined): void {
    this.tournament.bar(mask);
  }

  /** The best user whom this search has not yet taken. */
  take(worth: Worth, withExcluded = false): Ranked | undefined {
    const { tournament, realization } = this;
    this.prepare(worth);
    for (let user = tournament.top(); user >= 0; user = tournament.top()) {
      if (realization.statusOf(user)) tournament.set(user, OUT);
      else if (!withExcluded && realization.isExcluded(user)) this.setForSearch(user, OUT);
      else if (this.isSettled(user, worth)) {
        const gain = tournament.keys[user];
        this.setForSearch(user, OUT);
        return { user, gain };
      }
    }
    return undefined;
  }

  putBack(): void {
    for (const [user, key] of this.#saved) this.tournament.set(user, key);
    this.#saved.clear();
  }

  /** Sets a key until the search ends. */
  protected setForSearch(user: number, key: number): void {
    if (!this.#saved.has(user)) this.#saved.set(user, this.tournament.keys[user]);
    this.tournament.set(user, key);
  }
}
