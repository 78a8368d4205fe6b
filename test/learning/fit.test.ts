import { describe, expect, test } from '@jest/globals';
import { Fitted } from '../../src/api/fitted.js';
import { createGraph, createRandom, degreeOf, edgeAt, probabilityOf } from '../../src/engine/index.js';
import { commonFriendsOf } from '../../src/learning/common-friends.js';
import { renameUsers } from '../../src/learning/estimates.js';
import { normalFrom, sigmoid } from '../../src/learning/logistic.js';
import { Advisor, Chances, evidenceOf, fitEstimates } from '../../src/library/engine.js';
import { answersOf, categories, GUESSED, logGames, noAsks, numbers, range, termOf, town } from './worlds.js';

const TOWN = town(3000);
const { graph, age, partner, region } = TOWN;
const perUnit = (term) => term.effect / term.feature.scale.sd;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

describe('known effects are recovered', () => {
  test('on acceptance: a number, a yes or no, and a category, but not a column of noise', () => {
    const law = (user) => sigmoid(-1 + 0.06 * (age[user] - 40) - 1.2 * partner[user] + 0.8 * (region[user] === 'east'));
    const estimates = fitEstimates(TOWN, answersOf(range(2500), law, createRandom(1)));
    const rule = estimates.acceptance;
    expect(Math.abs(perUnit(termOf(rule, 'number', 'age')) - 0.06)).toBeLessThan(0.012);
    expect(Math.abs(perUnit(termOf(rule, 'number', 'partner')) + 1.2)).toBeLessThan(0.25);
    expect(Math.abs(termOf(rule, 'category', 'region', 'east').contrast.effect - 0.8)).toBeLessThan(0.2);
    expect(Math.abs(termOf(rule, 'number', 'noise')?.effect ?? 0)).toBeLessThan(0.05);
    const chances = new Chances(TOWN, estimates);
    expect(mean(range(500, 2500).map((user) => Math.abs(chances.acceptanceOf(user) - law(user))))).toBeLessThan(0.03);
  });

  const joinLaw = (a, b) =>
    sigmoid(-2.5 + 0.6 * (partner[a] + partner[b]) + (region[a] === region[b]) + 0.3 * commonFriendsOf(graph, a, b));
  const initiators = range(300).map((at) => 10 * at);
  const estimates = fitEstimates(TOWN, evidenceOf(logGames(graph, initiators, joinLaw, 2), initiators));

  test('on joining, from logs: an attribute of either end, a shared category, and common friends', () => {
    expect(Math.abs(perUnit(termOf(estimates.joining, 'number', 'partner')) - 0.6)).toBeLessThan(0.15);
    expect(Math.abs(termOf(estimates.joining, 'same', 'region').effect - 1)).toBeLessThan(0.2);
    const closeness = termOf(estimates.joining, 'closeness', undefined);
    expect(closeness.effect).toBeGreaterThan(3 * closeness.sd);
  });

  test('one user or edge gets the same chance as in the whole graph, also after a trip through JSON', () => {
    const stored = Fitted.parse(JSON.parse(JSON.stringify(renameUsers(estimates, String))));
    const single = new Chances(town(3000), renameUsers(stored, Number));
    const whole = new Chances(TOWN, estimates).graph();
    expect(whole.friends).toBe(graph.friends);
    for (let user = 0; user < graph.userCount; user += 29) {
      expect(single.acceptanceOf(user)).toBe(whole.acceptance[user]);
      for (let slot = graph.offsets[user]; slot < graph.offsets[user + 1]; slot++) {
        expect(single.probabilityOf(user, graph.friends[slot])).toBe(whole.slotProbability[slot]);
        expect(probabilityOf(whole, edgeAt(whole, slot))).toBe(whole.slotProbability[slot]);
      }
    }
  });

  test('that a missing value tells something', () => {
    const attributes = [
      numbers(
        'age',
        age.map((value, user) => (user % 4 === 0 ? NaN : value)),
      ),
    ];
    const population = { graph, attributes, given: GUESSED };
    const evidence = answersOf(range(1200), (user) => (user % 4 === 0 ? 0.1 : 0.4), createRandom(3));
    const chances = new Chances(population, fitEstimates(population, evidence));
    expect(chances.acceptanceOf(2000)).toBeLessThan(0.16);
    expect(chances.acceptanceOf(2001)).toBeGreaterThan(0.32);
  });

  test('a rate that has changed is followed', () => {
    const evidence = answersOf(range(1500), (user) => (user < 1200 ? 0.05 : 0.35), createRandom(4));
    expect(Math.abs(fitEstimates(TOWN, evidence).acceptance.mean - 0.35)).toBeLessThan(0.07);
  });
});

