import { describe, expect, test } from '@jest/globals';
import { barredMask } from '../../src/campaigns/model/audience.js';
import { formatOf, hashOf } from '../../src/campaigns/model/chain.js';
import { correct } from '../../src/campaigns/model/corrections.js';
import { exclude, invite } from '../../src/campaigns/model/invitations.js';
import { completeGames, recordOutcome, settleDue } from '../../src/campaigns/model/outcomes.js';
import { update } from '../../src/campaigns/model/settings.js';
import { given, networkOf, START } from '../support/given.js';
import { edges } from '../support/service.js';

const path = networkOf('path', 'a-b b-c c-d d-e');
const next = networkOf('next', 'f-a a-c c-d');
const on = { networks: [path, next] };

const invited = (...users) => invite({ users });
const accepted = (user, more) => recordOutcome({ user, accepted: true, ...more });
const reported = (text, more) => recordOutcome({ edges: edges(text), ...more });
const retracted = (version, more) => (events) => correct({ version, reason: 'slip', ...more }, events[version - 1]);
const fact = (type, data) => [{ type, data: expect.objectContaining(data) }];

const hopsOf = ({ users, realization }) =>
  Object.fromEntries(
    Array.from({ length: users.count }, (_, user) => [users.idOf(user), realization.hopOf(user)]).filter(
      ([, hop]) => hop !== undefined,
    ),
  );
const outcomeOf = ({ users, graph, realization }, a, b) => {
  const edge = graph.findEdge(users.indexOf(a), users.indexOf(b));
  return edge < 0 ? 'no edge' : realization.outcomeOf(edge);
};

describe('invitations', () => {
  test.each([
    ['a second one', [invited('a')], invited('a'), 'already_invited'],
    ['one too many', [invited('a', 'b')], invited('c', 'd'), 'budget_spent'],
    ['a claim of too many', [], invite({ count: 4 }), 'budget_spent'],
    ['the same user twice', [], invited('a', 'a'), 'invalid_request'],
    ['a stranger', [], invited('z'), 'unknown_user'],
    ['someone excluded', [exclude({ users: ['a'], excluded: true })], invited('a'), 'user_excluded'],
    ['any while paused', [update({ status: 'paused' })], invited('a'), 'campaign_not_active'],
    ["an uninvited user's answer while paused", [update({ status: 'paused' })], accepted('a'), 'campaign_not_active'],
    ['one for another version', [invited('a')], invite({ users: ['b'], expectedVersion: 1 }), 'version_conflict'],
  ])('%s is refused', async (_name, history, command, code) => {
    expect(await (await given(on, ...history)).when(command)).toBe(code);
  });

  test('a claim invites those advised, and nobody when nobody is', async () => {
    const { when } = await given(on);
    const advice = { version: 1, recommended: [], chosen: [{ user: 'c' }] };
    expect(await when(invite({ count: 2 }), { advice })).toEqual(fact('users_invited', { users: ['c'], advice }));
    expect(await when(invite({ count: 2 }), { advice: { ...advice, chosen: [] } })).toEqual([]);
  });

  test('deciding leaves the state as it is', async () => {
    const { state, when } = await given(on);
    await when(accepted('new', { edges: edges('new+a'), unknown: 'add' }));
    expect([state.version, state.users.count, state.observations]).toEqual([1, 5, []]);
  });
});

