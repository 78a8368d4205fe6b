// A network small enough to follow by hand. With 8, 6 and 4 for each hop, hub is the best first choice.
//
//   a1 ─ a ─ hub ─ b ─ b1      x ─ y ─ z
//   a2 ─┘     └─ c
import type { Client } from '../../dist/client/index.js';

export const FRIENDSHIPS = ['hub a', 'hub b', 'hub c', 'a a1', 'a a2', 'b b1', 'x y', 'y z'];

export async function startCampaign(api: Client, terms = {}, friendships = FRIENDSHIPS, users = []) {
  const edges = friendships.map((pair) => pair.split(' ')).map(([source, target]) => ({ source, target }));
  const network = await api.createNetwork({
    name: 'Village',
    users,
    edges,
    defaultAcceptance: 0.5,
    defaultProbability: 0.5,
  });
  return api.createCampaign({ networkId: network.id, name: 'Spring', budget: 5, revenuePerHop: [8, 6, 4], ...terms });
}

export const joined = (...pairs: string[]) =>
  pairs.map((pair) => pair.split(' ')).map(([source, target]) => ({ source, target, joined: true }));
