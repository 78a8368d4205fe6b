import { beforeEach, describe, expect, test } from '@jest/globals';
import { sampleTown } from '../../src/api/sample-town.js';
import { planOf } from '../../src/estimates/due.js';
import { edges, ok, range, refused, TestService, until, useService } from '../support/service.js';

const service = useService();
const { api } = service;
const TOWN = sampleTown(1);
const player = (number) => `player-${number}`;
const isPartner = (user) => TOWN.network.users.find(({ id }) => id === user).attributes.partner;

// Where a refit comes is then up to the tests, however slow the machine.
const refitUnaskedAfter = (ms) => void (service.service.core.refits.quietMs = ms);
beforeEach(() => refitUnaskedAfter(600_000));

let stored;
const town = () => (stored ??= ok(api.post('/v1/networks', TOWN.network), 201));
const start = async (terms = {}) => api.campaign(await town(), { budget: 500, learn: true, ...terms });
const refitsOf = async (campaign) =>
  (await campaign.items('/events')).filter(({ type }) => type === 'estimates_updated');

async function playWaves(campaign, waves) {
  for (let wave = 0; wave < waves; wave++) {
    const { event } = await ok(campaign.invite({ count: 10 }), 201);
    for (const user of event.data.users) await ok(campaign.outcome(TOWN.outcomeOf(user, 2)), 201);
  }
}

/** Past results: the answers of the first players, as a file. */
function importAnswers(campaign, count) {
  const rows = range(1, count).map((number) => `${player(number)},${TOWN.outcomeOf(player(number), 0).accepted}`);
  return api
    .upload(`${campaign.path}/outcomes/import`, { outcomes: ['user,accepted', ...rows].join('\n') })
    .expect(201);
}

async function simulate(body) {
  const { id } = await ok(api.post('/v1/simulations', body), 202);
  const done = await until(async () => {
    const simulation = await ok(api.get(`/v1/simulations/${id}`));
    return (simulation.results ?? simulation.error) && simulation;
  });
  expect(done.error).toBeNull();
  return done;
}

test('without learn nothing is fitted, and forecasts on the default are marked as a guess', async () => {
  const campaign = await start({ learn: undefined });
  await playWaves(campaign, 1);
  expect(await campaign.items('/recommendations', { limit: 1 })).toMatchObject([{ acceptance: 0.5, guessed: true }]);
  expect(await refitsOf(campaign)).toEqual([]);
  expect(await campaign.read('/estimates')).toMatchObject({
    learn: false,
    fittedAt: null,
    acceptance: { knowledge: 'guessed' },
  });
  const { forecast, forecastGuessed } = await campaign.read('/calibration');
  expect(forecastGuessed).toBe(forecast);
  expect((await simulate({ campaignId: campaign.id, budget: 1, runs: 1 })).chances).toBe('guessed');

  const given = await api.campaign(await api.network('a-b', { defaultAcceptance: 0.5, defaultProbability: 0.5 }));
  expect(await given.items('/recommendations', { limit: 1 })).toMatchObject([{ guessed: false }]);
});

