import { afterAll, expect, test } from '@jest/globals';
import { createRandom } from '../../src/engine/index.js';
import { CampaignModel } from '../support/campaign-model.js';
import { below, oneOf, randomNetwork, randomRevenue } from '../support/networks.js';
import { nearly } from '../support/reference.js';
import { ok, range, until, useService } from '../support/service.js';

const service = useService();
const { api } = service;
const met = new Set();

function randomCommand(random, model, earlier) {
  const { users, statuses } = model.stateAt();
  const user = oneOf(random, random() < 0.7 && statuses.size > 0 ? [...statuses.keys()] : users);
  const edges = model.network.edges
    .filter(() => random() < 0.08)
    .map(([a, b]) => ({ source: b, target: a, joined: random() < 0.65 }));
  return oneOf(random, [
    { type: 'invite', users: [...new Set([oneOf(random, users), oneOf(random, users)])] },
    { type: 'invite', count: 1 + below(random, 2) },
    { type: 'outcome', user, accepted: random() < 0.75 },
    { type: 'outcome', user, accepted: true, edges, complete: random() < 0.5 },
    { type: 'outcome', user, complete: true },
    { type: 'outcome', edges },
    { type: 'correct', version: 1 + below(random, model.facts.length), reason: 'wrong' },
    { type: 'correct', version: model.facts.length, reason: 'undo' },
    { type: 'exclude', users: [user], excluded: random() < 0.5 },
    {
      type: 'patch',
      ...oneOf(random, [{ budget: 3 + below(random, 10) }, { status: oneOf(random, ['paused', 'closed']) }]),
    },
    { type: 'patch', status: 'active' },
    { type: 'patch', status: 'active' },
    oneOf(random, earlier) ?? { type: 'invite', count: 1 },
  ]);
}

async function viewAt(campaign, version) {
  const [{ status, budget, invitationsSent, revenue }, invitations, participants, edges, excluded] = await Promise.all([
    campaign.read('', { version }),
    ...['/invitations', '/participants', '/edges', '/exclusions'].map((route) => campaign.items(route, { version })),
  ]);
  return {
    campaign: { status, budget, invitationsSent, revenue },
    invitations: invitations.map(({ user, status, complete }) => `${user} ${status} ${complete}`),
    participants: participants.map(({ user, hop }) => `${user} ${hop}`),
    edges: edges
      .map(
        ({ source, target, joined, assumed }) =>
          `${source},${target} ${assumed ? 'assumed' : joined ? 'joined' : 'declined'}`,
      )
      .sort(),
    excluded: excluded.map(({ user }) => Number(user)),
  };
}

/** When the clock strikes is up to the service; the model takes its events from the log, and checks that each was due. */
async function takeClockEvents(campaign, model) {
  const events = await campaign.items('/events');
  for (const { type, actor, at, data, version } of events.slice(model.facts.length)) {
    const [record] = (await campaign.items('/invitations', { version: version - 1 })).filter(
      ({ user }) => user === data.user,
    );
    const state = model.stateAt();
    expect([actor, state.status === 'closed', state.inFlight().includes(Number(data.user))]).toEqual([
      'khop',
      false,
      true,
    ]);
    expect(
      Date.parse(at) - Date.parse(events[(record.answeredVersion ?? record.invitedVersion) - 1].at),
    ).toBeGreaterThanOrEqual(1000);
    expect(model.add({ type, user: Number(data.user) })).toBe(true);
    met.add(type);
  }
}

test.each([1, 2, 3, 4])(
  'random commands leave the service and the model agreeing at every version (seed %i)',
  async (seed) => {
    const random = createRandom(seed);
    const network = randomNetwork(random, 14, 28);
    const terms = {
      budget: 9,
      revenuePerHop: randomRevenue(random, 1 + (seed % 3)),
      strategy: seed > 2 ? 'refined' : 'algorithm2',
      answerWithinSeconds: seed % 2 ? 1 : null,
    };
    const users = network.acceptance.map((acceptance, id) => ({ id, acceptance }));
    const edges = network.edges.map(([source, target, probability]) => ({ source, target, probability }));
    const campaign = await api.campaign(
      await ok(api.post('/v1/networks', { name: 'random', users, edges }), 201),
      terms,
    );
    const model = new CampaignModel(network, terms);

    const earlier = [];
    for (let step = 1; step <= 70; step++) {
      if (step === 35) await service.restart();
      const { type, ...body } = randomCommand(random, model, earlier);
      earlier.push({ type, ...body });
      const route = { invite: '/invitations', outcome: '/outcomes', correct: '/corrections', exclude: '/exclusions' }[
        type
      ];
      const send = (guard) => (route ? api.post(campaign.path + route, guard) : campaign.patch(guard));
      const reply = await send({ ...body, expectedVersion: model.facts.length });
      if (reply.body.code === 'version_conflict') {
        await takeClockEvents(campaign, model);
        continue;
      }
      const refusals = model.refusalsOf({ type, ...body });
      met.add(reply.body.code ?? reply.body.event?.type ?? 'nothing new');
      if (refusals.length > 0) expect(refusals).toContain(reply.body.code);
      else expect([reply.body.code, reply.body.event !== null]).toEqual([undefined, model.add({ type, ...body })]);

      const { version, items } = await campaign.read('/recommendations', { limit: 3 });
      const recommended = items.map(({ user, gain, expectedRevenue }) => ({
        user: Number(user),
        gain,
        expectedRevenue,
      }));
      if (version === model.facts.length) expect(recommended).toEqual(nearly(expect, model.recommend(3)));
    }

    if (terms.answerWithinSeconds) {
      await until(
        async () =>
          (await campaign.read()).status === 'closed' ||
          (await campaign.items('/invitations', { inFlight: true })).length === 0,
      );
      await takeClockEvents(campaign, model);
    }
    for (const version of range(1, model.facts.length))
      expect(await viewAt(campaign, version)).toEqual(model.viewAt(version));
    expect(await campaign.read('/verification')).toMatchObject({ ok: true, events: model.facts.length });
  },
);

afterAll(() => {
  const wanted = [
    'event_retracted',
    'nothing new',
    'conflicting_outcome',
    'cannot_retract',
    'already_invited',
    'invitation_expired',
  ];
  expect([...met]).toEqual(expect.arrayContaining(wanted));
});
