import type { Ceiling } from './ceiling.js';
import { perTopology } from './graph.js';
import { qAt, UNKNOWN } from './knowledge.js';
import { lastHopFor, type Askers } from './last-hop.js';
import type { Worth } from './worth.js';

/**
 * Algorithm 2 of Guo and Wu, "A k-hop Collaborate Game Model": layers the users by plain distance from `user`, and
 * passes the chance of taking part from each layer to the next. O(edges within k hops).
 */
export function algorithm2Gain(worth: Worth, user: number): number {
  const { graph, k } = worth.known;
  const layers = layersFor(graph);
  const gain = layers.gainWithin(worth, user, Math.max(0, k - 1));
  return k === 0 ? gain : gain + worth.drops[k] * layers.reachedAtLastHop(worth);
}

export function algorithm2Bound(worth: Worth, user: number, depth: number, ceiling: Ceiling): number {
  const layers = layersFor(worth.known.graph);
  return layers.gainWithin(worth, user, depth) + ceiling.from(depth + 1, layers.outermost, layers.users);
}

/** The users around one initiator, layer by layer. It holds the layers last made, and reuses its memory for the next. */
class Layers {
  /** The layers in order. One longer than needed, so that a loop can write first and decide afterwards. */
  readonly #queue: Int32Array;
  /** a(v), beside each entry of the queue. */
  readonly #chances: Float64Array;
  readonly #isQueued: Uint8Array;
  /** While a layer is made: Π (1 − q'·a) so far, and 0 for the earlier layers, so that no loop needs to test for them. */
  readonly #misses: Float64Array;
  /** Where the outermost layer starts in the queue, and where it ends. */
  #from = 0;
  #to = 0;

  constructor(userCount: number) {
    this.#queue = new Int32Array(userCount + 1);
    this.#chances = new Float64Array(userCount);
    this.#isQueued = new Uint8Array(userCount);
    this.#misses = new Float64Array(userCount).fill(1);
  }

  get users(): Int32Array {
    return this.#queue.subarray(0, this.#to);
  }

  get outermost(): Askers {
    return { users: this.#queue.subarray(this.#from, this.#to), chances: this.#chances.subarray(this.#from, this.#to) };
  }

  /**
   * What the users of the first `depth` layers add, at their layer's hop and at all later ones. In flight q' differs from
   * hop to hop, so the layers are made once for each hop that the initiator may count as standing at, hop 0 last.
   */
  gainWithin(worth: Worth, user: number, depth: number): number {
    const { known, anyway } = worth;
    let gain = 0;
    for (let start = anyway ? known.k : 0; start >= 0; start--) {
      if (start > 0 && worth.unreached(start, user) === 0) continue;
      gain += this.#make(worth, user, start, Math.min(depth, known.k - start));
    }
    return gain;
  }

  /**
   * Σ a(v)·(1 − A_k(v)) over layer k, once the layers before it are made. The inner layers ask too, in vain, as all
   * their friends have a layer. Up to k = 2, that makes the tries the very ones that `Spread` needs for this user.
   */
  reachedAtLastHop(worth: Worth): number {
    const [last, askers] = [lastHopFor(worth.known.graph), { users: this.users, chances: this.#chances }];
    last.open(worth.known, askers.users, this.#queue[0], 0);
    last.ask(worth, askers);
    last.merge(this.users);
    return last.reached(worth);
  }

  #make(worth: Worth, user: number, start: number, depth: number): number {
    const [queue, chances] = [this.#queue, this.#chances];
    queue[0] = user;
    chances[0] = worth.known.graph.acceptance[user];
    [this.#from, this.#to] = [0, 1];
    let gain = chances[0] * valueOf(worth, start, user);
    for (let hop = start + 1; hop <= start + depth; hop++) {
      const end = hop === start + 1 ? this.#makeFirst(worth, hop) : this.#makeNext(worth, hop);
      for (let index = this.#to; index < end; index++) gain += chances[index] * valueOf(worth, hop, queue[index]);
      [this.#from, this.#to] = [this.#to, end];
    }
    return gain;
  }

  /** The initiator's friends are each asked once, so need no products. Returns the queue's end. */
  #makeFirst({ known, anyway }: Worth, hop: number): number {
    const { offsets, friends } = known.graph;
    const [queue, chances] = [this.#queue, this.#chances];
    const user = queue[0];
    const hasStates = known.touchedAt[user] !== 0;
    let end = 1;
    for (let slot = offsets[user], last = offsets[user + 1]; slot < last; slot++, end++) {
      const q = qAt(known, slot, hasStates);
      queue[end] = friends[slot];
      // Rounded as a product of misses would be, so that `Spread` gets the same bits and `LastHop` can keep its weights.
      chances[end] = 1 - (1 - (anyway ? anyway.carries(hop, user, friends[slot], q) : q) * chances[0]);
    }
    return end;
  }

  /** Any later layer. Returns the queue's end. */
  #makeNext(worth: Worth, hop: number): number {
    const [queue, chances, misses, isQueued] = [this.#queue, this.#chances, this.#misses, this.#isQueued];
    let end = this.#to;
    for (let index = 0; index < end; index++) {
      isQueued[queue[index]] = 1;
      misses[queue[index]] = 0;
    }
    for (let index = this.#from; index < this.#to; index++) end = this.#askFriends(worth, hop, index, end);
    for (let index = this.#to; index < end; index++) chances[index] = 1 - misses[queue[index]];
    for (let index = 0; index < end; index++) {
      isQueued[queue[index]] = 0;
      misses[queue[index]] = 1;
    }
    return end;
  }

  /** Has the user at `index` in the queue ask their friends, queues those who are new, and returns the queue's end. */
  #askFriends({ known, anyway }: Worth, hop: number, index: number, end: number): number {
    const { offsets, friends, slotProbability, slotMask } = known.graph;
    const queue = this.#queue;
    const isQueued = this.#isQueued;
    const misses = this.#misses;
    const asker = queue[index];
    const chance = this.#chances[index];
    const hasStates = known.touchedAt[asker] !== 0;
    // From an asker whom nothing reaches anyway, q' is q.
    const reduced = anyway && anyway.unreached[hop - 1][asker] < 1 ? anyway : undefined;
    const { state } = known;
    for (let slot = offsets[asker], last = offsets[asker + 1]; slot < last; slot++) {
      const friend = friends[slot];
      let q = hasStates && state[slot] !== UNKNOWN ? state[slot] & 1 : slotProbability[slot & slotMask];
      if (reduced !== undefined && misses[friend] > 0) q = reduced.carries(hop, asker, friend, q);
      misses[friend] *= 1 - q * chance;
      queue[end] = friend;
      end += 1 - isQueued[friend];
      isQueued[friend] = 1;
    }
    return end;
  }
}

/** What a user earns at this hop alone in flight; plainly, where one round serves all hops, at this and the later ones. */
function valueOf(worth: Worth, hop: number, user: number): number {
  return worth.anyway ? worth.drops[hop] * worth.anyway.unreached[hop][user] : worth.at(hop, user);
}

const layersFor = perTopology((userCount) => new Layers(userCount));