test('90% intervals hold the truth about 90% of the time', () => {
  const small = town(400);
  const random = createRandom(5);
  const held = { rate: [], effects: [] };
  for (let world = 0; world < 120; world++) {
    // Some attributes matter, and some do not.
    const [ofAge, ofPartner] = [0.04, 0.8].map((size) => (random() < 0.6 ? size * normalFrom(random) : 0));
    const level = -1 + 0.5 * normalFrom(random);
    const law = (user) => sigmoid(level + ofAge * (small.age[user] - 40) + ofPartner * small.partner[user]);
    const users = range(200).map((at) => (world + 7 * at) % 400);
    const rule = fitEstimates(small, answersOf(users, law, random)).acceptance;
    const truth = mean(range(400).map(law));
    held.rate.push(rule.low <= truth && truth <= rule.high);
    for (const [name, effect] of Object.entries({ age: ofAge, partner: ofPartner })) {
      const term = termOf(rule, 'number', name);
      held.effects.push(term.low <= effect * term.feature.scale.sd && effect * term.feature.scale.sd <= term.high);
    }
  }
  for (const list of Object.values(held)) {
    expect(mean(list)).toBeGreaterThan(0.84);
    expect(mean(list)).toBeLessThan(0.96);
  }
});

test('so do those of the rate of joining, though some askers are far more persuasive than others', () => {
  const small = town(1000);
  const { sources, targets } = small.network;
  const held = range(40).map((world) => {
    const random = createRandom(world);
    const own = range(1000).map(() => 0.4 * normalFrom(random));
    const law = (a, b) => sigmoid(-2 + own[a] + own[b]);
    const initiators = range(40).map((at) => (world + 23 * at) % 1000);
    const { low, high } = fitEstimates(
      small,
      evidenceOf(logGames(small.graph, initiators, law, world + 99), initiators),
    ).joining;
    const truth = mean(Array.from(sources, (source, edge) => law(source, targets[edge])));
    return low <= truth && truth <= high;
  });
  expect(mean(held)).toBeGreaterThanOrEqual(0.775);
  expect(mean(held)).toBeLessThan(1);
});

describe('little or odd evidence gives sane advice', () => {
  const plan = { invitationsLeft: 50, revenuePerHop: [8, 6, 4] };
  function adviceOn(population, evidence) {
    const estimates = fitEstimates(population, evidence, { plan });
    Fitted.parse(renameUsers(estimates, String));
    const learned = new Chances(population, estimates).graph({ exploring: true });
    expect([...learned.acceptance, ...learned.slotProbability].every((chance) => chance >= 0 && chance <= 1)).toBe(
      true,
    );
    const picks = new Advisor(learned, plan).pick(3);
    expect(picks.map(({ gain }) => gain > 0)).toEqual([true, true, true]);
    return { estimates, learned, picks };
  }
  const small = town(300);
  const some = answersOf(range(60), () => 0.3, createRandom(6));

  test('no answers leave the given chances', () => {
    const { learned, picks } = adviceOn(small, { answers: [], asks: noAsks() });
    expect(learned.acceptance).toEqual(small.graph.acceptance);
    expect(picks).toEqual(new Advisor(small.graph, plan).pick(3));
  });

  test.each([false, true])('answers that are all %s move the chances far, but not to certainty', (accepted) => {
    const { estimates } = adviceOn(
      small,
      answersOf(range(100, 100), () => Number(accepted), createRandom(1)),
    );
    const ofSame = Math.abs(Number(!accepted) - estimates.acceptance.mean);
    expect(ofSame).toBeGreaterThan(0.93);
    expect(ofSame).toBeLessThan(0.999);
  });

  test('a column that is constant, empty or unique text changes nothing', () => {
    const useless = [
      numbers('seven', Array(300).fill(7)),
      numbers('none', Array(300).fill(NaN)),
      categories('country', Array(300).fill('NZ')),
      { name: 'mail', kind: 'text', bytes: new Uint8Array(), offsets: new Uint32Array(301) },
    ];
    const population = { ...small, attributes: [...small.attributes, ...useless] };
    expect(adviceOn(population, some).estimates).toEqual(adviceOn(small, some).estimates);
  });

  test('a category that one user has is never named, and one that answered once moves little', () => {
    const clubs = range(300).map((user) => (user === 1 ? 'alone' : user === 0 || user > 290 ? 'rare' : 'common'));
    const population = { ...small, attributes: [categories('club', clubs)] };
    const answers = some.answers.map((answer, at) => (at < 2 ? { ...answer, accepted: true } : answer));
    const { estimates } = adviceOn(population, { ...some, answers });
    expect(JSON.stringify(estimates)).not.toContain('alone');
    const chances = new Chances(population, estimates);
    expect(chances.acceptanceOf(295) / estimates.acceptance.mean).toBeLessThan(1.5);
  });

  test('copies of a column, enormous numbers, no edges, and given chances of 0 and 1', () => {
    const attributes = [
      numbers('a', small.age),
      numbers('b', small.age),
      numbers(
        'c',
        small.age.map((x, at) => x * (at % 3 ? 1e300 : -1)),
      ),
    ];
    adviceOn({ ...small, attributes }, some);
    const acceptance = range(300).map((user) => Number(user % 5 > 0));
    const bare = { graph: createGraph({ acceptance, sources: [], targets: [], probability: [] }), attributes };
    const { learned } = adviceOn(bare, some);
    expect(learned.acceptance[100]).toBe(0);
    expect(Math.abs(learned.acceptance[101] - 0.3)).toBeLessThan(0.15);
  });
});