describe('a campaign that has played six waves', () => {
  let played;
  const campaignOnce = () => (played ??= start().then(async (one) => (await playWaves(one, 6), one)));

  test('advises on what it has learned, says what that is, and forecasts about right', async () => {
    const campaign = await campaignOnce();
    const items = await campaign.items('/recommendations', { limit: 20 });
    expect(items.filter(({ user }) => isPartner(user)).length).toBeLessThan(5);
    expect(items.every(({ guessed, acceptance }) => !guessed && acceptance !== 0.5)).toBe(true);

    const estimates = await campaign.read('/estimates');
    expect(estimates).toMatchObject({
      fittedAt: estimates.version,
      acceptance: { outcomes: 60, knowledge: 'learned' },
    });
    const platform = estimates.effects.find(({ kind, attribute }) => kind === 'same' && attribute === 'platform');
    expect([platform.low < 3, 3 < platform.high, platform.clear]).toEqual([true, true, true]);
    expect(estimates.summary).toContain(platform.sentence);
    expect(platform.sentence).toMatch(
      /^Friends with the same “platform” join each other about .* as often \(90% interval/,
    );

    const late = (await campaign.items('/decisions')).slice(20);
    const total = (field) => late.reduce((sum, decision) => sum + decision[field], 0);
    expect(Math.abs(Math.log(total('expectedRevenue') / total('revenue')))).toBeLessThan(Math.log(1.8));
  });

  test('has its estimates in the log, where another instance finds them and fits nothing', async () => {
    const campaign = await campaignOnce();
    const advice = await campaign.read('/recommendations', { limit: 10 });
    const refits = await refitsOf(campaign);
    expect(refits.map(({ actor, data }) => [actor, data.basis[0].answers])).toEqual(
      range(1, 6).map((wave) => ['khop', 10 * wave]),
    );
    const other = await new TestService({ DATABASE_URL: service.env.DATABASE_URL }).start();
    const there = other.api.on(campaign);
    const answers = [await there.read('/recommendations', { limit: 10 }), await there.read('/verification')];
    await other.stop();
    expect(answers).toMatchObject([advice, { ok: true }]);

    const early = await campaign.read('/estimates', { version: refits[1].version - 1 });
    expect(early).toMatchObject({ fittedAt: refits[0].version, acceptance: { outcomes: 10, knowledge: 'little' } });
    expect(early.acceptance.sentence).toMatch(/^Little is known/);
  });

  test('is calibrated on the same evidence, each outcome by what was believed when it was invited', async () => {
    const campaign = await campaignOnce();
    const { acceptance, joining } = await campaign.read('/estimates');
    const whole = await campaign.read('/calibration');
    expect([whole.acceptance.count, whole.joining.count]).toEqual([acceptance.outcomes, Math.ceil(joining.outcomes)]);
    expect(whole.joining.assumed).toBeLessThan(0.45);
    const [{ version }] = await refitsOf(campaign);
    const first = await campaign.read('/calibration', { version });
    expect(first).toMatchObject({ acceptance: { assumed: 0.5 }, joining: { assumed: 0.5 } });
    expect([whole.forecastGuessed, whole.forecast > first.forecast]).toEqual([first.forecast, true]);
  });

  test('is compared with inviting by number of friends and at random', async () => {
    const campaign = await campaignOnce();
    const { revenue } = await campaign.read();
    const comparison = await simulate({ campaignId: campaign.id, fromStart: true, runs: 8 });
    expect(comparison).toMatchObject({ earned: revenue, chances: 'learned', budget: 60, startingRevenue: 0 });
    const [byFriends, atRandom] = comparison.results.map(({ curve }) => curve.at(-1).mean);
    expect(comparison.strategies).toEqual(['max-degree', 'random']);
    expect([atRandom < byFriends, atRandom < revenue / 2, byFriends > revenue / 2]).toEqual([true, true, true]);
    await refused(
      api.post('/v1/simulations', { campaignId: (await start()).id, fromStart: true }),
      422,
      'invalid_request',
      /No invitation/,
    );
  });
});

test('a forecast of the rest includes the doubt about the estimates', async () => {
  const campaign = await start({ revenuePerHop: [1], strategy: 'random' });
  await importAnswers(campaign, 6);
  const { results } = await simulate({ campaignId: campaign.id, budget: 200, runs: 32 });
  // Were the chances known, 200 coins would have a standard deviation of at most 7.1.
  expect(results[0].curve.at(-1).sd).toBeGreaterThan(14);
});

test('a correction takes its evidence back, and so does turning learning off', async () => {
  const campaign = await start();
  const top = () => campaign.items('/recommendations', { limit: 3 });
  const untaught = await top();
  const reject = async (number) =>
    (await ok(campaign.outcome({ user: player(number), accepted: false }), 201)).event.version;
  const first = await reject(1400);
  const afterOne = await top();
  const second = await reject(1401);
  expect((await top())[0].acceptance).toBeLessThan(afterOne[0].acceptance);
  await ok(campaign.correct(second), 201);
  expect(await top()).toEqual(afterOne);
  await ok(campaign.patch({ learn: false }));
  expect(await top()).toEqual(untaught);
  await ok(campaign.patch({ learn: true }));
  expect(await top()).toEqual(afterOne);
  await ok(campaign.correct(first), 201);
  expect(await top()).toEqual(untaught);
});

test('past results come in as an imported campaign, and teach one on another network', async () => {
  const past = await start({ learn: false });
  await importAnswers(past, 400);
  // Two of its players under their ids, and strangers with the same attributes in another order.
  const users = range(0, 59).map((at) => ({
    id: at < 2 ? player(at + 1) : `new-${at}`,
    attributes: { hours: at % 20, partner: at % 2 === 0 },
  }));
  const network = await api.network('x-y', { users });
  const campaign = await api.campaign(network, { learn: true, learnFrom: [past.id], revenuePerHop: [1], budget: 10 });
  const items = await campaign.items('/recommendations');
  expect(items.filter(({ user }) => users.find(({ id }) => id === user)?.attributes.partner)).toEqual([]);
  const { effects, basis, fittedAt } = await campaign.read('/estimates');
  expect(basis).toMatchObject([
    { campaignId: campaign.id, answers: 0 },
    { campaignId: past.id, answers: 400 },
  ]);
  const partner = effects.find(({ attribute }) => attribute === 'partner');
  expect([partner.low < 0.25, 0.25 < partner.high, partner.high < 0.5]).toEqual([true, true, true]);

  const { event } = await ok(past.outcome({ user: player(900), accepted: true }), 201);
  expect((await campaign.read('/estimates')).fittedAt).toBe(fittedAt);
  await ok(past.correct(event.version), 201);
  expect((await campaign.read('/estimates')).fittedAt).toBe(fittedAt + 1);
});

test('instances that find a refit due at once write one, and expectedVersion passes over it', async () => {
  const campaign = await start();
  const other = await new TestService({ DATABASE_URL: service.env.DATABASE_URL }).start();
  const {
    campaign: { version },
  } = (await importAnswers(campaign, 30)).body;
  const lists = await Promise.all(
    [campaign, other.api.on(campaign), campaign].map((one) => one.read('/recommendations')),
  );
  await other.stop();
  expect(lists).toEqual(Array(3).fill({ ...lists[0], version: version + 1 }));
  await ok(campaign.invite({ count: 1, expectedVersion: version }), 201);
  await refused(campaign.invite({ count: 1, expectedVersion: version }), 409, 'version_conflict');
});

test('a refit comes unasked once the campaign is quiet, when first needed after a restart, and before closing', async () => {
  const [quiet, interrupted, closing] = [await start(), await start(), await start()];
  refitUnaskedAfter(10);
  await importAnswers(quiet, 5);
  await until(async () => (await refitsOf(quiet)).length === 1);
  refitUnaskedAfter(600_000);
  await importAnswers(interrupted, 5);
  await service.restart();
  expect((await interrupted.read('/estimates')).acceptance.outcomes).toBe(5);
  await importAnswers(closing, 5);
  await ok(closing.patch({ status: 'closed' }));
  expect((await closing.read('/estimates')).acceptance.outcomes).toBe(5);
});

test('subscribers get the refit, and then advice that has learned', async () => {
  const campaign = await start();
  const socket = await campaign.live();
  // An outcome that overtook the first list would get its refit only once the campaign is quiet.
  await socket.find('recommendations');
  await ok(campaign.outcome({ user: player(1), accepted: false }), 201);
  await socket.find('event', ({ event }) => event.type === 'estimates_updated');
  expect((await socket.find('recommendations', ({ version }) => version === 3)).items[0].acceptance).toBeLessThan(0.5);
  socket.socket.close();
});

test('exploring raises the gain, and leaves the acceptance and the forecast as they are learned', async () => {
  // 150 hubs with six friends each. Nine of the first ten hubs say no.
  const pairs = range(0, 899).map((leaf) => `hub${leaf % 150}-leaf${leaf}`);
  const network = await api.network(pairs.join(' '), { defaultProbability: 0.3 });
  const campaign = await api.campaign(network, { learn: true, budget: 120, revenuePerHop: [1, 1] });
  for (const hub of range(0, 9)) await ok(campaign.outcome({ user: `hub${hub}`, accepted: hub < 1 }), 201);
  const [item] = await campaign.items('/recommendations', { limit: 1 });
  expect(item).toMatchObject({ user: expect.stringMatching(/^leaf/), exploring: true });
  expect(item.expectedRevenue).toBeCloseTo(1.3 * item.acceptance, 9);
  expect(item.gain).toBeGreaterThan(1.2 * item.expectedRevenue);
  await ok(campaign.exclude(range(15, 899).map((leaf) => `leaf${leaf}`)), 201);
  const list = await campaign.items('/recommendations', { limit: 20 });
  expect(list.find(({ exploring }) => !exploring)).toMatchObject({ outrankedBecause: 'exploring' });
  const { event } = await ok(campaign.invite({ count: 10 }), 201);
  expect(event.data.advice.chosen[0].expectedRevenue).toBe(item.expectedRevenue);
  // What that wave teaches is on its way.
  expect((await campaign.read('/estimates')).exploring).toBeNull();
});

test('exploring is weighed for a wave as large as the last, however many refits its answers took', async () => {
  const campaign = await start();
  const { event } = await ok(campaign.invite({ count: 30 }), 201);
  for (const [at, user] of event.data.users.entries()) {
    await ok(campaign.outcome({ user, accepted: false }), 201);
    if (at % 10 === 9) await campaign.read('/estimates');
  }
  expect(await refitsOf(campaign)).toHaveLength(3);
  expect(await service.service.core.store.read(campaign.id, undefined, planOf)).toMatchObject({ wave: 30 });
});

test('the estimates say what a log of joins has left in flight', async () => {
  const campaign = await api.campaign(await api.network('a-b c-d e-f'), { learn: true });
  await ok(campaign.invite({ users: ['a', 'c', 'e'] }), 201);
  await api.upload(`${campaign.path}/outcomes/import`, { outcomes: 'player_id,referrer_id\na,\nb,a' }).expect(201);
  const { waiting, summary } = await campaign.read('/estimates');
  expect(waiting).toMatch(/2 unanswered invitations.*1 open game/);
  expect(summary).toContain(waiting);
  for (const user of ['c', 'e']) await ok(campaign.outcome({ user, accepted: false }), 201);
  await ok(campaign.outcome({ user: 'a', complete: true }), 201);
  expect(await campaign.read('/estimates')).toMatchObject({ waiting: null, acceptance: { outcomes: 3 } });
});

test('additions are no evidence, and estimates and simulations follow a move', async () => {
  const campaign = await api.campaign(await api.network('a-b a-c b-d e-f'), { learn: true });
  await ok(
    campaign.outcome({ user: 'a', accepted: true, edges: edges('a+b a+x'), complete: true, unknown: 'add' }),
    201,
  );
  await ok(campaign.outcome({ user: 'x', accepted: false }), 201);
  const counts = { acceptance: { outcomes: 1 }, joining: { outcomes: 3, successes: 1 } };
  expect(await campaign.read('/estimates')).toMatchObject(counts);
  const { id: networkId } = await api.network('g-h e-f a-b a-c e-x');
  await ok(campaign.patch({ networkId }));
  expect(await campaign.read('/estimates')).toMatchObject({
    acceptance: { outcomes: 2 },
    joining: { outcomes: 2, successes: 1 },
  });
  const { results, startingRevenue } = await simulate({ campaignId: campaign.id, runs: 8 });
  expect([startingRevenue, results[0].curve.at(-1).mean > 20]).toEqual([20, true]);
});
