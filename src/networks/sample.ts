import { createRandom, generateClustered } from '../engine/index.js';
import { buildNetwork } from '../files/builder/build-network.js';
import type { Limits } from '../files/limits.js';
import type { BuiltNetwork } from '../files/builder/network-builder.js';

const QUALITIES =
  'amber brave calm cosmic dusty eager fuzzy golden hasty icy jolly keen lucky misty noble quiet rapid sly tiny'.split(
    ' ',
  );
const ANIMALS =
  'badger crane dingo eagle ferret gecko heron ibex jackal koala lemur marten newt otter panda quail raven seal tapir viper walrus yak zebra'.split(
    ' ',
  );
const PLATFORMS = ['console', 'phone', 'pc'];

/** Users with made-up gamer tags and attributes, for a generated network. The lists' lengths share no factor, so all pairs occur. */
function sampleUsers(acceptance: Float64Array, seed: number) {
  const random = createRandom(seed);
  // The first draws of this seed are the acceptances, which the attributes are not to repeat.
  acceptance.forEach(random);
  return Array.from(acceptance, (chance, user) => {
    const round = Math.floor(user / (QUALITIES.length * ANIMALS.length));
    return {
      id: `${QUALITIES[user % QUALITIES.length]}-${ANIMALS[user % ANIMALS.length]}${round > 0 ? `-${round + 1}` : ''}`,
      acceptance: Math.round(5 + 90 * chance) / 100,
      attributes: {
        partner: random() < 0.2,
        hours: Math.round(20 * random()),
        platform: PLATFORMS[Math.floor(PLATFORMS.length * random())],
      },
    };
  });
}

export function sampleNetwork(userCount: number, seed: number, limits?: Partial<Limits>): BuiltNetwork {
  const { acceptance, sources, targets, probability } = generateClustered({ users: userCount, seed });
  const users = sampleUsers(acceptance, seed);
  function* edges() {
    for (const [edge, source] of sources.entries()) {
      yield { source: users[source].id, target: users[targets[edge]].id, probability: probability[edge] };
    }
  }
  return buildNetwork({ users, edges: edges() }, { limits });
}
