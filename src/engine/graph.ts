/** Users are the integers 0..n-1. Edges are distinct, have no self-loops, and may come in any order and direction. */
export interface GraphInput {
  /** Each user's chance of accepting an invitation. Its length sets the number of users. */
  acceptance: ArrayLike<number>;
  sources: ArrayLike<number>;
  targets: ArrayLike<number>;
  /** Each edge's chance that one end joins when the other asks. */
  probability: ArrayLike<number>;
}

/**
 * An immutable network. It is plain data on shared memory, so `postMessage` hands it to a thread without copying.
 * A slot is a position in `friends`; each edge has two, one at either end.
 * Edges are numbered in order of (lower end, higher end).
 */
export interface Graph {
  readonly userCount: number;
  readonly edgeCount: number;
  readonly acceptance: Float64Array;
  /** User u's friends are `friends[offsets[u]]` up to `friends[offsets[u + 1]]`, exclusive, in ascending order. */
  readonly offsets: Int32Array;
  readonly friends: Int32Array;
  /** Internal. The edges whose lower end is u start at number `firstEdge[u]`. */
  readonly firstEdge: Int32Array;
  /** Internal. Read as `slotProbability[slot & slotMask]`: a probability that all edges share is stored once. */
  readonly slotProbability: Float64Array;
  readonly slotMask: number;
}

const MAX_EDGES = 2 ** 30 - 1;

const sharedIntegers = (length: number) => new Int32Array(new SharedArrayBuffer(length * 4));
const sharedFloats = (length: number) => new Float64Array(new SharedArrayBuffer(length * 8));
const isChance = (value: number) => typeof value === 'number' && value >= 0 && value <= 1;
const isIndex = (value: number, count: number) => (value | 0) === value && value >= 0 && value < count;

/** Builds a graph in O(users + edges), with no scratch memory for each edge. Throws a RangeError on bad input. */
export function createGraph(input: GraphInput): Graph {
  const { sources, targets, probability } = input;
  const userCount = input.acceptance.length;
  const edgeCount = sources.length;
  const { lowerFriends, higherFriends, uniform } = validateAndCount(input);

  const offsets = sharedIntegers(userCount + 1);
  const firstEdge = sharedIntegers(userCount + 1);
  for (let user = 0; user < userCount; user++) {
    offsets[user + 1] = offsets[user] + lowerFriends[user] + higherFriends[user];
    firstEdge[user + 1] = firstEdge[user] + higherFriends[user];
  }
  const friends = sharedIntegers(2 * edgeCount);
  const slotProbability = sharedFloats(uniform ? 1 : 2 * edgeCount);
  if (uniform && edgeCount > 0) slotProbability[0] = probability[0];

  // A counting sort in place. Each edge is first filed at its higher end, unsorted. Mirroring those entries in user
  // order fills every list's upper part in ascending order, and mirroring back does the same for the lower parts.
  const cursor = offsets.slice(0, userCount);
  for (let edge = 0; edge < edgeCount; edge++) {
    const slot = cursor[Math.max(sources[edge], targets[edge])]++;
    friends[slot] = Math.min(sources[edge], targets[edge]);
    if (!uniform) slotProbability[slot] = probability[edge];
  }
  const mirror = (user: number, from: number, to: number) => {
    for (let slot = from; slot < to; slot++) {
      const twin = cursor[friends[slot]]++;
      friends[twin] = user;
      if (!uniform) slotProbability[twin] = slotProbability[slot];
    }
  };
  for (let user = 0; user < userCount; user++) mirror(user, offsets[user], offsets[user] + lowerFriends[user]);
  cursor.set(offsets.subarray(0, userCount));
  for (let user = 0; user < userCount; user++) {
    const from = offsets[user] + lowerFriends[user];
    for (let slot = from + 1; slot < offsets[user + 1]; slot++) {
      if (friends[slot] === friends[slot - 1]) {
        throw new RangeError(`Users ${user} and ${friends[slot]} have more than one edge; merge them into one.`);
      }
    }
    mirror(user, from, offsets[user + 1]);
  }

  const acceptance = sharedFloats(userCount);
  acceptance.set(input.acceptance);
  return { userCount, edgeCount, acceptance, offsets, friends, firstEdge, slotProbability, slotMask: uniform ? 0 : -1 };
}

