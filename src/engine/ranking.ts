import type { Realization } from './realization.js';
import { OUT, type Tournament } from './tournament.js';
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
  abstract readonly evaluations: number;
  abstract readonly byteLength: number;
  /** Whether the figure is a gain, so that nobody is worth inviting after one who is not. */
  abstract readonly isByGain: boolean;
  /** The keys that outlast a search. Each is at least its user's figure. */
  protected abstract readonly lasting: Tournament;
  /** The users whom this search has taken out of those, with their keys. */
  #taken: Ranked[] = [];

  constructor(protected readonly realization: Realization) {}

  /** The strategy's figure for one user. */
  abstract figureOf(user: number, worth: Worth): number;

  /** Whether inviting a user of this figure adds any revenue. */
  abstract isWorthInviting(ranked: Ranked, worth: Worth): boolean;

  /** Before each `take`: the keys to search under this worth, up to date. They are `lasting`, or a copy for one search. */
  protected abstract keysFor(worth: Worth): Tournament;

  /** Brings the key of the user on top a step nearer to their figure. Returns true instead if it is there. */
  protected abstract isSettled(user: number, worth: Worth): boolean;

  /** Sets whom the next searches pass over. */
  bar(mask: Uint8Array | undefined): void {
    this.lasting.bar(mask);
  }

  /** The best user whom this search has not yet taken. */
  take(worth: Worth, withExcluded = false): Ranked | undefined {
    const { realization } = this;
    const tournament = this.keysFor(worth);
    for (let user = tournament.top(); user >= 0; user = tournament.top()) {
      if (realization.statusOf(user)) {
        tournament.set(user, OUT);
        this.lasting.set(user, OUT);
      } else if (!withExcluded && realization.isExcluded(user)) this.#takeOut(tournament, user);
      else if (this.isSettled(user, worth)) return this.#takeOut(tournament, user);
    }
    return undefined;
  }

  putBack(): void {
    for (const { user, gain } of this.#taken) this.lasting.set(user, gain);
    this.#taken = [];
  }

  #takeOut(tournament: Tournament, user: number): Ranked {
    const gain = tournament.keys[user];
    if (tournament === this.lasting) this.#taken.push({ user, gain });
    tournament.set(user, OUT);
    return { user, gain };
  }
}
