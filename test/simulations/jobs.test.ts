import { beforeAll, describe, expect, test } from '@jest/globals';
import { createGraph } from '../../src/engine/index.js';
import { sampleNetwork } from '../../src/networks/sample.js';
import { simulate } from '../../src/simulations/local.js';
import { summarise } from '../../src/simulations/summary.js';
import { edges, ok, refused, until, useService } from '../support/service.js';

const service = useService({ KHOP_SIMULATION_THREADS: '2' });
const { api } = service;
let network;
beforeAll(async () => (network = await ok(api.post('/v1/networks/sample', { userCount: 200, seed: 3 }), 201)));

const read = ({ id }) => ok(api.get(`/v1/simulations/${id}`));
const queue = (body) => ok(api.post('/v1/simulations', body), 202);
const when = (simulation, test) => until(() => read(simulation).then((now) => test(now) && now));

test('revenues keep all their digits', async () => {
  const exact = { revenuePerHop: [0.1 + 0.2, 0.1], startingRevenue: 0.1 + 0.2 };
  const campaign = await api.campaign(await api.network('a-b'), { revenuePerHop: exact.revenuePerHop });
  await ok(campaign.outcome({ user: 'a', accepted: true }), 201);
  const queued = await queue({ campaignId: campaign.id, runs: 2 });
  expect([queued, await when(queued, ({ results }) => results)]).toMatchObject([exact, exact]);
});

test('a queued simulation gives the figures of a local one, on any number of threads', async () => {
  const scenario = { revenuePerHop: [8, 6, 4], budget: 6, wave: 2, seed: 5 };
  const options = { runs: 21, strategies: ['algorithm2', 'monte-carlo', 'random'] };
  const queued = await queue({ networkId: network.id, ...scenario, ...options });
  expect(queued).toMatchObject({ status: 'queued', progress: 0, results: null });
  const { results, progress } = await when(queued, ({ status }) => status === 'done');
  const graph = createGraph(sampleNetwork(200, 3).data);
  for (const threads of [1, 3])
    expect(await simulate({ graph, ...scenario }, { ...options, threads })).toEqual(results);
  expect([progress, results[0].curve.map(({ budget }) => budget)]).toEqual([1, [1, 2, 3, 4, 5, 6]]);
  expect(results[0].curve[5].mean).toBeGreaterThan(results[2].curve[5].mean);
  expect(await service.sql('SELECT FROM simulation_parts')).toEqual([]);
});

test("a forecast plays on from a campaign's ψ, with what is in flight", async () => {
  const campaign = await api.campaign(await api.network('a-b c-d e-f'), { revenuePerHop: [8, 6], budget: 3 });
  await ok(campaign.outcome({ user: 'a', accepted: true, edges: edges('a+b') }), 201);
  await ok(campaign.invite(['c']), 201);
  await ok(campaign.exclude(['e', 'f', 'd']), 201);
  const done = await when(await queue({ campaignId: campaign.id, runs: 3000 }), ({ results }) => results);
  expect(done).toMatchObject({ startingRevenue: 14, budget: 1, campaignVersion: 4, strategies: ['algorithm2'] });
  // c's pending invitation is worth 0.5 × (8 + 0.5 × 6), and promoting b, the only one left to invite, 0.5 × 2.
  const [{ mean, ci95, low, high }] = done.results[0].curve;
  expect(Math.abs(mean - (14 + 5.5 + 1))).toBeLessThan(2 * ci95);
  expect([ci95 < 0.25, low, high]).toEqual([true, 14, 30]);
  const { start } = done.results[0];
  expect(Math.abs(start.mean - (14 + 5.5))).toBeLessThan(2 * start.ci95);
  expect(start).toMatchObject({ budget: 0, low: 14, high: 28 });

  await ok(campaign.patch({ budget: 2 }));
  const spent = await when(await queue({ campaignId: campaign.id, runs: 3000 }), ({ results }) => results);
  expect(spent).toMatchObject({ budget: 0, results: [{ start, curve: [] }] });
});

describe('a long simulation', () => {
  const long = () =>
    queue({ networkId: network.id, revenuePerHop: [8, 6, 4], budget: 20, runs: 200_000, strategies: ['monte-carlo'] });

  test('shows progress, goes on after a restart, and frees its workers when cancelled', async () => {
    const simulation = await long();
    await when(simulation, ({ status, progress }) => status === 'running' && progress > 0);
    await service.restart();
    await until(async () => (await service.sql('SELECT FROM simulation_parts WHERE seen_at IS NOT NULL')).length === 2);
    expect(await ok(api.delete(`/v1/simulations/${simulation.id}`))).toMatchObject({
      status: 'cancelled',
      results: null,
    });
    await when(
      await queue({ networkId: network.id, revenuePerHop: [1], budget: 1, runs: 1 }),
      ({ status }) => status === 'done',
    );
    expect((await read(simulation)).status).toBe('cancelled');
  });

  test('fails when one part keeps losing its workers', async () => {
    const simulation = await long();
    await service.sql('UPDATE simulation_parts SET attempts = 9');
    await service.restart();
    expect((await when(simulation, ({ status }) => status === 'failed')).error).toMatch(/workers stopped/);
  });
});

test.each([
  [{ budget: 5 }, 422, 'invalid_request'],
  [{ revenuePerHop: [1], budget: 0 }, 422, 'invalid_request'],
  [{ revenuePerHop: [1], budget: 10_001 }, 413, 'too_large'],
  [{ revenuePerHop: [1], budget: 1000, runs: 1000 }, 413, 'too_large'],
  [{ campaignId: 'x' }, 422, 'invalid_request'],
  [{ networkId: undefined, campaignId: 'x' }, 404, 'not_found'],
])('%j is refused', (body, status, code) =>
  refused(api.post('/v1/simulations', { networkId: network.id, ...body }), status, code),
);

test.each([
  [3, 4.303],
  [6, 2.571],
  [31, 2.042],
])("the interval of %i runs uses Student's t", (runs, t) => {
  const revenues = Float64Array.from({ length: 2 * runs }, (_, index) => (index % 2) * (index >> 1));
  const [{ curve }] = summarise([{ strategy: 'random', firstRun: 0, runs, revenues }], 1);
  const sd = Math.sqrt((runs * (runs + 1)) / 12);
  expect(curve[0]).toMatchObject({
    mean: (runs - 1) / 2,
    sd: expect.closeTo(sd, 9),
    ci95: expect.closeTo((t * sd) / Math.sqrt(runs), 2),
  });
});