describe('given chances', () => {
  const random = createRandom(7);
  const acceptance = range(3000).map(() => 0.05 + 0.6 * random());
  const population = { graph: createGraph({ ...TOWN.network, acceptance }), attributes: TOWN.attributes };
  const errorAfter = (count, law, seed = 8) => {
    const chances = new Chances(population, fitEstimates(population, answersOf(range(count), law, createRandom(seed))));
    return mean(range(100, 2700).map((user) => Math.abs(chances.acceptanceOf(user) - law(user))));
  };

  test('are kept if they are right', () => {
    const errors = range(8).map((seed) => errorAfter(60, (user) => acceptance[user], 100 + seed));
    expect(mean(errors)).toBeLessThan(0.03);
  });
  test('are overruled if they tell nothing', () => expect(errorAfter(800, () => 0.15)).toBeLessThan(0.03));
});

describe('other campaigns', () => {
  test('teach by attribute name, on a network with other users and columns in another order', () => {
    const other = town(1500, 9);
    const evidence = answersOf(range(1500), (user) => (other.partner[user] ? 0.1 : 0.4), createRandom(9));
    const sources = [{ evidence, population: { ...other, attributes: other.attributes.toReversed() } }];
    const chances = new Chances(TOWN, fitEstimates(TOWN, { answers: [], asks: noAsks() }, { sources }));
    const meanOf = (yes) =>
      mean(range(300).flatMap((user) => (partner[user] === yes ? chances.acceptanceOf(user) : [])));
    expect(Math.abs(meanOf(true) - 0.11)).toBeLessThan(0.04);
    expect(Math.abs(meanOf(false) - 0.4)).toBeLessThan(0.05);
  });

  test("teach by user id: a person's own answers, and attributes that only this network has", () => {
    const bare = {
      graph: createGraph({ acceptance: Array(900).fill(0.5), sources: [], targets: [], probability: [] }),
      attributes: [],
    };
    const isKeen = (user) => user % 3 === 0;
    const law = (user) => (isKeen(user) ? 0.9 : 0.1) * (partner[user] ? 0.3 : 1);
    const earlier = answersOf(range(900), (user) => law(user + 100), createRandom(10));
    const sources = [{ evidence: earlier, population: bare, userOf: (user) => user + 100 }];
    const estimates = fitEstimates(TOWN, answersOf(range(200, 100), law, createRandom(11)), { sources });
    const chances = new Chances(TOWN, estimates);
    const again = (yes) =>
      mean(
        earlier.answers
          .slice(200)
          .flatMap(({ user, accepted }) => (accepted === yes ? chances.acceptanceOf(user + 100) : [])),
      );
    expect(again(true)).toBeGreaterThan(3 * again(false));
    expect(termOf(estimates.acceptance, 'number', 'partner').effect).toBeLessThan(-0.4);
  });
});

describe('exploring', () => {
  const hubs = range(3000)
    .sort((a, b) => degreeOf(graph, b) - degreeOf(graph, a))
    .slice(0, 30);
  function exploringAfter(probability, every, invitationsLeft, barred?) {
    const given = createGraph({
      ...TOWN.network,
      acceptance: graph.acceptance,
      probability: TOWN.network.probability.map(() => probability),
    });
    const population = { graph: given, attributes: [], given: { acceptance: 'none', probability: 'all' } };
    const answers = hubs.map((user, at) => ({ user, accepted: at % every === 0 }));
    const plan = { invitationsLeft, revenuePerHop: [8, 6, 4], barred };
    return fitEstimates(population, { answers, asks: noAsks() }, { plan }).exploring;
  }

  test('ordinary users are tried when hubs are worth little more, and much budget is left', () => {
    expect(exploringAfter(0.03, 10, 300).mostFriends).toBeLessThan(degreeOf(graph, hubs[29]));
  });

  test('not when the audience leaves them out', () => {
    const barred = Uint8Array.from(range(3000), (user) => Number(degreeOf(graph, user) < 16));
    expect(exploringAfter(0.03, 10, 300, barred)).toBeNull();
  });

  test('not when hubs say yes and bring many, nor near the end', () => {
    expect(exploringAfter(0.3, 2, 300)).toBeNull();
    expect(exploringAfter(0.03, 10, 10)).toBeNull();
  });
});
