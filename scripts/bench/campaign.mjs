import { Advisor, createWorld, playGame } from '../../dist/engine/index.js';

export const INVITATIONS = 50;

/**
 * Plays a campaign. `selection` is the time to set up the advisor and make every pick, with all upkeep of bounds;
 * `recording` is the time to write the outcomes into ψ, which any method of selection needs too.
 */
export function timeCampaign(graph, options, seed, invitations = INVITATIONS) {
  const world = createWorld(graph, seed);
  let start = performance.now();
  const advisor = new Advisor(graph, options);
  const times = { selection: performance.now() - start, recording: 0 };
  for (let sent = 0; sent < invitations; sent++) {
    start = performance.now();
    const [pick] = advisor.pick();
    times.selection += performance.now() - start;
    if (!pick) break;
    const { user } = pick;
    const accepted = world.accepts(user);
    const game = accepted ? [playGame(world, advisor.realization, user), { kind: 'complete', user }] : [];
    start = performance.now();
    for (const observation of [{ kind: 'answer', user, accepted }, ...game]) advisor.observe(observation);
    times.recording += performance.now() - start;
  }
  return { ...times, evaluations: advisor.evaluations };
}
