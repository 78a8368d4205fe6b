// `khop demo`: a whole campaign through the real API, against a world that a seed decides.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { secretFrom } from '../access/keys.js';
import { GUESS_NOTE } from '../api/guess.js';
import { plural } from '../api/words.js';
import { createClient, type Client } from '../client/index.js';
import { createGraph, createWorld, playGame, Realization } from '../engine/index.js';
import { exportEdges, exportUsers } from '../files/export-network.js';
import type { NetworkData } from '../files/network-data.js';
import { UserTable } from '../files/user-table.js';
import { sampleNetwork } from '../networks/sample.js';
import { makeTemporaryDataDir } from '../config/data-dir.js';
import { createLog } from '../config/logger.js';
import { startService } from '../server/service.js';
import { readSettings } from '../config/settings.js';
import { playLearning } from './demo-learning.js';
import { isLocalGuess, readLocalNetwork } from './local-network.js';
import type { DemoOptions } from './options.js';
import { figure, fixed, note, printJson, say } from './output.js';
import { clientOf } from './remote.js';

const USUAL_BUDGET = 10;

export async function demo(file: string | undefined, options: DemoOptions, command: Command): Promise<void> {
  const playOn = await scriptOf(file, options);
  if (options.url) return playOn(clientOf(command));

  note('Starting a throwaway server and database…');
  const dataDir = makeTemporaryDataDir();
  const settings = readSettings({
    PORT: '0',
    KHOP_DATA_DIR: dataDir,
    KHOP_ADMIN_KEY: secretFrom(),
    KHOP_LOG_LEVEL: 'error',
  });
  const interrupted = new AbortController();
  process.on('SIGINT', () => interrupted.abort());
  try {
    const service = await startService(settings, createLog(settings));
    const khop = createClient({ url: service.url, key: service.adminKey.secret });
    await playOn(khop, interrupted.signal).finally(() => service.close());
  } finally {
    fs.rmSync(dataDir, { recursive: true, force: true });
  }
}

/** Reads the file first, so that a bad one starts no server. */
async function scriptOf(file: string | undefined, options: DemoOptions) {
  if (options.learn && !file) return (khop: Client, signal?: AbortSignal) => playLearning(khop, options, signal);
  const network = file ? await readLocalNetwork(file, options) : sampleNetwork(300, options.seed).data;
  const name = file ? path.basename(file) : 'A generated network';
  return (khop: Client, signal?: AbortSignal) => play(khop, name, network, options, signal);
}

async function play(
  khop: Client,
  name: string,
  network: NetworkData,
  options: DemoOptions,
  signal?: AbortSignal,
): Promise<void> {
  const { revenue: revenuePerHop, budget = USUAL_BUDGET, strategy, seed, learn, json } = options;
  const files = {
    edges: new File([...exportEdges(network)], 'edges.csv'),
    users: new File([...exportUsers(network)], 'users.csv'),
  };
  const { id: networkId, userCount, edgeCount } = await khop.createNetwork({ name, ...files });
  const { id } = await khop.createCampaign({
    networkId,
    name: `demo-${networkId.slice(0, 4)}`,
    budget,
    revenuePerHop,
    strategy,
    seed,
    learn,
  });

  const [graph, users] = [createGraph(network), new UserTable(network.users)];
  const [world, told] = [createWorld(graph, seed), new Realization(graph, revenuePerHop)];
  const tell = json ? () => {} : say;
  const row = (step: string, user: string, expected: string, answer: string, revenue: string) =>
    tell(
      `${step.padStart(3)}  ${user.padEnd(20)}  ${expected.padStart(9)}  ${answer.padEnd(28)}  ${revenue.padStart(9)}`,
    );
  tell(
    `${name}: ${plural(userCount, 'user')}, ${plural(edgeCount, 'edge')}. ${strategy}, R = (${revenuePerHop.join(', ')}), seed ${seed}.\n`,
  );
  row('#', 'invited', 'expected', 'what happened', 'revenue');

  const steps = [];
  while (!signal?.aborted) {
    const [pick] = (await khop.getRecommendations({ id })).items;
    if (!pick) break;
    const { campaign: before } = await khop.invite({ id, users: [pick.user] });
    await sleep(options.pause);
    const user = users.indexOf(pick.user);
    const accepted = world.accepts(user);
    const game = accepted ? playGame(world, told, user) : undefined;
    if (game) told.observe(game);
    const edges = game?.joined.map((joined, at) => ({
      source: users.idOf(game.sources[at]),
      target: users.idOf(game.targets[at]),
      joined,
    }));
    const { campaign } = await khop.recordOutcome({ id, user: pick.user, accepted, edges, complete: accepted });

    const { gain, expectedRevenue } = pick;
    const newcomers = campaign.participantsByHop.reduce(
      (sum, count, hop) => sum + count - before.participantsByHop[hop],
      0,
    );
    const step = steps.push({ user: pick.user, gain, expectedRevenue, accepted, revenue: campaign.revenue });
    row(
      String(step),
      pick.user,
      fixed(expectedRevenue),
      accepted ? `accepted; ${plural(newcomers, 'newcomer')}` : 'rejected',
      figure(campaign.revenue),
    );
  }

  const [{ actual, forecast }, verification] = await Promise.all([
    khop.getCalibration({ id }),
    khop.verifyCampaign({ id }),
  ]);
  if (json) printJson({ steps, revenue: actual, forecast, verification });
  tell(
    `\nRevenue ${figure(actual)} from ${plural(steps.length, 'invitation')}, against a forecast of ${fixed(forecast)}.`,
  );
  if (isLocalGuess(network, revenuePerHop)) tell(`${GUESS_NOTE} The demo's players go by that guess too.`);
  if (learn) tell((await khop.getEstimates({ id })).summary.join('\n'));
  tell(verification.fault?.detail ?? `The log's ${verification.events} events verify.`);
}
