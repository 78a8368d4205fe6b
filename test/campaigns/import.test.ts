// The rules of an import, as history, command and outcome. No database is needed.
import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { ImportCommand } from '../../src/campaigns/import/command.js';
import { record } from '../../src/campaigns/model/record.js';
import { CampaignState } from '../../src/campaigns/model/state.js';
import { createGraph } from '../../src/engine/index.js';
import { buildNetwork } from '../../src/files/builder/build-network.js';
import { indexUsers, UserTable } from '../../src/files/user-table.js';
import { outcomes } from '../files/helpers.js';

const now = new Date('2025-04-01T00:00:00Z');
const pairsOf = (text) =>
  text
    .split(' ')
    .map((pair) => pair.split('-'))
    .map(([source, target]) => ({ source, target }));
const invited = (...users) => ({ type: 'users_invited', data: { users } });
const answered = (user, accepted = true) => ({ type: 'outcome_recorded', data: { user, accepted } });
const reported = (text, joined = true) => ({
  type: 'outcome_recorded',
  data: { edges: pairsOf(text).map((pair) => ({ ...pair, joined })) },
});
/** A join log from rows such as 'a<' (nobody brought a) and 'b<a'. */
const log = (rows) => `player,referrer\n${rows.replaceAll('<', ',').replaceAll(' ', '\n')}\n`;

