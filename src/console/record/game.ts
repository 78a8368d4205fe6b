// One game as the operator ticks it off: who is in it, and which ticks count.

export interface Pair {
  source: string;
  target: string;
}

/** Each participant's hop in this game alone, nearest first. */
export function hopsInGame(initiator: string, k: number, joined: Pair[]): Map<string, number> {
  const friends = new Map<string, string[]>();
  const link = (from: string, to: string) => friends.get(from)?.push(to) ?? friends.set(from, [to]);
  for (const { source, target } of joined) {
    link(source, target);
    link(target, source);
  }
  const hops = new Map([[initiator, 0]]);
  for (const [user, hop] of hops) {
    if (hop === k) break;
    for (const friend of friends.get(user) ?? []) if (!hops.has(friend)) hops.set(friend, hop + 1);
  }
  return hops;
}

/** Unticking a participant leaves the ticks of their friends without anyone who could have asked. Those do not count. */
export function ticksThatCount(ticks: Iterable<Pair>, hops: Map<string, number>, k: number): Pair[] {
  const asks = (user: string) => (hops.get(user) ?? k) < k;
  return [...ticks].filter(({ source, target }) => asks(source) || asks(target));
}
