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

  inFlight() {
    return [...this.statuses]
      .filter(([user, status]) => status === 'pending' || (status === 'accepted' && !this.completed.has(user)))
      .map(([user]) => user);
  }

  /** A_0, with `above` counted as pending. */
  starts(above = []) {
    return this.users.map((user) => {
      const status = above.includes(user) ? 'pending' : this.statuses.get(user);
      return status === 'accepted' ? 1 : status === 'pending' ? this.network.acceptance[user] : 0;
    });
  }

  /** The chance that a user is within `depth` hops of a start, leaving out what came from one friend. */
  spread(starts, carries) {
    const memo = new Map();
    const chance = (depth, user, leftOut = -1) => {
      if (depth === 0) return starts[user];
      const key = `${depth} ${user} ${leftOut}`;
      if (!memo.has(key)) {
        let miss = 1 - starts[user];
        for (const [friend, edge] of this.links[user])
          if (friend !== leftOut) miss *= 1 - carries(depth, friend, user, edge) * chance(depth - 1, friend, user);
        memo.set(key, 1 - miss);
      }
      return memo.get(key);
    };
    return chance;
  }

  /** 1 − A_j(v) and q'_j, as the plain gain sees them. */
  plain() {
    const hops = this.hops();
    return {
      unreached: (hop, user) => Number(hops[user] > hop),
      carries: (_hop, _asker, _friend, edge) => this.q(edge),
    };
  }

  /** The same, given what is in flight and the users `above`. */
  anyway(above = []) {
    const A = this.spread(this.starts(above), this.plain().carries);
    return {
      unreached: (hop, user) => 1 - A(hop, user),
      carries: (hop, asker, friend, edge) => {
        const [q, a] = [this.q(edge), A(hop - 1, asker, friend)];
        return a === 1 ? 0 : (q * (1 - a)) / (1 - q * a);
      },
    };
  }

  /** Σ_j (R[j] − R[j+1])·Σ_v (1 − A_j(v))·chance(j, v). */
  value({ unreached }, chance) {
    let sum = 0;
    for (let hop = 0; hop <= this.k; hop++)
      for (const user of this.users)
        sum += (this.R[hop] - this.revenueAt(hop + 1)) * unreached(hop, user) * chance(hop, user);
    return sum;
  }

  algorithm2(initiator, given = this.plain()) {
    const layer = this.distances([initiator], () => true);
    const memo = new Map();
    const chance = (hop, user) => {
      if (user === initiator) return this.network.acceptance[initiator];
      if (layer[user] > hop) return 0;
      if (!memo.has(`${hop} ${user}`)) {
        let miss = 1;
        for (const [friend, edge] of this.links[user])
          if (layer[friend] === layer[user] - 1)
            miss *= 1 - given.carries(hop, friend, user, edge) * chance(hop - 1, friend);
        memo.set(`${hop} ${user}`, 1 - miss);
      }
      return memo.get(`${hop} ${user}`);
    };
    return this.value(given, chance);
  }

  refined(initiator, given = this.plain()) {
    const starts = this.users.map((user) => Number(user === initiator));
    return this.network.acceptance[initiator] * this.value(given, this.spread(starts, given.carries));
  }

  /** Calls `visit` with every outcome of the unknown edges and of the answers of `undecided`, and its chance. */
  eachWorld(undecided, visit) {
    const unknown = this.network.edges.map((_, edge) => edge).filter((edge) => !this.outcomes.has(edge));
    const chances = [...unknown.map((edge) => this.q(edge)), ...undecided.map((user) => this.network.acceptance[user])];
    for (let bits = 0; bits < 2 ** chances.length; bits++) {
      const isSet = (index) => (bits >> index) & 1;
      const chance = chances.reduce((product, p, index) => product * (isSet(index) ? p : 1 - p), 1);
      const joins = (edge) => (this.outcomes.has(edge) ? this.q(edge) === 1 : isSet(unknown.indexOf(edge)));
      if (chance > 0)
        visit(
          chance,
          joins,
          undecided.filter((_, index) => isSet(unknown.length + index)),
        );
    }
  }

  /** The true plain gain. */
  enumerated(initiator) {
    const hops = this.hops();
    let gain = 0;
    this.eachWorld([], (chance, joins) =>
      this.distances([initiator], joins).forEach(
        (depth, user) => (gain += chance * Math.max(0, this.revenueAt(depth) - this.revenueAt(hops[user]))),
      ),
    );
    return this.network.acceptance[initiator] * gain;
  }

  /** What inviting a user truly adds once everything has played out: each world with their game, less without it. */
  enumeratedInFlight(initiator, above = []) {
    const having = (status) => this.users.filter((user) => this.statuses.get(user) === status);
    const figures = { expectedRevenue: 0, expectedByHop: this.R.map(() => 0) };
    this.eachWorld([...having('pending'), ...above], (chance, joins, accepted) => {
      const others = [...having('accepted'), ...accepted];
      const without = this.distances(others, joins);
      this.distances([initiator, ...others], joins).forEach((hop, user) => {
        if (hop === without[user]) return;
        const weight = chance * this.network.acceptance[initiator];
        figures.expectedRevenue += weight * (this.R[hop] - this.revenueAt(without[user]));
        figures.expectedByHop[hop] += weight;
      });
    });
    return figures;
  }

  /** Every uninvited user's gain, highest first. */
  gains(estimator, given = this.plain()) {
    return this.users
      .filter((user) => !this.statuses.has(user))
      .map((user) => ({ user, gain: this[estimator](user, given) }))
      .sort((a, b) =>
        Math.abs(a.gain - b.gain) > 1e-11 * Math.max(a.gain, b.gain) ? b.gain - a.gain : a.user - b.user,
      );
  }

  recommend(estimator, limit) {
    const items = [];
    while (items.length < limit) {
      const above = items.map(({ user }) => user);
      const given = this.anyway(above);
      const best = this.gains(estimator, given).find(({ user }) => !this.excluded.has(user) && !above.includes(user));
      if (!(best?.gain > 0)) break;
      items.push({ ...best, expectedRevenue: this.refined(best.user, given) });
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
