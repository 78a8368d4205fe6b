// Gains mostly fall as a campaign goes on, so an old bound stays a bound. These are the two ways in which they rise.
import type { Change } from './anyway.js';
import { perTopology } from './graph.js';
import type { Walks } from './walks.js';

/** Users whose walk count at some hop may have risen, and by how much at most. */
export interface Rises {
  users: ArrayLike<number>;
  amounts: ArrayLike<number>;
}

const NO_RISES: Rises = { users: [], amounts: [] };

/**
 * Raises plain walk counts for edges that have joined. Only the walks over such an edge can have gained, and no estimator
 * gains more than they do. Returns the rises by hop: a user's gain has risen by at most θ times the sum of theirs.
 * @param ends Both ends of each newly joined edge.
 */
export function raiseForJoins(walks: Walks, ends: Int32Array): Rises[] {
  const { graph, hop: hopNow, k } = walks.worth.known;
  const tally = tallyFor(graph);
  const all: Rises[] = [];
  let risen = NO_RISES;
  for (let hop = k - 1; hop >= 0 && ends.length > 0; hop--) {
    for (let index = 0; index < ends.length; index++) {
      const friend = ends[index];
      // Past someone who is that near already there is mostly nothing left, so their old count would be far too high.
      if (hop + 1 < k && hopNow[friend] <= hop + 1) walks.refresh(hop + 1, friend);
      tally.add(ends[index ^ 1], walks.stored(hop + 1, friend));
    }
    tally.addToFriends(walks, risen);
    all.push((risen = tally.take()));
    if (hop > 0) addTo(walks.counts[hop], risen);
  }
  return all;
}

/**
 * Brings walk counts in flight up to a change in what happens anyway, as when an invitation is rejected. The counts of
 * the users near the change are computed again, and whatever a count gains is passed on to the friends' counts.
 * @param ends Both ends of each edge that has joined meanwhile.
 */
export function raiseForChange(walks: Walks, change: Change, ends: Int32Array): void {
  const { known, drops } = walks.worth;
  const tally = tallyFor(known.graph);
  let risen: Rises = { ...change.risen, amounts: change.risen.amounts.map((amount) => amount * drops[known.k]) };
  for (let hop = known.k - 1; hop > 0; hop--) {
    const counts = walks.counts[hop];
    // Hop 1 passes nothing on, so it needs no record of what rose.
    if (hop === 1) {
      for (let at = 0; at < risen.users.length; at++)
        walks.sums.addToFriends(risen.users[at], risen.amounts[at], counts);
    } else tally.addToFriends(walks, risen);
    const passedOn = tally.take();
    addTo(counts, passedOn);
    for (const user of new Set([...change.moved[hop], ...ends])) {
      const count = walks.compute(hop, user);
      if (count > counts[user]) tally.add(user, count - counts[user]);
      counts[user] = count;
    }
    for (let at = 0; at < passedOn.users.length; at++) tally.add(passedOn.users[at], passedOn.amounts[at]);
    risen = tally.take();
  }
}

function addTo(counts: Float64Array, { users, amounts }: Rises): void {
  for (let index = 0; index < users.length; index++) counts[users[index]] += amounts[index];
}

/** Adds up amounts by user. */
class Tally {
  readonly #sums: Float64Array;
  readonly #users: Int32Array;
  #count = 0;

  constructor(userCount: number) {
    this.#sums = new Float64Array(userCount);
    this.#users = new Int32Array(userCount);
  }

  add(user: number, amount: number): void {
    if (amount === 0) return;
    if (this.#sums[user] === 0) this.#users[this.#count++] = user;
    this.#sums[user] += amount;
  }

  /** Adds q times each of these rises to each friend of its user. */
  addToFriends({ worth, sums }: Walks, { users, amounts }: Rises): void {
    const { offsets, friends } = worth.known.graph;
    for (let index = 0; index < users.length; index++) {
      for (let slot = offsets[users[index]], last = offsets[users[index] + 1]; slot < last; slot++) {
        this.add(friends[slot], sums.q(slot) * amounts[index]);
      }
    }
  }

  /** Returns the sums above 0, and starts again from nothing. */
  take(): Rises {
    const users = this.#users.slice(0, this.#count);
    const amounts = new Float64Array(users.length);
    for (let index = 0; index < users.length; index++) {
      amounts[index] = this.#sums[users[index]];
      this.#sums[users[index]] = 0;
    }
    this.#count = 0;
    return { users, amounts };
  }
}

const tallyFor = perTopology((userCount) => new Tally(userCount));
