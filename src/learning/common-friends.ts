import { findSlot, type Graph } from '../engine/graph.js';

const MOST = 0xffff;

/** By a graph's list of friends, which graphs that differ only in their probabilities share. */
const tables = new WeakMap<Int32Array, Uint16Array>();

/** How many friends two friends have in common, up to 65,535. */
export function commonFriendsOf(graph: Graph, a: number, b: number): number {
  const { offsets, friends } = graph;
  const table = tables.get(friends);
  if (table) return table[findSlot(graph, a, b)];
  const [fewer, more] = offsets[a + 1] - offsets[a] < offsets[b + 1] - offsets[b] ? [a, b] : [b, a];
  let common = 0;
  for (let slot = offsets[fewer]; slot < offsets[fewer + 1]; slot++) {
    if (findSlot(graph, more, friends[slot]) >= 0) common++;
  }
  return Math.min(common, MOST);
}

/** The same for every slot. Counted once for a graph, by scanning the shorter list of each edge. */
export function commonFriendsBySlot(graph: Graph): Uint16Array {
  const { offsets, friends, userCount } = graph;
  let table = tables.get(friends);
  if (table) return table;
  tables.set(friends, (table = new Uint16Array(friends.length)));
  const marks = new Uint8Array(userCount);
  for (let user = 0; user < userCount; user++) {
    const [first, last] = [offsets[user], offsets[user + 1]];
    for (let slot = first; slot < last; slot++) marks[friends[slot]] = 1;
    for (let slot = first; slot < last; slot++) {
      const friend = friends[slot];
      const from = offsets[friend];
      const to = offsets[friend + 1];
      if ((to - from - (last - first) || friend - user) > 0) continue;
      let common = 0;
      for (let other = from; other < to; other++) common += marks[friends[other]];
      if (common === 0) continue;
      table[slot] = table[findSlot(graph, friend, user)] = Math.min(common, MOST);
    }
    for (let slot = first; slot < last; slot++) marks[friends[slot]] = 0;
  }
  return table;
}
