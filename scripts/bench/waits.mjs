// What an operator waits for through the real server, on a large network with a probability for each edge.
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGraph, createRandom, createWorld, degreeOf, playGame, Realization } from '../../dist/engine/index.js';
import { fileOf, writeCsv } from '../lib/networks.mjs';
import { heading, median, peakMegabytes, quantile, short, table, timed } from '../lib/report.mjs';
import { withProbe } from './probe.mjs';
import { releasedFile } from './released.mjs';
import { socialNetwork, withServer, withServerOn } from './server.mjs';
import { timeSweep } from './sweep.mjs';

const revenuePerHop = [8, 6, 4];
const GAME_EDGES = 48_000;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export async function benchWaits(users, released) {
  const network = socialNetwork(users);
  const graph = createGraph(network);
  const pending = Math.min(500, users / 50);

  // Both servers are up at once and take turns, so that they meet the same machine.
  await withNetwork(network, undefined, (ours) =>
    (released ? withNetwork : (_network, _main, use) => use())(
      network,
      releasedFile(released, 'cli/main.js'),
      async (theirs) => {
        const servers = theirs ? [ours, theirs] : [ours];
        heading(`Through the server, on ${users.toLocaleString('en-US')} users`);
        const row = table('Wait (ms)', 'This khop', ...(theirs ? ['Released', 'Times as fast'] : []));
        const compare = (name, [now, then]) =>
          row(name, short(now), ...(theirs ? [short(then), short(then / now)] : []));
        await timeGames(servers, graph, compare);
        await timeWave(servers, graph, pending, compare);
        console.log(`\nThe server's peak memory is ${short(peakMegabytes(ours.server.pid))} MB.`);
        await timeAdditions(ours, graph, pending);
      },
    ),
  );
}

function withNetwork({ sources, targets, probability, acceptance }, main, use) {
  return withServer(async (bench) => {
    const file = (name, ...rest) => fileOf(writeCsv(path.join(bench.folder, name), ...rest));
    const edgeRow = (edge) => `${sources[edge]},${targets[edge]},${probability[edge]}`;
    const { id: networkId } = await bench.khop.createNetwork({
      edges: await file('edges.csv', 'source,target,probability', sources.length, edgeRow),
      users: await file('users.csv', 'id,acceptance', acceptance.length, (user) => `${user},${acceptance[user]}`),
    });
    await bench.server.stop();
    // Another process, so that its peak memory is not the import's.
    return withServerOn(bench, (fresh) => {
      const start = async () =>
        `/v1/campaigns/${(await fresh.khop.createCampaign({ networkId, name: 'large', budget: 5000, revenuePerHop })).id}`;
      return use({ ...fresh, start });
    });
  }, main);
}

const edgesOf = ({ sources, targets, joined }) =>
  joined.map((joined, at) => ({ source: String(sources[at]), target: String(targets[at]), joined }));

async function inTurns(servers, measure) {
  const results = [];
  for (const [index, server] of servers.entries()) results.push(await measure(server, index));
  return results;
}