function validateAndCount({ acceptance, sources, targets, probability }: GraphInput) {
  const userCount = acceptance.length;
  if (targets.length !== sources.length || probability.length !== sources.length) {
    throw new RangeError(
      `Each edge needs a source, a target and a probability; got ${sources.length}, ${targets.length} and ${probability.length}.`,
    );
  }
  if (sources.length > MAX_EDGES) throw new RangeError(`A graph holds ${MAX_EDGES} edges; got ${sources.length}.`);
  for (let user = 0; user < userCount; user++) {
    if (!isChance(acceptance[user])) {
      throw new RangeError(`User ${user} has acceptance ${acceptance[user]}; it must be from 0 to 1.`);
    }
  }
  const lowerFriends = new Int32Array(userCount);
  const higherFriends = new Int32Array(userCount);
  let uniform = true;
  for (let edge = 0; edge < sources.length; edge++) {
    const source = sources[edge];
    const target = targets[edge];
    if (!isIndex(source, userCount) || !isIndex(target, userCount) || source === target) {
      throw new RangeError(
        `Edge ${edge} links ${source} and ${target}; its ends must be two different users from 0 to ${userCount - 1}.`,
      );
    }
    if (!isChance(probability[edge])) {
      throw new RangeError(`Edge ${edge} has probability ${probability[edge]}; it must be from 0 to 1.`);
    }
    if (probability[edge] !== probability[0]) uniform = false;
    lowerFriends[Math.max(source, target)]++;
    higherFriends[Math.min(source, target)]++;
  }
  return { lowerFriends, higherFriends, uniform };
}

export function checkUser({ userCount }: Pick<Graph, 'userCount'>, user: number): void {
  if (!isIndex(user, userCount)) throw new RangeError(`There is no user ${user}; users are 0 to ${userCount - 1}.`);
}

export function checkEdge({ edgeCount }: Graph, edge: number): void {
  if (!isIndex(edge, edgeCount)) throw new RangeError(`There is no edge ${edge}; edges are 0 to ${edgeCount - 1}.`);
}

/** The last index in [from, to) whose value is at most `value`, or `from - 1`. The range must be ascending. */
function lastAtMost(values: Int32Array, from: number, to: number, value: number): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (values[middle] <= value) from = middle + 1;
    else to = middle;
  }
  return from - 1;
}

/** Where `friend` stands in `user`'s list, or -1. */
export function findSlot({ offsets, friends }: Graph, user: number, friend: number): number {
  const slot = lastAtMost(friends, offsets[user], offsets[user + 1], friend);
  return slot >= offsets[user] && friends[slot] === friend ? slot : -1;
}

/** The number of the edge between two users, or -1 if there is none. O(log degree). */
export function findEdge(graph: Graph, a: number, b: number): number {
  if (!isIndex(a, graph.userCount) || !isIndex(b, graph.userCount)) return -1;
  const lower = Math.min(a, b);
  const slot = findSlot(graph, lower, Math.max(a, b));
  return slot < 0 ? -1 : slot - slotShift(graph, lower);
}

/** A user's edges to higher users end their list, so their slots and their numbers differ by a constant. */
export function slotShift({ offsets, firstEdge }: Graph, lower: number): number {
  return offsets[lower + 1] - firstEdge[lower + 1];
}

export function lowerEndOf(graph: Graph, edge: number): number {
  checkEdge(graph, edge);
  return lastAtMost(graph.firstEdge, 0, graph.userCount, edge);
}

/** An edge's two users, the lower first. O(log users). */
export function endsOf(graph: Graph, edge: number): [number, number] {
  const lower = lowerEndOf(graph, edge);
  return [lower, graph.friends[edge + slotShift(graph, lower)]];
}

/** The chance that one end of an edge joins when the other asks. */
export function probabilityOf(graph: Graph, edge: number): number {
  checkEdge(graph, edge);
  return graph.slotProbability[graph.slotMask === 0 ? 0 : edge + slotShift(graph, lowerEndOf(graph, edge))];
}

/** The number of the edge at a position in `graph.friends`. O(log users). */
export function edgeAt(graph: Graph, slot: number): number {
  if (!isIndex(slot, graph.friends.length)) {
    throw new RangeError(`There is no slot ${slot}; slots are 0 to ${graph.friends.length - 1}.`);
  }
  return edgeFrom(graph, lastAtMost(graph.offsets, 0, graph.userCount, slot), slot);
}

/** `edgeAt` for a caller who knows whose list the slot is in. */
export function edgeFrom(graph: Graph, user: number, slot: number): number {
  const friend = graph.friends[slot];
  return user < friend ? slot - slotShift(graph, user) : findSlot(graph, friend, user) - slotShift(graph, friend);
}

/** How many friends a user has. */
export function degreeOf(graph: Graph, user: number): number {
  checkUser(graph, user);
  return graph.offsets[user + 1] - graph.offsets[user];
}

/** The memory that a graph's arrays take. */
export function graphBytes({ acceptance, offsets, friends, firstEdge, slotProbability }: Graph): number {
  return bytesOf(acceptance, offsets, friends, firstEdge, slotProbability);
}

export function bytesOf(...parts: ({ byteLength: number } | undefined)[]): number {
  return parts.reduce((sum, part) => sum + (part?.byteLength ?? 0), 0);
}

/** Working memory that is made once in a thread for all graphs with the same edges, and freed with them. */
export function perTopology<T>(make: (userCount: number) => T): (graph: Graph) => T {
  const made = new WeakMap<Int32Array, T>();
  return ({ offsets, userCount }) => {
    let value = made.get(offsets);
    if (!value) made.set(offsets, (value = make(userCount)));
    return value;
  };
}