async function given(history = [], { friendships = 'a-b b-c c-d a-e x-y y-z w-v', budget = 4 } = {}) {
  const { data } = buildNetwork({ edges: pairsOf(friendships) }, {});
  const network = { id: 'network', graph: createGraph(data), users: new UserTable(indexUsers(data.users)) };
  const terms = {
    name: 'test',
    budget,
    revenuePerHop: [8, 6, 4],
    strategy: 'refined',
    seed: 1,
    answerWithinSeconds: null,
  };
  const state = new CampaignState('campaign', network, terms, now.toISOString());
  const apply = (facts) => record(undefined, state, facts, { actor: 'test', now });
  await apply(history);
  async function when(text, options = {}) {
    const command = new ImportCommand(await outcomes(text), options);
    const facts = await command.decide(state, {});
    return { ...command.answer(await apply(facts), false), facts };
  }
  const refusal = (text, options?) => when(text, options).catch((error) => error.toProblem());
  return { state, when, refusal };
}

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe('a join log', () => {
  test('gives an acceptance for who was invited, and lists a walk-in who spends nothing', async () => {
    const result = await (await given([invited('a')])).when(log('b<a w< a< stranger<'));
    const mark = { file: 'outcomes', first: 3 };
    expect(result.facts).toEqual([
      { type: 'outcome_recorded', data: { user: 'a', accepted: true, import: mark } },
      { type: 'outcome_recorded', data: { edges: [{ source: 'a', target: 'b', joined: true }], import: mark } },
    ]);
    expect(result).toMatchObject({
      accepted: 1,
      invited: 0,
      warnings: [],
      campaign: { invitationsSent: 1, revenue: 14 },
    });
    expect(result.skipped).toEqual([
      { line: 3, reason: 'walk_in', user: 'w' },
      { line: 5, reason: 'walk_in', user: 'stranger' },
    ]);
  });

  test('has every row accounted for, and again when it is imported twice', async () => {
    const { when } = await given([invited('a', 'x'), reported('a-e')]);
    const file = log('a< b<a c<b d<c b<a e<a y<x z<y w< v<w new<a new<b');
    const uncounted = [
      { line: 5, user: 'd', reason: 'past_last_hop', hop: 3 },
      { line: 8, user: 'y', reason: 'awaits_answer', invitee: 'x', hop: 1 },
      { line: 9, user: 'z', reason: 'awaits_answer', invitee: 'x', hop: 2 },
      { line: 11, user: 'v', reason: 'no_game' },
    ];
    const rest = { past_last_hop: 1, awaits_answer: 2, no_game: 1, repeat: 1, walk_in: 1 };
    const first = await when(file, { unknown: 'add' });
    expect(first.byReason).toEqual({ ...rest, new_participant: 5, joined_again: 1 });
    expect(first).toMatchObject({
      totals: { rows: 12, recorded: 6, uncounted: 4, skipped: 2, awaiting: 1 },
      campaign: { participantsByHop: [1, 3, 1] },
      uncounted,
      awaiting: [{ user: 'x', joins: 2 }],
      addedUsers: 1,
      addedEdges: 2,
    });
    const second = await when(file);
    expect(second.byReason).toEqual({ ...rest, already_recorded: 6 });
    expect(second).toMatchObject({ facts: [], uncounted, firstVersion: null });
  });

  test('records the answers that its joins hang on only when told to', async () => {
    const { when } = await given([invited('a', 'b', 'x', 'w')]);
    // b plays in a's game and w has brought nobody, so neither is taken as having accepted.
    const result = await when(log('a< b<a c<b d<c y<x w<v'), { acceptAwaiting: true });
    expect(result.facts.flatMap(({ data }) => data.user ?? [])).toEqual(['a', 'x']);
    expect(result).toMatchObject({ awaiting: [], campaign: { participantsByHop: [2, 2, 1] } });
    expect(codesOf(await when(log('y<x'), { acceptAwaiting: true }))).toEqual(['option_ignored']);
  });

  test('awaits the invitee who started a chain, and not one whom they brought', async () => {
    const { when } = await given([invited('x', 'y')]);
    const result = await when(log('y<x z<y'), { acceptAwaiting: true });
    expect(result.facts.flatMap(({ data }) => data.user ?? [])).toEqual(['x']);
    expect(result.campaign.participantsByHop).toEqual([1, 1, 1]);
  });

  test('does not await an invitee who came through a game past its last hop', async () => {
    const { when } = await given([invited('a', 'd')]);
    const result = await when(log('a< b<a c<b d<c new<d'), { unknown: 'add' });
    expect([result.byReason, result.awaiting]).toEqual([{ new_participant: 3, past_last_hop: 2 }, []]);
  });

  test('awaits an invitee who takes part only because someone whom they brought has accepted', async () => {
    const { when } = await given([invited('a', 'b', 'e')]);
    expect(await when(log('e< e<a b<a c<b'))).toMatchObject({ awaiting: [{ user: 'a', joins: 1 }] });
  });

  test('that has grown by an answer gives the participants whose joins hung on it', async () => {
    const { when } = await given([invited('x')]);
    expect((await when(log('y<x z<y'))).byReason).toEqual({ awaits_answer: 2 });
    expect(await when(log('y<x z<y x<'))).toMatchObject({
      byReason: { new_participant: 3 },
      campaign: { participantsByHop: [1, 1, 1] },
    });
  });

  test.each(['(none)', '(direct)', 'ORGANIC', 'undefined', 'false', '00000000-0000-0000-0000-000000000000'])(
    'takes %s for nobody, and adds no such player',
    async (word) => {
      const result = await (await given([invited('a')])).when(log(`a<${word}`), { unknown: 'add' });
      expect(result).toMatchObject({ addedUsers: 0, campaign: { revenue: 8 } });
    },
  );

  test.each([
    ['an invitee who passes for a walk-in', '7.0<', '"7.0" is taken for a walk-in, beside "7"'],
    ['a name in small letters', 'zoë<7', 'beside "Zoë"'],
    ['an accent as a Mac writes it', 'Zoe\u0308<7', 'beside "Zoë"'],
  ])('warns of %s', async (_, rows, message) => {
    const { when } = await given([invited('7')], { friendships: '7-Zoë' });
    expect((await when(log(rows), { unknown: 'add' })).warnings).toEqual([
      { code: 'doubtful_ids', message: expect.stringContaining(message) },
    ]);
  });

  test('keeps the time of each answer and edge, and of a repeat the earliest', async () => {
    const result = await (
      await given([invited('a')])
    ).when('player,referrer,joined_at\nb,a,2025-03-03T00:00Z\nb,a,2025-03-02T00:00Z\na,,2025-03-01T00:00Z\ne,a,\n');
    const [from, second, to] = [1, 2, 3].map((day) => `2025-03-0${day}T00:00:00.000Z`);
    expect(result.facts[0].data.occurredAt).toBe(from);
    expect(result.facts[1].data.edges.map(({ occurredAt }) => occurredAt)).toEqual([second, undefined]);
    expect(result).toMatchObject({ period: { from, to }, skipped: [{ line: 2, reason: 'repeat' }] });
  });

  test('takes 0 for nobody, unless a user is called so', async () => {
    expect(await (await given([invited('a')])).when(log('a<0 w<organic'))).toMatchObject({
      byReason: { new_participant: 1, walk_in: 1 },
    });
    const numbered = () => given([answered('0')], { friendships: '0-1 1-2' });
    expect(await (await numbered()).when(log('1<0'))).toMatchObject({ joined: 1, warnings: [] });
    expect(codesOf(await (await numbered()).when(log('2<0'), { unknown: 'add' }))).toEqual(['doubtful_ids']);
  });

  test('is accounted for as ψ counts, whatever its rows', async () => {
    const user = fc.constantFrom(...'abcdexyzwvmn');
    const rows = fc.array(fc.tuple(user, fc.option(user, { nil: '' })), { minLength: 1, maxLength: 25 });
    const property = fc.asyncProperty(rows, fc.constantFrom('add', 'skip'), async (rows, unknown) => {
      const { when, state } = await given([invited('a', 'x', 'w'), answered('w')]);
      const { totals, byReason, uncounted, skipped } = await when(log(rows.map((row) => row.join('<')).join(' ')), {
        unknown,
      });
      expect([totals.rows, totals.recorded + uncounted.length + skipped.length]).toEqual([rows.length, rows.length]);
      const hopOf = (id) => state.realization.hopOf(state.users.indexOf(id));
      const players = new Set(rows.filter((_, at) => !skipped.some(({ line }) => line === at + 2)).map(([id]) => id));
      expect(byReason.new_participant ?? 0).toBe(
        [...players].filter((id) => id !== 'w' && hopOf(id) !== undefined).length,
      );
      expect(uncounted.map(({ user }) => user).sort()).toEqual(
        [...players].filter((id) => hopOf(id) === undefined).sort(),
      );
      for (const { user, invitee } of uncounted.filter(({ invitee }) => invitee)) {
        await when(log(`${invitee}<`));
        expect(hopOf(user)).toBeDefined();
      }
    });
    await fc.assert(property, { seed: 12, numRuns: 60 });
  });
});

