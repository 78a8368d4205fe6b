import { beforeAll, expect, test } from '@jest/globals';
import { runKhop } from '../../scripts/lib/khop.mjs';
import { ADMIN_KEY, useService } from '../support/service.js';

const service = useService();
// A refit in the middle of a wave would change what the demo learns.
beforeAll(() => void (service.service.core.refits.quietMs = 600_000));

async function khop(...args) {
  const { code, stdout, stderr } = await runKhop(args, { KHOP_URL: service.url, KHOP_KEY: ADMIN_KEY });
  expect({ code, stderr }).toMatchObject({ code: 0 });
  return stdout;
}

test('the demo learns, and another campaign learns from it', async () => {
  const demo = JSON.parse(await khop('demo', '--learn', '--budget', '40', '--url', service.url, '--json'));
  expect(demo.waves.map(({ guessing, learning }) => [guessing.guessed, learning.guessed]).slice(0, 2)).toEqual([
    [true, true],
    [true, false],
  ]);
  const { guessing, learning } = demo.waves.at(-1);
  expect(learning.expected).toBeLessThan(guessing.expected / 3);

  const [{ campaignId }] = demo.estimates.basis;
  const terms = ['--network', 'Sample town', '--budget', '5', '--revenue', '8,6'];
  expect(await khop('campaigns', 'create', 'next', ...terms, '--learn-from', campaignId)).toMatch(
    /Learns +from its own/,
  );
  expect(await khop('estimates', 'next')).toMatch(/going by 40 answers[^]*Friends with the same “platform”/);
  expect(await khop('compare', campaignId, '--runs', '2')).toMatch(/max-degree[^]*random[^]*not really tried/);
  await khop('campaigns', 'update', 'next', '--no-learn');
  expect(await khop('next', 'next')).toContain('The forecast is a guess');
});
