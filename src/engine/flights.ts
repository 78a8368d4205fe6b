import type { Knowledge } from './knowledge.js';
import { knowledgeOf, type Realization } from './realization.js';
import { Spread } from './refined.js';
import { Worth, type Footprint } from './worth.js';

interface Flight {
  /** That the game starts: the acceptance while pending, then 1. */
  chance: number;
  askers: Int32Array;
  /** The last moment at which the footprint was known to hold. */
  moment: number;
  /** Kept to take it away again, while there is room. */
  footprint: Footprint | undefined;
}

/** About 100 MB of footprints. Past that, a change to a flight without one has them all computed again. */
const MAX_KEPT_CELLS = 8_000_000;

/** The worth of users once the pending invitations and open games have landed. Only changed flights are redone. */
export class Flights {
  readonly #worth: Worth;
  readonly #known: Knowledge;
  readonly #flights = new Map<number, Flight>();
  /** Those of a list's items; nothing once they have outgrown the room. */
  #supposed: Footprint[] | undefined = [];
  #keptCells = 0;
  #askers = 0;

  constructor(private readonly realization: Realization) {
    this.#known = knowledgeOf(realization);
    this.#worth = new Worth(this.#known, realization.revenuePerHop);
  }

  get byteLength(): number {
    return this.#worth.byteLength + 12 * this.#keptCells + 4 * this.#askers + 400 * this.#flights.size;
  }

  currentWorth(): Worth {
    for (const [user, flight] of this.#flights) {
      if (this.#holds(user, flight)) continue;
      if (!flight.footprint) {
        this.#clear();
        break;
      }
      this.#remove(flight.footprint);
      this.#askers -= flight.askers.length;
      this.#flights.delete(user);
    }
    const { inFlight } = this.realization;
    if (inFlight.size > this.#flights.size) for (const user of inFlight) if (!this.#flights.has(user)) this.#add(user);
    return this.#worth;
  }

  /** Adds an invitation that has not been sent, until `dropSupposed`. */
  suppose(footprint: Footprint): void {
    this.#worth.add(footprint);
    this.#keptCells += footprint.cells.length;
    if (this.#keptCells > 2 * MAX_KEPT_CELLS) this.#supposed = undefined;
    this.#supposed?.push(footprint);
  }

  dropSupposed(): void {
    if (this.#supposed?.length === 0) return;
    if (!this.#supposed || this.#flights.size === 0) this.#clear();
    else for (const footprint of this.#supposed) this.#remove(footprint);
    this.#supposed = [];
  }

  #remove(footprint: Footprint): void {
    this.#worth.remove(footprint);
    this.#keptCells -= footprint.cells.length;
  }

  #chanceOf(user: number): number {
    return this.#known.hop[user] === 0 ? 1 : this.#known.graph.acceptance[user];
  }

  #holds(user: number, flight: Flight): boolean {
    if (!this.realization.inFlight.has(user) || flight.chance !== this.#chanceOf(user)) return false;
    const { touchedAt, moment } = this.#known;
    const { askers } = flight;
    if (flight.moment === moment) return true;
    for (let index = 0; index < askers.length; index++) if (touchedAt[askers[index]] > flight.moment) return false;
    flight.moment = moment;
    return true;
  }

  #add(user: number): void {
    const chance = this.#chanceOf(user);
    const { footprint, askers } = Spread.of(this.#known, user, (spread) => ({
      footprint: spread.footprint(chance),
      askers: spread.askers(),
    }));
    this.#worth.add(footprint);
    const isKept = this.#keptCells + footprint.cells.length <= MAX_KEPT_CELLS;
    if (isKept) this.#keptCells += footprint.cells.length;
    this.#askers += askers.length;
    this.#flights.set(user, { chance, askers, moment: this.#known.moment, footprint: isKept ? footprint : undefined });
  }

  #clear(): void {
    this.#worth.clear();
    this.#flights.clear();
    this.#keptCells = this.#askers = 0;
  }
}
