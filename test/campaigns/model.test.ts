import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { createRandom } from '../../src/engine/index.js';
import { CampaignModel } from '../support/campaign-model.js';
import { below, oneOf, randomNetwork, randomRevenue } from '../support/networks.js';
import { nearly } from '../support/reference.js';
import { ok, range, TestService, until, useService } from '../support/service.js';

const other = new TestService();
afterAll(() => other.stop());
const service = useService();
beforeAll(() => Object.assign(other, { env: { ...service.env } }).start());
const { api } = service;
const met = new Set();

const EVERYONE = range(1, 18).map((number) => `u${number}`);
const ROUTES = {
  invite: '/invitations',
  outcome: '/outcomes',
  complete: '/completions',
  correct: '/corrections',
  exclude: '/exclusions',
};

/** Three networks of 14 of the same 18 people, each in another order, that share some of their edges. */
async function storeNetworks(random) {
  const networks = new Map();
  let earlier = [];
  for (let count = 0; count < 3; count++) {
    const shuffled = EVERYONE.map((id) => [random(), id]).sort(([a], [b]) => a - b);
    const ids = shuffled.slice(0, 14).map(([, id]) => id);
    const { acceptance, edges: drawn } = randomNetwork(random, 14, count === 0 ? 28 : 12);
    const all = [...earlier, ...drawn.map(([a, b, chance]) => [ids[a], ids[b], chance])];
    const kept = all.filter(([a, b]) => ids.includes(a) && ids.includes(b));
    earlier = [...new Map(kept.map((edge) => [String(edge.slice(0, 2).sort()), edge])).values()];
    const body = {
      name: 'random',
      users: ids.map((id, user) => ({ id, acceptance: acceptance[user] })),
      edges: earlier.map(([source, target, probability]) => ({ source, target, probability })),
    };
    networks.set((await ok(api.post('/v1/networks', body), 201)).id, { ids, acceptance, edges: earlier });
  }
  return networks;
}

function randomCommand(random, model, earlier) {
  const { ids, statuses, network } = model.stateAt();
  const user = oneOf(random, random() < 0.7 && statuses.size > 0 ? [...statuses.keys()] : ids);
  const edges = network.edges
    .filter(() => random() < 0.08)
    .map(([a, b]) => ({ source: b, target: a, joined: random() < 0.65 }));
  const [stranger, ...others] = [...new Set([oneOf(random, EVERYONE), user, oneOf(random, EVERYONE)])];
  const pairs = others.map((source) => ({ source, target: stranger, joined: random() < 0.85 }));
  const adding = model.facts.flatMap(({ unknown }, index) => (unknown === 'add' ? index + 1 : []));
  const lastMove = model.facts.findLastIndex(({ networkId }) => networkId);
  return oneOf(random, [
    { type: 'invite', users: [...new Set([oneOf(random, ids), oneOf(random, ids)])] },
    { type: 'invite', count: 1 + below(random, 2) },
    { type: 'outcome', user, accepted: random() < 0.75 },
    { type: 'outcome', user, accepted: true, edges, complete: random() < 0.5 },
    { type: 'outcome', user, complete: true },
    { type: 'outcome', edges },
    { type: 'outcome', edges: pairs, unknown: 'add' },
    {
      type: 'outcome',
      user: stranger,
      accepted: true,
      edges: pairs,
      unknown: oneOf(random, ['add', 'skip', 'refuse']),
    },
    { type: 'complete', ...(random() < 0.5 && { users: [user] }) },
    { type: 'correct', version: 1 + below(random, model.facts.length), reason: 'wrong' },
    { type: 'correct', version: model.facts.length, reason: 'undo' },
    { type: 'correct', version: oneOf(random, adding) ?? 1, reason: 'no such player' },
    { type: 'correct', version: Math.max(1, lastMove), reason: 'just before the move' },
    { type: 'exclude', users: [user], excluded: random() < 0.5 },
    { type: 'patch', networkId: oneOf(random, [...model.networks.keys()]) },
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
  const [
    { status, budget, networkId, invitationsSent, revenue },
    { users },
    invitations,
    participants,
    edges,
    excluded,
  ] = await Promise.all([
    campaign.read('', { version }),
    campaign.read('/neighbourhood', { version }),
    ...['/invitations', '/participants', '/edges', '/exclusions'].map((route) => campaign.items(route, { version })),
  ]);
  return {
    campaign: { status, budget, networkId, invitationsSent, revenue },
    users: users.map(({ user }) => user),
    invitations: invitations.map(({ user, status, complete }) => `${user} ${status} ${complete}`),
    participants: participants.map(({ user, hop }) => `${user} ${hop}`),
    edges: edges
      .map(
        ({ source, target, joined, assumed }) =>
          `${source},${target} ${assumed ? 'assumed' : joined ? 'joined' : 'declined'}`,
      )
      .sort(),
    excluded: excluded.map(({ user }) => user),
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
    expect([actor, state.status === 'closed', state.inFlight().includes(data.user)]).toEqual(['khop', false, true]);
    expect(
      Date.parse(at) - Date.parse(events[(record.answeredVersion ?? record.invitedVersion) - 1].at),
    ).toBeGreaterThanOrEqual(1000);
    expect(model.add({ type, user: data.user })).toBe(true);
    met.add(type);
  }
}

test.each([1, 2, 3, 4, 5, 6])(
  'random commands leave two instances and the model agreeing at every version (seed %i)',
  async (seed) => {
    const random = createRandom(seed);
    const networks = await storeNetworks(random);
    const terms = {
      budget: 9,
      revenuePerHop: randomRevenue(random, 1 + (seed % 3)),
      strategy: seed > 3 ? 'refined' : 'algorithm2',
      answerWithinSeconds: seed % 4 === 1 ? 1 : null,
    };
    const campaign = await api.campaign({ id: [...networks.keys()][0] }, terms);
    const model = new CampaignModel(networks, terms);
    const either = () => oneOf(random, [api, other.api]);

    const earlier = [];
    for (let step = 1; step <= 70; step++) {
      if (step === 35) await service.restart();
      const { type, ...body } = randomCommand(random, model, earlier);
      earlier.push({ type, ...body });
      const method = type === 'patch' ? 'patch' : 'post';
      const reply = await either()[method](campaign.path + (ROUTES[type] ?? ''), {
        ...body,
        expectedVersion: model.facts.length,
      });
      if (reply.body.code === 'version_conflict') {
        await takeClockEvents(campaign, model);
        continue;
      }
      const refusals = model.refusalsOf({ type, ...body });
      met.add(reply.body.code ?? reply.body.event?.type ?? 'nothing new');
      if (reply.body.event?.data.added) met.add('addition');
      if (reply.body.event?.type === 'event_retracted') {
        if (model.facts[body.version - 1].unknown === 'add') met.add('correction of an addition');
        if (model.facts.slice(body.version).some(({ networkId }) => networkId)) met.add('correction past a move');
      }
      if (refusals.length > 0) expect(refusals).toContain(reply.body.code);
      else expect([reply.body.code, reply.body.event !== null]).toEqual([undefined, model.add({ type, ...body })]);

      const { version, items } = await either().on(campaign).read('/recommendations', { limit: 3 });
      const recommended = items.map(({ user, gain, expectedRevenue }) => ({
        user,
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
      expect(await viewAt(either().on(campaign), version)).toEqual(model.viewAt(version));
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
    'games_completed',
    'campaign_moved',
    'addition',
    'correction of an addition',
    'correction past a move',
  ];
  expect(wanted.filter((kind) => !met.has(kind))).toEqual([]);
});
