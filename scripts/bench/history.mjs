import { createGraph, createWorld, playGame, Realization } from '../../dist/engine/index.js';
import { UserTable } from '../../dist/files/user-table.js';
import { sampleNetwork } from '../../dist/networks/sample.js';
import { heading, median, short, table, timed } from '../lib/report.mjs';
import { isTrial, withServer } from './server.mjs';

const revenuePerHop = [8, 6, 4];

/** Times a campaign at event 50 and one at event 5,000, in turns, so that both meet the same warm server. */
export function benchHistory(size) {
  const [USERS, lateVersion, rounds] = isTrial(size) ? [size, 60, 1] : [100_000, 5000, 10];
  return withServer(async ({ khop, call }) => {
    const { id: networkId } = await khop.createSampleNetwork({ userCount: USERS });
    const { data } = sampleNetwork(USERS, 1);
    const [graph, users] = [createGraph(data), new UserTable(data.users)];

    async function campaignAt(version) {
      const { id } = await khop.createCampaign({ networkId, name: 'long', budget: USERS, revenuePerHop });
      const [world, told, path] = [createWorld(graph, 1), new Realization(graph, revenuePerHop), `/v1/campaigns/${id}`];
      async function step() {
        let items;
        const recommendation = await timed(async () => ({ items } = await call(`${path}/recommendations`)));
        const [{ user }] = items;
        const invitation = await timed(() => call(`${path}/invitations`, { users: [user] }));
        const accepted = world.accepts(users.indexOf(user));
        const game = playGame(world, told, users.indexOf(user));
        // One edge, so that the outcomes are of one size; early games are far larger than late ones.
        const edges = game.joined
          .slice(0, Number(accepted))
          .map((joined) => ({ source: users.idOf(game.sources[0]), target: users.idOf(game.targets[0]), joined }));
        const outcome = await timed(() => call(`${path}/outcomes`, { user, accepted, edges }));
        if (accepted) {
          told.observe(game);
          const rest = game.joined.map((joined, at) => ({
            source: users.idOf(game.sources[at]),
            target: users.idOf(game.targets[at]),
            joined,
          }));
          await call(`${path}/outcomes`, { user, edges: rest, complete: true });
        }
        return { recommendation, invitation, outcome };
      }
      while ((await call(path)).version < version) await step();
      return { id, step };
    }

    const late = await campaignAt(lateVersion);
    const times = [[], []];
    for (let round = 0; round < rounds; round++) {
      const early = await campaignAt(40);
      for (let step = 0; step < 8; step++)
        for (const [column, campaign] of [early, late].entries()) times[column].push(await campaign.step());
    }
    heading(`A long campaign, on ${USERS.toLocaleString('en-US')} users`);
    const row = table('Median (ms)', 'Around event 50', `Around event ${lateVersion.toLocaleString('en-US')}`, 'Ratio');
    for (const name of ['invitation', 'outcome', 'recommendation']) {
      const [before, after] = times.map((steps) => median(steps.map((step) => step[name])));
      row(name, short(before), short(after), short(after / before));
    }
    const { event } = await khop.invite({ id: late.id, count: 1 });
    const correction = await timed(() => khop.correct({ id: late.id, version: event.version, reason: 'benchmark' }));
    const verification = await timed(() => khop.verifyCampaign({ id: late.id }));
    console.log(
      `\nThere a correction, which replays the log, takes ${short(correction)} ms, and verification ${short(verification)} ms.`,
    );
  });
}