/** Games of hubs in which half of those asked join, cut to one size. */
async function timeGames(servers, graph, compare) {
  const random = createRandom(2);
  const told = new Realization(graph, revenuePerHop);
  const hubs = Array.from({ length: 200 }, (_, user) => user).sort((a, b) => degreeOf(graph, b) - degreeOf(graph, a));
  const games = hubs.slice(0, 7).map((user) => {
    const edges = edgesOf(playGame({ joins: () => random() < 0.5 }, told, user)).slice(0, GAME_EDGES);
    const column = (name) => edges.map((edge) => Number(edge[name]));
    told.observe({ kind: 'edges', sources: column('source'), targets: column('target'), joined: column('joined') });
    return { user: String(user), accepted: true, edges };
  });
  /** Sends the games to a new campaign on each server, and returns what `measure` gives for each. */
  async function sendGames(measure) {
    const paths = await inTurns(servers, async ({ start, call }) => {
      const path = await start();
      await call(`${path}/invitations`, { users: games.map(({ user }) => user) });
      return path;
    });
    const times = servers.map(() => []);
    for (const game of games)
      await inTurns(servers, async ({ call }, index) =>
        times[index].push(await measure(() => call(`${paths[index]}/outcomes`, game), index)),
      );
    return times.map((each) => each.flat());
  }
  const size = median(games.map(({ edges }) => edges.length)).toLocaleString('en-US');
  compare(`Acknowledging a game of ${size} edges, median`, (await sendGames(timed)).map(median));

  const withProbes = (index, probes, use) =>
    index === servers.length
      ? use(probes)
      : withProbe(servers[index], (during) => withProbes(index + 1, [...probes, during], use));
  const [others, quiet] = await withProbes(0, [], async (probes) => [
    await sendGames((send, index) => probes[index](send)),
    await inTurns(servers, (_, index) => probes[index](() => sleep(Math.min(3000, graph.userCount / 10)))),
  ]);
  compare(
    "Another campaign's outcome meanwhile, p99",
    others.map((times) => quantile(times, 0.99)),
  );
  compare(
    'The same when all is quiet',
    quiet.map((times) => quantile(times, 0.99)),
  );
}

async function timeWave(servers, graph, pending, compare) {
  const paths = await inTurns(servers, ({ start }) => start());
  const top = ({ call }, index) => call(`${paths[index]}/recommendations?limit=10`);
  compare('The first top ten', await inTurns(servers, (server, index) => timed(() => top(server, index))));
  let users;
  const send = async ({ call }, index) => {
    const { event } = await call(`${paths[index]}/invitations`, { count: pending });
    if (index === 0) users = event.data.users;
  };
  compare(`Sending a wave of ${pending}`, await inTurns(servers, (server, index) => timed(() => send(server, index))));
  await inTurns(servers, top);

  const [world, told] = [createWorld(graph, 0), new Realization(graph, revenuePerHop)];
  const waits = servers.map(() => []);
  for (const [turn, user] of users.filter((_, at) => at % Math.ceil(pending / 9) === 0).entries()) {
    // In turn an acceptance, a rejection and a whole game.
    const outcome = { user, accepted: turn % 3 !== 1 };
    if (turn % 3 === 2) {
      const game = playGame(world, told, Number(user));
      told.observe(game);
      Object.assign(outcome, { edges: edgesOf(game), complete: true });
    }
    await inTurns(servers, async (server, index) => {
      const answer = () => server.call(`${paths[index]}/outcomes`, outcome).then(() => top(server, index));
      waits[index].push(await timed(answer));
    });
  }
  compare(`With ${pending} pending, from sending an answer to the next top ten, mean`, waits.map(mean));
}

/** A join of a friend against a join of someone new, in one campaign with a wave in flight. */
async function timeAdditions({ start, call, server }, graph, pending) {
  const path = await start();
  const [host] = (await call(`${path}/invitations`, { count: pending / 10 })).event.data.users;
  await call(`${path}/outcomes`, { user: host, accepted: true });
  const times = { 'A friend': [], 'A new player': [] };
  for (let round = 0; round < 9; round++)
    for (const [kind, steps] of Object.entries(times)) {
      const target = kind === 'A friend' ? graph.friends[graph.offsets[Number(host)] + round] : `new ${round}`;
      const outcome = { edges: [{ source: host, target, joined: true }], unknown: 'add' };
      steps.push([
        await timed(() => call(`${path}/outcomes`, outcome)),
        await timed(() => call(`${path}/recommendations`)),
      ]);
    }
  const sweep = await timeSweep(graph, revenuePerHop);
  heading(`A join, with ${pending / 10} invitations in flight`);
  const row = table('Who joins', 'Until acknowledged (ms)', 'Then the next recommendation (ms)', 'The same in sweeps');
  for (const [kind, steps] of Object.entries(times)) {
    const [acknowledged, next] = [0, 1].map((column) => median(steps.map((step) => step[column])));
    row(kind, short(acknowledged), short(next), short(next / sweep));
  }
  console.log(`\nThe server's peak memory is then ${short(peakMegabytes(server.pid))} MB.`);
}
