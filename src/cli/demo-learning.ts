// `khop demo --learn`: two campaigns on a network without probabilities, of which one learns.
import { setTimeout as sleep } from 'node:timers/promises';
import { SAMPLE_LAW, sampleTown } from '../api/sample-town.js';
import { plural } from '../api/words.js';
import type { Client } from '../client/index.js';
import type { DemoOptions } from './options.js';
import { figure, fixed, printJson, say } from './output.js';

const WAVE = 10;
const USUAL_BUDGET = 100;

export async function playLearning(khop: Client, options: DemoOptions, signal?: AbortSignal): Promise<void> {
  const { revenue: revenuePerHop, budget = USUAL_BUDGET, strategy, seed, json, pause } = options;
  const town = sampleTown(seed);
  const { id: networkId, userCount, edgeCount } = await khop.createNetwork(town.network);
  const start = async (learn: boolean) => {
    const name = `demo-${networkId.slice(0, 4)}-${learn ? 'learning' : 'guessing'}`;
    return (await khop.createCampaign({ networkId, name, budget, revenuePerHop, strategy, seed, learn })).id;
  };
  const ids = { guessing: await start(false), learning: await start(true) };

  async function playWave(id: string) {
    const { items } = await khop.getRecommendations({ id, limit: WAVE });
    if (items.length === 0) return undefined;
    let { campaign } = await khop.invite({ id, users: items.map(({ user }) => user) });
    const before = campaign.revenue;
    await sleep(pause);
    for (const { user } of items)
      ({ campaign } = await khop.recordOutcome({ id, ...town.outcomeOf(user, revenuePerHop.length - 1) }));
    const expected = items.reduce((sum, item) => sum + item.expectedRevenue, 0);
    const { invitationsSent: sent, revenue } = campaign;
    return { sent, expected, guessed: items[0].guessed, earned: revenue - before, revenue };
  }

  const tell = json ? () => {} : say;
  const row = (...cells: string[]) => tell(cells.map((cell, at) => cell.padStart([7, 22, 8, 22, 8][at])).join(''));
  tell(`A made-up town of ${plural(userCount, 'user')} and ${plural(edgeCount, 'edge')}, without probabilities.`);
  tell(`What khop is not told: ${SAMPLE_LAW}\n`);
  row('invited', 'not learning: expected', 'earned', 'learning: expected', 'earned');
  const waves = [];
  while (!signal?.aborted) {
    const [guessing, learning] = [await playWave(ids.guessing), await playWave(ids.learning)];
    if (!guessing || !learning) break;
    waves.push({ guessing, learning });
    const cells = [guessing, learning].flatMap(({ expected, guessed, earned }) => [
      `${guessed ? 'a guess: ' : ''}${fixed(expected, 0)}`,
      figure(earned),
    ]);
    row(String(learning.sent), ...cells);
  }

  const [estimates, verification] = [
    await khop.getEstimates({ id: ids.learning }),
    await khop.verifyCampaign({ id: ids.learning }),
  ];
  const [revenue, withoutLearning] = [waves.at(-1)?.learning.revenue ?? 0, waves.at(-1)?.guessing.revenue ?? 0];
  if (json) printJson({ waves, revenue, withoutLearning, estimates, verification });
  tell(`\nRevenue ${figure(revenue)} with learning, and ${figure(withoutLearning)} without. What it has learned:\n`);
  tell(estimates.summary.join('\n'));
  tell(`\n${verification.fault?.detail ?? `The log's ${verification.events} events verify.`}`);
}
