import { createGraph } from '../../src/engine/index.js';

export const below = (random, count) => Math.floor(random() * count);
export const oneOf = (random, values) => values[below(random, values.length)];

export function graphOf({ acceptance, edges }) {
  const column = (index) => edges.map((edge) => edge[index]);
  return createGraph({ acceptance, sources: column(0), targets: column(1), probability: column(2) });
}

export function uniformNetwork(userCount, pairs, acceptance, probability) {
  return { acceptance: Array(userCount).fill(acceptance), edges: pairs.map(([a, b]) => [a, b, probability]) };
}

/** Some have one chance throughout, which makes ties; some have chances of 0 and 1; some have any. */
export function randomNetwork(random, userCount, edgeCount, { tree = false } = {}) {
  const chances = () => oneOf(random, [() => 0.5, () => oneOf(random, [0, 0.25, 0.5, 1, 1]), random, random]);
  const [acceptance, probability] = [chances(), chances()];
  const pairs = new Map();
  for (let tries = 1; tries <= (tree ? userCount - 1 : edgeCount); tries++) {
    const a = tree ? tries : below(random, userCount);
    const b = below(random, tree ? tries : 1 + below(random, userCount));
    if (a !== b) pairs.set(`${Math.min(a, b)} ${Math.max(a, b)}`, [a, b, probability()]);
  }
  return { acceptance: Array.from({ length: userCount }, acceptance), edges: [...pairs.values()] };
}

export function randomRevenue(random, k) {
  return Array.from({ length: k + 1 }, () => below(random, 10)).sort((a, b) => b - a);
}

/** Anything that does not contradict what a `Reference` knows: late, partial, out of order or against the odds. */
export function randomObservation(random, reference) {
  const { users, statuses, outcomes, network } = reference;
  const user = oneOf(random, random() < 0.6 && statuses.size > 0 ? [...statuses.keys()] : users);
  const status = statuses.get(user);
  const draw = random();
  if (draw < 0.15) return { kind: 'invite', user };
  if (draw < 0.2) return { kind: 'expire', user };
  if (draw < 0.25) return { kind: 'exclude', user, excluded: random() < 0.7 };
  if (draw < 0.45 && status === 'accepted') return { kind: 'complete', user };
  if (draw < 0.6 && status !== 'accepted' && status !== 'rejected')
    return { kind: 'answer', user, accepted: random() < 0.75 };
  const share = random() / 4;
  const reported = network.edges.filter(
    (_, edge) => (outcomes.get(edge) ?? 'assumed') === 'assumed' && random() < share,
  );
  return {
    kind: 'edges',
    sources: reported.map(([source]) => source),
    targets: reported.map(([, target]) => target),
    joined: reported.map(() => random() < 0.6),
  };
}
