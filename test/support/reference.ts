// The model as its definitions read, slow and without caches: what the engine and the service are checked against.

export class Reference {
  /** 'joined', 'declined' or 'assumed', by edge position. */
  outcomes = new Map();
  statuses = new Map();
  completed = new Set();
  excluded = new Set();

  /** @param network `{acceptance, edges: [[a, b, probability]]}` */
  constructor(network, revenuePerHop) {
    this.network = network;
    this.R = revenuePerHop;
    this.k = revenuePerHop.length - 1;
    this.users = network.acceptance.map((_, user) => user);
    this.links = this.users.map(() => []);
    network.edges.forEach(([a, b], edge) => {
      this.links[a].push([b, edge]);
      this.links[b].push([a, edge]);
    });
  }

  edgeBetween(a, b) {
    return this.links[a].find(([friend]) => friend === b)[1];
  }

  observe(observation) {
    const { kind, user } = observation;
    if (kind === 'invite' && !this.statuses.has(user)) this.statuses.set(user, 'pending');
    if (kind === 'answer') this.statuses.set(user, observation.accepted ? 'accepted' : 'rejected');
    if (kind === 'expire' && this.statuses.get(user) === 'pending') this.statuses.set(user, 'expired');
    if (kind === 'exclude') this.excluded[observation.excluded ? 'add' : 'delete'](user);
    if (kind === 'edges') {
      observation.sources.forEach((source, index) => {
        const outcome = observation.joined[index] ? 'joined' : 'declined';
        this.outcomes.set(this.edgeBetween(source, observation.targets[index]), outcome);
      });
    }
    if (kind === 'complete') {
      this.completed.add(user);
      const hops = this.hops();
      this.distances([user], (edge) => this.q(edge) === 1 && this.outcomes.has(edge)).forEach((depth, asker) => {
        if (depth >= this.k || depth !== hops[asker]) return;
        for (const [, edge] of this.links[asker]) if (!this.outcomes.has(edge)) this.outcomes.set(edge, 'assumed');
      });
    }
  }

  q(edge) {
    return this.outcomes.has(edge) ? Number(this.outcomes.get(edge) === 'joined') : this.network.edges[edge][2];
  }

  /** Infinity past k. */
  distances(starts, isOpen) {
    const distance = this.users.map((user) => (starts.includes(user) ? 0 : Infinity));
    for (let depth = 0; depth < this.k; depth++) {
      for (const user of this.users.filter((other) => distance[other] === depth)) {
        for (const [friend, edge] of this.links[user])
          if (isOpen(edge)) distance[friend] = Math.min(distance[friend], depth + 1);
      }
    }
    return distance;
  }

  hops() {
    const initiators = this.users.filter((user) => this.statuses.get(user) === 'accepted');
    return this.distances(initiators, (edge) => this.outcomes.get(edge) === 'joined');
  }

  revenueAt(hop) {
    return this.R[hop] ?? 0;
  }

  revenue() {
    return this.hops().reduce((sum, hop) => sum + this.revenueAt(hop), 0);
  }

  /** P_i(v), as `[i][v]`. */
  within(initiator) {
    const memo = new Map();
    const chance = (depth, user, leftOut) => {
      if (user === initiator) return 1;
      if (depth === 0) return 0;
      const key = `${depth} ${user} ${leftOut}`;
      if (!memo.has(key)) {
        const others = this.links[user].filter(([friend]) => friend !== leftOut);
        memo.set(
          key,
          1 - others.reduce((miss, [friend, edge]) => miss * (1 - this.q(edge) * chance(depth - 1, friend, user)), 1),
        );
      }
      return memo.get(key);
    };
    return this.R.map((_, depth) => this.users.map((user) => chance(depth, user, -1)));
  }

  inFlight() {
    return [...this.statuses]
      .filter(([user, status]) => status === 'pending' || (status === 'accepted' && !this.completed.has(user)))
      .map(([user]) => user);
  }

