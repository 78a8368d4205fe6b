// A made-up network that comes without probabilities, and the hidden law by which its players behave. `khop demo` and
// the console both play it, to show a campaign learning.

const PLAYERS = 1500;
const FRIENDS_MADE = 3;
const PLATFORMS = ['console', 'phone', 'pc'];

export const SAMPLE_LAW =
  'Partners accept a quarter as often as others, those who play more hours accept more often, ' +
  'and friends on one platform join each other three times as often.';

/** A number in [0, 1) that depends only on its arguments. */
function draw(...keys: number[]): number {
  let hash = 0x9e3779b9;
  for (const key of keys) {
    hash = Math.imul(hash ^ key ^ (hash >>> 15), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  }
  return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
}

export function sampleTown(seed: number) {
  const idOf = (player: number) => `player-${player + 1}`;
  const attributes = Array.from({ length: PLAYERS }, (_, player) => ({
    partner: draw(seed, 1, player) < 0.4,
    hours: Math.round(20 * draw(seed, 2, player)),
    platform: PLATFORMS[Math.floor(PLATFORMS.length * draw(seed, 3, player))],
  }));
  // Each newcomer befriends the ends of random edges, so those with many friends get more.
  const friends = attributes.map(() => new Set<number>());
  const ends = [0];
  for (let player = 1; player < PLAYERS; player++) {
    for (let made = 0; made < FRIENDS_MADE; made++)
      friends[player].add(ends[Math.floor(ends.length * draw(seed, 4, player, made))]);
    for (const friend of friends[player]) {
      friends[friend].add(player);
      ends.push(player, friend);
    }
  }

  const accepts = (player: number) => {
    const { partner, hours } = attributes[player];
    return draw(seed, 5, player) < (0.25 + 0.03 * hours) / (partner ? 4 : 1);
  };
  const joins = (a: number, b: number) =>
    draw(seed, 6, Math.min(a, b), Math.max(a, b)) < (attributes[a].platform === attributes[b].platform ? 0.3 : 0.1);

  return {
    /** For `createNetwork`. */
    network: {
      name: 'Sample town',
      users: attributes.map((values, player) => ({ id: idOf(player), attributes: values })),
      edges: friends.flatMap((list, a) =>
        [...list].filter((b) => b < a).map((b) => ({ source: idOf(a), target: idOf(b) })),
      ),
    },

    /** For `recordOutcome`: the answer, and who drew in whom, as a game's log would have it. */
    outcomeOf(user: string, k: number) {
      const initiator = Number(user.slice('player-'.length)) - 1;
      if (!accepts(initiator)) return { user, accepted: false };
      const edges = [];
      const depths = new Map([[initiator, 0]]);
      for (const [asker, depth] of depths) {
        for (const friend of depth < k ? friends[asker] : []) {
          if (depths.has(friend) || !joins(asker, friend)) continue;
          depths.set(friend, depth + 1);
          edges.push({ source: idOf(asker), target: idOf(friend), joined: true });
        }
      }
      return { user, accepted: true, edges, complete: true };
    },
  };
}
