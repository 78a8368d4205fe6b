import { findEdge, type Observation } from '../../engine/index.js';
import type { LoadedNetwork } from '../../networks/loaded.js';
import { CampaignState } from './state.js';

type Report = Observation & { kind: 'edges' };

/**
 * The same campaign on another network, with ψ carried over by user id. The invited, the excluded and every joined
 * edge stay, as additions if the network lacks them, so no hop changes. Other edges that it lacks are forgotten, and
 * its new edges are unknown, even at a game that is complete. `state` is left as it is.
 */
export function movedTo(state: CampaignState, network: LoadedNetwork): CampaignState {
  const next = new CampaignState(state.id, network, state.terms, state.createdAt, state.retracted);
  const { settings, last, head, commandedVersion } = state;
  Object.assign(next, { settings, last, head, commandedVersion });
  for (const [first, versions] of state.imports) next.imports.set(first, [...versions]);

  const { users, realization } = state;
  const keep = (user: number) => next.include(users.idOf(user), users.labelOf(user));
  const find = (user: number) => network.users.indexOf(users.idOf(user));

  // First of all, so that the additions stay in the order that they had.
  const staying = new Set<number>();
  for (const observation of state.observations) {
    if (observation.kind === 'edges') {
      const { sources, targets, joined } = observation;
      for (let at = 0; at < sources.length; at++) if (joined[at]) staying.add(sources[at]).add(targets[at]);
    } else if ('user' in observation && (observation.kind !== 'exclude' || realization.isExcluded(observation.user)))
      staying.add(observation.user);
  }
  for (const user of Int32Array.from(staying).sort()) keep(user);

  /** The ends in the next network of those edges that joined or that it has. */
  function carry({ sources, targets, joined }: Omit<Report, 'kind'>) {
    const carried: Record<keyof Omit<Report, 'kind'>, number[]> = { sources: [], targets: [], joined: [] };
    for (let at = 0; at < sources.length; at++) {
      const translate = joined[at] ? keep : find;
      const [a, b] = [translate(sources[at]), translate(targets[at])];
      if (!joined[at] && findEdge(network.graph, a, b) < 0) continue;
      carried.sources.push(a);
      carried.targets.push(b);
      carried.joined.push(Number(joined[at]));
    }
    const ends = { sources: Int32Array.from(carried.sources), targets: Int32Array.from(carried.targets) };
    return { ...ends, joined: Uint8Array.from(carried.joined) };
  }

  function translate(observation: Observation): Observation | undefined {
    if (observation.kind === 'edges') return { kind: 'edges', ...carry(observation) };
    if (observation.kind === 'assume') return undefined;
    // Completing the game again would assume the edges that are new.
    if (observation.kind === 'complete') return { kind: 'close', user: keep(observation.user) };
    if (observation.kind === 'exclude' && !realization.isExcluded(observation.user)) return undefined;
    return { ...observation, user: keep(observation.user) };
  }

  /** How many observations are carried over of the first 0, 1, 2 and so on. */
  const carriedOf = [0];
  for (const [index, observation] of state.observations.entries()) {
    const translated = translate(observation);
    if (translated) next.observe(translated, undefined, state.observedIn[index]);
    carriedOf.push(next.observations.length);
  }
  const assumed = [...realization.knownEdges()]
    .filter((edge) => realization.outcomeOf(edge) === 'assumed')
    .map((edge) => realization.endsOf(edge));
  const { sources, targets } = carry({
    sources: assumed.map(([a]) => a),
    targets: assumed.map(([, b]) => b),
    joined: [],
  });
  next.observe({ kind: 'assume', sources, targets });

  for (const [user, record] of state.invitations) next.invitations.set(keep(user), { ...record });
  for (const entry of state.estimatesHistory)
    next.estimatesHistory.push({ ...entry, observed: carriedOf[entry.observed] });
  next.graph.useEstimates(state.estimatesHistory.at(-1)?.estimates ?? null);
  return next;
}
