import { createRandom } from './random.js';

export interface GeneratorOptions {
  users: number;
  /** How many earlier users each newcomer befriends; the mean degree is about twice this. Default 3. */
  edgesPerUser?: number;
  /** Every edge's probability. Default 0.5. */
  probability?: number;
  /** Default 1. */
  seed?: number;
}

/** Input for `createGraph`, with acceptances drawn uniformly from 0 to 1. */
export interface GeneratedNetwork {
  acceptance: Float64Array;
  sources: Int32Array;
  targets: Int32Array;
  probability: Float64Array;
}

/** Barabási and Albert's model: newcomers befriend users in proportion to degree, which gives a few very large hubs. */
export function generatePreferential(options: GeneratorOptions): GeneratedNetwork {
  const growth = new Growth(options);
  return growth.run(() => growth.popularUser());
}

/**
 * A network that looks social: users arrive in communities, and befriend mostly the popular members of their own and
 * the friends of their friends. It has hubs, many triangles and a few ties between communities.
 */
export function generateClustered(options: GeneratorOptions): GeneratedNetwork {
  const growth = new Growth(options);
  const { random } = growth;
  let founder = 0;
  let nextFounder = 0;
  let firstEdge = 0;
  return growth.run((user, lastFriend) => {
    if (user >= nextFounder) {
      founder = user;
      nextFounder = user + Math.ceil(growth.edgesPerUser * (5 + 20 * random() ** 2));
      firstEdge = growth.edgeCount;
    }
    if (user === founder) return lastFriend < 0 ? growth.popularUser() : growth.friendOf(lastFriend);
    const draw = random();
    if (draw < 0.03) return growth.popularUser();
    if (draw < 0.5 && lastFriend >= founder) return growth.friendOf(lastFriend);
    const member = growth.popularUser(firstEdge);
    return member >= founder ? member : founder;
  });
}

/** Adds users one by one, each with edges to distinct earlier users. */
class Growth {
  readonly random: () => number;
  readonly edgesPerUser: number;
  edgeCount = 0;
  private readonly network: GeneratedNetwork;

  constructor({ users, edgesPerUser = 3, probability = 0.5, seed = 1 }: GeneratorOptions) {
    for (const [name, value] of Object.entries({ users, edgesPerUser })) {
      if (!Number.isSafeInteger(value) || value < 1) {
        throw new RangeError(`${name} is ${value}; it must be a whole number, at least 1.`);
      }
    }
    this.random = createRandom(seed);
    this.edgesPerUser = Math.min(edgesPerUser, users - 1);
    const edges = this.firstEdgeOf(users);
    this.network = {
      acceptance: new Float64Array(users).map(() => this.random()),
      sources: new Int32Array(edges),
      targets: new Int32Array(edges),
      probability: new Float64Array(edges).fill(probability),
    };
  }

  /** `propose` names a friend for a newcomer. It is given the friend they made last, or -1. */
  run(propose: (user: number, lastFriend: number) => number): GeneratedNetwork {
    const { acceptance, sources, targets } = this.network;
    const befriendedBy = new Int32Array(acceptance.length);
    for (let user = 1; user < acceptance.length; user++) {
      for (let made = 0; made < Math.min(user, this.edgesPerUser); made++) {
        let friend = user <= this.edgesPerUser ? made : user;
        for (let tries = 0; friend === user || befriendedBy[friend] === user; tries++) {
          // A young community can have too few members to choose from.
          friend = tries < 20 ? propose(user, made > 0 ? targets[this.edgeCount - 1] : -1) : this.popularUser();
        }
        befriendedBy[friend] = user;
        sources[this.edgeCount] = user;
        targets[this.edgeCount++] = friend;
      }
    }
    return this.network;
  }

  /** An end of a random edge from `firstEdge` on, which is a user drawn in proportion to degree. */
  popularUser(firstEdge = 0): number {
    const end = 2 * firstEdge + Math.floor(this.random() * 2 * (this.edgeCount - firstEdge));
    return end & 1 ? this.network.targets[end >>> 1] : this.network.sources[end >>> 1];
  }

  /** One of those whom a user befriended on arriving. */
  friendOf(user: number): number {
    if (user === 0) return 1;
    return this.network.targets[this.firstEdgeOf(user) + Math.floor(this.random() * Math.min(user, this.edgesPerUser))];
  }

  private firstEdgeOf(user: number): number {
    const early = Math.min(user, this.edgesPerUser);
    return (early * (early - 1)) / 2 + (user - early) * this.edgesPerUser;
  }
}
