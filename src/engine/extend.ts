import type { Graph } from './graph.js';

/** Users and joined edges beyond those of a graph. */
export interface Additions {
  /** Of each added user. They are numbered on from the graph's own. */
  acceptance: ArrayLike<number>;
  /** The ends of distinct edges that the graph lacks. */
  sources: ArrayLike<number>;
  targets: ArrayLike<number>;
}

// Not on shared memory: the graph stays in its thread, and only memory of the thread's own prompts V8 to collect the last.
const integers = (length: number) => new Int32Array(length);
const floats = (length: number) => new Float64Array(length);

/**
 * The graph that would have been built had it held the additions from the start. The lists between two users who gain
 * friends are copied as one block. An added edge is known to have joined, so its probability is never read: it is 1,
 * or the one that all edges share.
 */
export function extendGraph(graph: Graph, added: Additions): Graph {
  if (added.acceptance.length === 0 && added.sources.length === 0) return graph;
  const userCount = graph.userCount + added.acceptance.length;
  const edgeCount = graph.edgeCount + added.sources.length;
  const gained = gainedFriends(added);
  const oldOffsetOf = (user: number) => graph.offsets[Math.min(user, graph.userCount)];

  const [offsets, firstEdge] = [integers(userCount + 1), integers(userCount + 1)];
  for (const [user, others] of gained) {
    offsets[user + 1] = others.length;
    firstEdge[user + 1] = others.filter((other) => other > user).length;
  }
  for (let user = 0, slots = 0, edges = 0; user <= userCount; user++) {
    offsets[user] = oldOffsetOf(user) + (slots += offsets[user]);
    firstEdge[user] = graph.firstEdge[Math.min(user, graph.userCount)] + (edges += firstEdge[user]);
  }

  const isUniform = graph.slotMask === 0;
  const friends = integers(2 * edgeCount);
  const slotProbability = isUniform ? graph.slotProbability : floats(2 * edgeCount);
  let [read, written] = [0, 0];
  const copyUpTo = (end: number) => {
    friends.set(graph.friends.subarray(read, end), written);
    if (!isUniform) slotProbability.set(graph.slotProbability.subarray(read, end), written);
    written += end - read;
    read = end;
  };
  for (const [user, others] of gained) {
    let slot = oldOffsetOf(user);
    for (const other of others) {
      while (slot < oldOffsetOf(user + 1) && graph.friends[slot] < other) slot++;
      copyUpTo(slot);
      if (!isUniform) slotProbability[written] = 1;
      friends[written++] = other;
    }
  }
  copyUpTo(graph.friends.length);

  const acceptance = floats(userCount);
  acceptance.set(graph.acceptance);
  acceptance.set(added.acceptance, graph.userCount);
  return { userCount, edgeCount, acceptance, offsets, friends, firstEdge, slotProbability, slotMask: graph.slotMask };
}

/** Each user who gains friends, with those friends; both in ascending order. */
function gainedFriends({ sources, targets }: Additions): [number, number[]][] {
  const gained = new Map<number, number[]>();
  const link = (user: number, friend: number) => gained.get(user)?.push(friend) ?? gained.set(user, [friend]);
  for (let edge = 0; edge < sources.length; edge++) {
    link(sources[edge], targets[edge]);
    link(targets[edge], sources[edge]);
  }
  for (const friends of gained.values()) friends.sort((a, b) => a - b);
  return [...gained].sort(([a], [b]) => a - b);
}
