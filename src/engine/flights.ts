import { Anyway, isIn, missedBy, type Change } from './anyway.js';
import { bytesOf, perTopology } from './graph.js';
import { qAt, UNKNOWN, type Knowledge } from './knowledge.js';
import { knowledgeOf, type Realization } from './realization.js';
import { spreadFor } from './spread.js';
import type { Worth } from './worth.js';

/** Why a user's chances are computed again: one of their edges changed, or a chance of theirs or of a friend did. */
const EDGE_CHANGED = 1;
const CHANCE_CHANGED = 2;

/**
 * Keeps `Anyway` in step with ψ. Each chance is a product over the user's friends in their fixed order, and is computed
 * again in full when a factor may have changed. So it has the same bits whatever the order of events was.
 */
export class Flights {
  readonly #known: Knowledge;
  /** The askers who had an unknown edge at the last look, and how many of `known.askers` that look took in. */
  #openAskers: number[] = [];
  #askersSeen = 0;
  #pending = new Set<number>();
  /** Made when first needed, with the moment of ψ that its chances are for. */
  #kept: { anyway: Anyway; worth: Worth; marks: Uint8Array; moment: number } | undefined;

  constructor(
    private readonly realization: Realization,
    private readonly plain: Worth,
  ) {
    this.#known = knowledgeOf(realization);
  }

  get byteLength(): number {
    return bytesOf(this.#kept?.anyway, this.#kept?.marks) + 8 * this.#openAskers.length + 40 * this.#pending.size;
  }

  /** The participants below hop k who have an unknown edge, as of the last `currentWorth`. */
  get openAskers(): readonly number[] {
    return this.#openAskers;
  }

  /** The worth given the pending invitations and the games' unknown edges; the plain one if there are none. */
  currentWorth(): Worth {
    const { askers, state, hop, graph } = this.#known;
    const isOpen = (user: number) => state.subarray(graph.offsets[user], graph.offsets[user + 1]).includes(UNKNOWN);
    this.#openAskers = this.#openAskers.concat(askers.slice(this.#askersSeen)).filter(isOpen);
    this.#askersSeen = askers.length;
    this.#pending = new Set([...this.realization.inFlight].filter((user) => hop[user] !== 0));
    return this.#isQuiet ? this.plain : this.#caughtUp().worth;
  }

  /** Counts an invitation that has not been sent as pending, until `dropSupposed`. Returns the worth given it. */
  suppose(user: number): Worth {
    const { anyway, worth } = this.#kept?.anyway.supposed.length ? this.#kept : this.#caughtUp();
    spreadFor(this.#known.graph).suppose(worth, anyway, user);
    return worth;
  }

  dropSupposed(): void {
    this.#kept?.anyway.dropSupposed();
  }

  get #isQuiet(): boolean {
    return this.#pending.size === 0 && this.#openAskers.length === 0;
  }

  #caughtUp(): { anyway: Anyway; worth: Worth } {
    const known = this.#known;
    const kept = (this.#kept ??= this.#start());
    const { anyway, marks } = kept;
    const [before, now] = [anyway.pending, this.#pending];
    const answered = [...before].filter((user) => !now.has(user));
    const invited = [...now].filter((user) => !before.has(user));
    if (kept.moment === known.moment && answered.length + invited.length === 0) return kept;

    anyway.pending = now;
    if (this.#isQuiet) {
      anyway.reset();
      anyway.rebase();
    } else {
      const { touchedAt } = known;
      const since = kept.moment;
      for (let user = 0; user < marks.length; user++) marks[user] = touchedAt[user] > since ? EDGE_CHANGED : 0;
      anyway.rebase(this.#update(anyway, marks, [...answered, ...invited, ...known.initiators]));
    }
    kept.moment = known.moment;
    return kept;
  }

  /** The chances for a campaign in which nothing has happened yet. */
  #start() {
    const { graph } = this.#known;
    const anyway = new Anyway(this.#known);
    return { anyway, worth: this.plain.given(anyway), marks: new Uint8Array(graph.userCount), moment: 0 };
  }

  /**
   * Computes the marked users' chances again, hop by hop. Where one changes, the friends are marked for the later hops.
   * @param starters All whose A_0 may have changed.
   */
  #update(anyway: Anyway, marks: Uint8Array, starters: number[]): Change {
    const { graph, hop: hopNow, k } = this.#known;
    const change: Change = { from: anyway.base, moved: [], risen: { users: [], amounts: [] } };
    const slots = slotsFor(graph);
    let changed: number[] = [];
    for (const user of starters) {
      const unreached = hopNow[user] === 0 ? 0 : anyway.pending.has(user) ? 1 - graph.acceptance[user] : 1;
      if (unreached === anyway.unreached[0][user]) continue;
      anyway.set(0, user, unreached);
      changed.push(user);
    }
    for (let hop = 1; hop <= k; hop++) {
      for (const user of changed) this.#markAround(user, marks);
      changed = [];
      const moved: number[] = (change.moved[hop] = []);
      for (let user = 0; user < marks.length; user++) {
        if (marks[user] === 0) continue;
        const unreached = unreachedAt(this.#known, anyway, hop, user, slots);
        const rise = unreached - anyway.unreached[hop][user];
        if (rise !== 0) anyway.set(hop, user, unreached);
        if (hop < k) {
          if (rise !== 0) changed.push(user);
          if (rise !== 0 || marks[user] === CHANCE_CHANGED) moved.push(user);
        } else if (rise > 0) {
          change.risen.users.push(user);
          change.risen.amounts.push(rise);
        }
      }
    }
    return change;
  }

  #markAround(user: number, marks: Uint8Array): void {
    const { offsets, friends } = this.#known.graph;
    marks[user] = CHANCE_CHANGED;
    for (let slot = offsets[user], last = offsets[user + 1]; slot < last; slot++) marks[friends[slot]] = CHANCE_CHANGED;
  }
}

/**
 * 1 − A_hop(user) = (1 − A_0(user))·Π (1 − q·A_{hop−1}(friend)), from the hops before it. O(degree).
 * @param slots Room to work in.
 */
function unreachedAt(known: Knowledge, anyway: Anyway, hop: number, user: number, slots: Int32Array): number {
  const { offsets, friends, slotProbability, slotMask } = known.graph;
  const askers = anyway.reachable[hop - 1];
  const before = anyway.unreached[hop - 1];
  if (known.hop[user] <= hop || (isIn(askers, user) && before[user] === 0)) return 0;
  // Most factors are 1. Listing the others first, without a branch, lets the processor fetch several at once.
  let count = 0;
  for (let slot = offsets[user], last = offsets[user + 1]; slot < last; slot++) {
    const friend = friends[slot];
    slots[count] = slot;
    count += (askers[friend >> 5] >> friend) & 1;
  }
  const hasStates = known.touchedAt[user] !== 0;
  const hasEcho = isIn(anyway.echoing[hop], user);
  let product = isIn(anyway.reachable[0], user) ? anyway.unreached[0][user] : 1;
  for (let index = 0; index < count; index++) {
    const slot = slots[index];
    const q = hasStates ? qAt(known, slot, true) : slotProbability[slot & slotMask];
    product *= missedBy(q, hasEcho ? anyway.leavingOut(hop - 1, friends[slot], user, q) : before[friends[slot]]);
  }
  return product;
}

const slotsFor = perTopology((userCount) => new Int32Array(userCount));