describe('what the network lacks', () => {
  const file = log('b<a new<a c<a newer<new');

  test('refuses the file, with all its bad rows', async () => {
    const { refusal, state } = await given([answered('a'), reported('a-e', false), answered('x', false)]);
    expect(await refusal(`${file}e,a\nx,\n,a\n`)).toMatchObject({
      code: 'unreadable_file',
      line: 8,
      badRowCount: 6,
      badRows: [
        { line: 3, code: 'unknown_user' },
        { line: 4, code: 'unknown_edge' },
        { line: 5, code: 'unknown_user' },
        { line: 6, code: 'conflicting_outcome' },
        { line: 7, code: 'conflicting_outcome' },
        { line: 8, code: 'unreadable_file' },
      ],
    });
    expect(state.version).toBe(4);
  });

  test('or is skipped', async () => {
    expect(await (await given([answered('a')])).when(file, { unknown: 'skip' })).toMatchObject({
      byReason: { new_participant: 1, unknown_user: 2, unknown_edge: 1 },
      addedUsers: 0,
      campaign: { revenue: 14 },
    });
  });

  test('or is added, and counts', async () => {
    expect(await (await given([answered('a')])).when(file, { unknown: 'add' })).toMatchObject({
      byReason: { new_participant: 4 },
      addedUsers: 2,
      addedEdges: 3,
      warnings: [],
      campaign: { participantsByHop: [1, 3, 1] },
    });
  });

  test.each(['B<a', '7<a', '1.2E+17<a', 'p<q r<p'])('is added with a warning if ids look spoilt: %s', async (rows) => {
    const { when } = await given([], { friendships: '007-a a-b' });
    expect(codesOf(await when(log(rows), { unknown: 'add' }))).toEqual(['doubtful_ids']);
  });

  test('is never a missing value', async () => {
    const { refusal } = await given();
    expect(await refusal('user,accepted\nNULL,yes\n', { unknown: 'add' })).toMatchObject({
      code: 'unknown_user',
      line: 2,
    });
  });
});

describe('a table of answers', () => {
  test('says plainly whom it invites', async () => {
    const result = await (await given([invited('a')])).when('user,accepted\na,yes\nx,no\nw,\nx,no\n');
    expect(result.facts.map(({ type }) => type)).toEqual(['users_invited', 'outcome_recorded', 'outcome_recorded']);
    expect(result).toMatchObject({
      invited: 1,
      warnings: [
        { code: 'never_invited', message: expect.stringMatching(/1 user who was never invited.*"x".*spends 1/) },
      ],
      byReason: { new_participant: 1, said_no: 1, not_answered: 1, repeat: 1 },
    });
  });

  test('lists each row that the budget does not cover', async () => {
    const { refusal } = await given([], { budget: 1 });
    expect(await refusal('user,accepted\na,yes\nb,no\nc,no\n')).toMatchObject({
      code: 'budget_spent',
      badRows: [{ line: 3 }, { line: 4 }],
    });
  });
});

describe('complete', () => {
  const open = ({ realization, users }) => [...realization.inFlight].map((user) => users.idOf(user));

  test.each([log('c<b'), 'source,target,joined\nc,b,no\n'])('ends the games that %j tells of', async (file) => {
    const { when, state } = await given([answered('a'), answered('x'), reported('a-b')]);
    expect(await when(file, { complete: true })).toMatchObject({ completedGames: 1, warnings: [] });
    expect(open(state)).toEqual(['x']);
    expect(await when(file, { complete: true })).toMatchObject({ facts: [], warnings: [] });
  });

  test('ends a game again when a late join brings a new asker', async () => {
    const { when, state } = await given([invited('a')]);
    await when(log('a<'), { complete: true });
    await when(log('b<a'), { complete: true });
    const edge = state.graph.findEdge(state.users.indexOf('b'), state.users.indexOf('c'));
    expect(state.realization.outcomeOf(edge)).toBe('assumed');
  });

  test('in a table with acceptances ends only their games', async () => {
    const { when, state } = await given([answered('x')]);
    const { facts } = await when('user,source,target,outcome\na,,,yes\n,x,y,yes\n', { complete: true });
    expect(facts.at(-1).data).toMatchObject({ user: 'a', accepted: true, complete: true });
    expect(open(state)).toEqual(['x']);
  });

  test('is warned of where there is no game', async () => {
    expect(codesOf(await (await given()).when(log('v<w'), { complete: true }))).toEqual(['nothing_to_complete']);
  });
});