describe('outcomes', () => {
  test('a repeat tells nothing, and the opposite is refused', async () => {
    const { when } = await given(on, accepted('a', { edges: edges('a+b') }));
    expect(await when(accepted('a', { edges: edges('b+a') }))).toEqual([]);
    expect(await when(recordOutcome({ user: 'a', accepted: false }))).toBe('conflicting_outcome');
    expect(await when(reported('b-a'))).toBe('conflicting_outcome');
    expect(await when(reported('c+d d-c'))).toBe('conflicting_outcome');
  });

  test('a report overrides an assumption', async () => {
    const { state, when } = await given(on, accepted('a', { complete: true }));
    expect(outcomeOf(state, 'a', 'b')).toBe('assumed');
    expect(await when(reported('a+b'))).toEqual(fact('outcome_recorded', { edges: edges('a+b') }));
  });

  test('what the network lacks is refused, skipped or added', async () => {
    const { when } = await given(on);
    expect(await when(reported('a+z'))).toBe('unknown_user');
    expect(await when(reported('a+c'))).toBe('unknown_edge');
    expect(await when(reported('a+z a+c', { unknown: 'skip' }))).toEqual([]);
    expect(await when(accepted('z', { edges: edges('a+b a+c'), unknown: 'skip' }))).toEqual([
      { type: 'outcome_recorded', data: { edges: edges('a+b') } },
    ]);
    expect(await when(reported('z+z', { unknown: 'add' }))).toBe('unknown_edge');
    expect(await when(reported('a-c', { unknown: 'add' }))).toEqual([]);
  });

  test('additions count, bring others and can be invited', async () => {
    const { state, events, when } = await given(on, accepted('a'), reported('y+z a+y', { unknown: 'add' }));
    expect(hopsOf(state)).toEqual({ a: 0, y: 1, z: 2 });
    expect(events.map((event) => [event.data.added, formatOf(event)])).toEqual([
      [undefined, 1],
      [undefined, 1],
      [{ users: 2, edges: 2 }, 2],
    ]);
    expect(await when(invited('z'))).toEqual(fact('users_invited', { users: ['z'] }));
  });

  test('a large outcome has the hash that the formula gives', async () => {
    const many = Array.from({ length: 4500 }, (_, at) => ({ source: 'a', target: `"é😀${at}`, joined: at % 2 === 0 }));
    many[7].occurredAt = START.toISOString();
    const { events, state } = await given(on, accepted('a', { edges: many, unknown: 'add' }));
    expect(events[1].hash).toBe(hashOf('campaign', events[0].hash, structuredClone(events[1])));
    expect(state.realization.participantsByHop).toEqual([1, 2250, 0]);
  });
});

describe('the end of games', () => {
  const history = [accepted('a', { occurredAt: '2026-02-01T00:00:00.000Z' }), accepted('e'), invited('c')];

  test.each([
    [{}, ['a', 'e']],
    [{ users: ['e', 'e'] }, ['e']],
    [{ acceptedBefore: START.toISOString() }, ['a']],
    [{ acceptedBefore: '2026-03-01T09:00:00.001Z' }, ['a', 'e']],
  ])('completing %j', async (body, users) => {
    expect(await (await given(on, ...history)).when(completeGames(body))).toEqual(fact('games_completed', { users }));
  });

  test('only an answered invitation has a game, and a complete one is left alone', async () => {
    const { when } = await given(on, ...history, completeGames({}));
    expect(await when(completeGames({ users: ['c'] }))).toBe('invalid_request');
    expect(await when(completeGames({ users: ['a'] }))).toEqual([]);
  });

  test('the clock expires invitations and completes games, but not while the campaign is closed', async () => {
    const terms = { ...on, answerWithinSeconds: 60 };
    const after = (seconds) => ({ now: new Date(START.getTime() + 1000 * seconds) });
    const { when } = await given(terms, accepted('a'), invited('c'));
    expect(await when(settleDue, after(59))).toEqual([]);
    expect(await when(settleDue, after(60))).toEqual([
      { type: 'game_completed', data: { user: 'a' } },
      { type: 'invitation_expired', data: { user: 'c' } },
    ]);
    expect(await (await given(terms, invited('c'), update({ status: 'closed' }))).when(settleDue, after(60))).toEqual(
      [],
    );
  });
});

describe('corrections', () => {
  test('an answer goes before its invitation, once, and settings never', async () => {
    const { when } = await given(on, invited('a'), accepted('a'), update({ budget: 4 }));
    expect(await when(retracted(2))).toBe('cannot_retract');
    expect(await when(retracted(4))).toBe('cannot_retract');
    expect(await when(retracted(9))).toBe('cannot_retract');
    expect(await when(retracted(3))).toEqual(fact('event_retracted', { version: 3, users: ['a'] }));
    expect(await (await given(on, accepted('a'), retracted(2))).when(retracted(2))).toEqual([]);
  });

  test('taking back one edge keeps the rest, with its time', async () => {
    const occurredAt = '2026-02-01T00:00:00.000Z';
    const { state, events } = await given(
      on,
      accepted('b', { edges: edges('b+a b+c'), occurredAt }),
      retracted(2, { edges: [{ source: 'c', target: 'b' }] }),
    );
    expect([hopsOf(state), events.at(-1).data.occurredAt]).toEqual([{ a: 1, b: 0 }, occurredAt]);
  });

  test('a retracted addition is gone, unless a later event names it', async () => {
    const { state } = await given(on, reported('a+y a+z', { unknown: 'add' }), invited('z'), retracted(2));
    expect([state.users.indexOf('y'), state.users.indexOf('z'), state.graph.added]).toEqual([
      -1,
      5,
      { users: 1, edges: 0 },
    ]);
  });
});