  /** P(H(v) > j), as `[j][v]`. */
  unreached(flights = []) {
    const hops = this.hops();
    const unreached = this.R.map((_, depth) => hops.map((hop) => Number(hop > depth)));
    for (const flight of flights) {
      const starts = hops[flight] === 0 ? 1 : this.network.acceptance[flight];
      this.within(flight).forEach((row, depth) =>
        row.forEach((chance, user) => (unreached[depth][user] *= 1 - starts * chance)),
      );
    }
    return unreached;
  }

  worth(unreached, depth, user) {
    let sum = 0;
    for (let hop = depth; hop <= this.k; hop++) sum += (this.R[hop] - this.revenueAt(hop + 1)) * unreached[hop][user];
    return sum;
  }

  algorithm2(initiator, unreached = this.unreached()) {
    const layer = this.distances([initiator], () => true);
    const chance = { [initiator]: this.network.acceptance[initiator] };
    let gain = chance[initiator] * this.worth(unreached, 0, initiator);
    for (let depth = 1; depth <= this.k; depth++) {
      for (const user of this.users.filter((other) => layer[other] === depth)) {
        const above = this.links[user].filter(([friend]) => layer[friend] === depth - 1);
        chance[user] = 1 - above.reduce((miss, [friend, edge]) => miss * (1 - this.q(edge) * chance[friend]), 1);
        gain += chance[user] * this.worth(unreached, depth, user);
      }
    }
    return gain;
  }

  refined(initiator, unreached = this.unreached()) {
    let gain = 0;
    this.within(initiator).forEach((row, depth) =>
      row.forEach(
        (chance, user) => (gain += (this.R[depth] - this.revenueAt(depth + 1)) * chance * unreached[depth][user]),
      ),
    );
    return this.network.acceptance[initiator] * gain;
  }

  /** The true gain, over every outcome of the unknown edges. */
  enumerated(initiator) {
    const unknown = this.network.edges.map((_, edge) => edge).filter((edge) => !this.outcomes.has(edge));
    const unreached = this.unreached();
    let gain = 0;
    for (let bits = 0; bits < 2 ** unknown.length; bits++) {
      const joins = (edge) => (this.outcomes.has(edge) ? this.q(edge) === 1 : (bits >> unknown.indexOf(edge)) & 1);
      const chance = unknown.reduce((product, edge) => product * (joins(edge) ? this.q(edge) : 1 - this.q(edge)), 1);
      if (chance > 0)
        this.distances([initiator], joins).forEach(
          (depth, user) => (gain += chance * this.worth(unreached, depth, user)),
        );
    }
    return this.network.acceptance[initiator] * gain;
  }

  /** Every uninvited user's gain, highest first. */
  gains(estimator, unreached = this.unreached()) {
    return this.users
      .filter((user) => !this.statuses.has(user))
      .map((user) => ({ user, gain: this[estimator](user, unreached) }))
      .sort((a, b) =>
        Math.abs(a.gain - b.gain) > 1e-11 * Math.max(a.gain, b.gain) ? b.gain - a.gain : a.user - b.user,
      );
  }

  recommend(estimator, limit) {
    const items = [];
    while (items.length < limit) {
      const above = items.map(({ user }) => user);
      const unreached = this.unreached([...this.inFlight(), ...above]);
      const best = this.gains(estimator, unreached).find(
        ({ user }) => !this.excluded.has(user) && !above.includes(user),
      );
      if (!(best?.gain > 0)) break;
      items.push({ ...best, expectedRevenue: this.refined(best.user, unreached) });
    }
    return items;
  }
}

/** For `toEqual`: the same items, with their numbers to nine decimals. */
export function nearly(expect, items) {
  return items.map((item) =>
    Object.fromEntries(
      Object.entries(item).map(([key, value]) => [key, typeof value === 'number' ? expect.closeTo(value, 8) : value]),
    ),
  );
}