describe('moves', () => {
  const moved = update({ move: next });

  test('the revenue stays, what joined is kept, and new edges are unknown even at a complete game', async () => {
    const { state } = await given(on, accepted('a', { edges: edges('a+b d-e c-d'), complete: true }), moved);
    expect([state.realization.revenue, hopsOf(state), state.realization.isComplete(1)]).toEqual([
      14,
      { a: 0, b: 1 },
      true,
    ]);
    expect([state.users.indexOf('e'), state.graph.added]).toEqual([-1, { users: 1, edges: 1 }]);
    const outcomes = ['ab', 'bc', 'cd', 'af', 'ac'].map(([a, b]) => outcomeOf(state, a, b));
    expect(outcomes).toEqual(['joined', 'no edge', 'declined', 'unknown', 'unknown']);
  });

  test('assumptions are carried over, and completing again assumes the new edges', async () => {
    const history = [accepted('c', { complete: true }), moved];
    const { state } = await given(on, ...history);
    expect([outcomeOf(state, 'c', 'd'), outcomeOf(state, 'c', 'a')]).toEqual(['assumed', 'unknown']);
    const again = await given(on, ...history, completeGames({ users: ['c'] }));
    expect(outcomeOf(again.state, 'c', 'a')).toBe('assumed');
  });

  test('a correction reaches back past a move, and a move is not retracted', async () => {
    const { state, when } = await given(on, accepted('a'), reported('a+b'), moved, retracted(3));
    expect([hopsOf(state), state.users.indexOf('b'), state.network]).toEqual([{ a: 0 }, -1, next]);
    expect([await when(retracted(4)), await when(moved)]).toEqual(['cannot_retract', []]);
  });
});

describe('audiences', () => {
  const people = networkOf('people', 'a-b b-c c-d', [
    { id: 'a', attributes: { age: 17, partner: true } },
    { id: 'b', attributes: { age: 30, partner: false, plan: 'Free' } },
    { id: 'c', attributes: { age: 40, plan: 'Free' } },
  ]);
  const here = { networks: [people, next] };

  test.each([
    [[{ attribute: 'age', min: 18 }], [1, 0, 0, 1]],
    [[{ attribute: 'age', min: 18, max: 30 }], [1, 0, 1, 1]],
    [[{ attribute: 'partner', in: [false] }], [1, 0, 1, 1]],
    [[{ attribute: 'partner', notIn: [true] }], [1, 0, 0, 0]],
    [
      [
        { attribute: 'partner', notIn: [true] },
        { attribute: 'age', in: [17, 40] },
      ],
      [1, 1, 0, 1],
    ],
  ])('%j', async (audience, mask) => {
    const { state, when } = await given(here, update({ audience }));
    expect([...barredMask(state)]).toEqual(mask);
    expect(await when(invited('a'))).toBe('user_excluded');
  });

  test('a category in other letter case is refused, as it would leave nobody out', async () => {
    const { when } = await given(here);
    expect(await when(update({ audience: [{ attribute: 'plan', notIn: ['free'] }] }))).toBe('invalid_request');
    expect(await when(update({ audience: [{ attribute: 'plan', notIn: ['Free', 'Trial'] }] }))).toHaveLength(1);
  });

  test('a condition that cannot hold on the network is refused, also on a move', async () => {
    const { when } = await given(here, update({ audience: [{ attribute: 'age', min: 18 }] }));
    expect(await when(update({ audience: [{ attribute: 'Age', min: 18 }] }))).toBe('invalid_request');
    expect(await when(update({ audience: [{ attribute: 'age', in: ['30'] }] }))).toBe('invalid_request');
    expect(await when(update({ move: next }))).toBe('invalid_request');
    expect(await when(update({ move: next, audience: [] }))).toHaveLength(2);
  });
});

test('an event of an unknown type is refused, and its hash is not adopted', async () => {
  const { state } = await given(on);
  const { head } = state;
  const event = { version: 2, type: 'prize_drawn', data: {}, at: START.toISOString(), actor: 'admin', hash: 'new' };
  await expect(state.replay(event)).rejects.toMatchObject({ code: 'unavailable' });
  expect([state.version, state.head]).toEqual([1, head]);
});
