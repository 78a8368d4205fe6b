// Turns the evidence of several campaigns into the outcomes that the two regressions are fitted to.
import { findEdge, probabilityOf } from '../engine/index.js';
import { surveyOf } from './candidates.js';
import type { Population } from './estimates.js';
import type { Evidence } from './evidence.js';
import { logitOf, sigmoid } from './logistic.js';
import { RECORD_FEATURES, Records } from './records.js';

/** Another campaign to learn from. */
export interface Source {
  evidence: Evidence;
  /** Its network, if that is another one. Attributes are matched by name. */
  population?: Population;
  /** With `population`: the number that one of its users has in the network being fitted, if they are in it. */
  userOf?: (user: number) => number | undefined;
}

/** Outcomes of one kind, from one campaign. */
export interface Sample {
  population: Population;
  /** A user's number in the network being fitted, or -1. */
  userOf: (user: number) => number;
  /** Who was invited, or who asked. */
  users: number[];
  /** Who was asked. Absent for invitations. */
  friends?: number[];
  /** The logit of the chance that the network being fitted gives. */
  given: number[];
  /** What thinning the outcomes has added to the logit. */
  shift: number;
  successes: boolean[];
  weights: number[];
  /** How many answers have come since. */
  ages: number[];
  /** For each outcome, the records of those concerned before it. */
  records: Float64Array;
  /** The outcomes and successes before any were thinned out. */
  totals: { outcomes: number; successes: number };
}

/** The most that one fit takes, shared out between the campaigns. More would cost time, and change little. */
const MOST = { answers: 24_000, joined: 3000, notJoined: 6000 };

/** @param sources Oldest first, so that the campaign being fitted is the last. */
export function samplesOf(target: Population, sources: Source[]) {
  const records = new Records(target.graph.userCount);
  const [answers, asks]: Sample[][] = [[], []];
  for (const source of sources) {
    const both = sample(target, source, records, 1 / Math.min(sources.length, 4));
    answers.push(both.answers);
    asks.push(both.asks);
  }
  return { answers, asks, records };
}

function sample(target: Population, source: Source, records: Records, share: number) {
  const { population = target, evidence } = source;
  const { graph } = target;
  const survey = surveyOf(target);
  const userOf = (user: number) => (population === target ? user : (source.userOf?.(user) ?? -1));
  const { askers, friends, joined, weights, games } = evidence.asks;

  // A chance of 0 is never changed, so it also stands for "no evidence".
  const answerChances = evidence.answers.map(({ user }) => {
    if (user >= population.graph.userCount) return 0;
    return userOf(user) < 0 ? sigmoid(survey.acceptance.typicalLogit) : graph.acceptance[userOf(user)];
  });
  const askChances = askers.map((asker, at) => {
    if (graph.slotMask === 0 && graph.edgeCount > 0) return graph.slotProbability[0];
    const edge = findEdge(graph, userOf(asker), userOf(friends[at]));
    return edge < 0 ? sigmoid(survey.joining.typicalLogit) : probabilityOf(graph, edge);
  });
  const accepted = evidence.answers.map((answer) => answer.accepted);
  const answerTally = tally(answerChances, accepted);
  const askTally = tally(askChances, joined, weights);

  // Joins and failures are thinned at their own rates, which shifts the logit by a known amount and biases nothing.
  const keep = [
    Math.min(1, (share * MOST.notJoined) / (askTally.outcomes - askTally.successes)),
    Math.min(1, (share * MOST.joined) / askTally.successes),
  ];
  const credit = [0.5, 0.5];
  const answers = new Collector(population, userOf, answerTally, 0);
  const asks = new Collector(population, userOf, askTally, Math.log(keep[1] / keep[0]), []);
  for (let game = 0, next = 0; game <= accepted.length; game++) {
    const age = Math.max(0, accepted.length - 1 - game);
    const first = next;
    for (; games[next] === game; next++) {
      const kind = Number(joined[next]);
      if (askChances[next] === 0 || (credit[kind] += keep[kind]) < 1) continue;
      credit[kind]--;
      asks.add([askers[next], friends[next]], askChances[next], joined[next], weights[next], age, records);
    }
    if (answerChances[game] > 0) {
      const { user } = evidence.answers[game];
      if (age < share * MOST.answers) answers.add([user], answerChances[game], accepted[game], 1, age, records);
      records.add(userOf(user), 'acceptance', accepted[game], answerTally.expect(answerChances[game]));
    }
    // A game's outcomes enter the records together, as none of them was known when it began.
    for (let at = first; at < next; at++) {
      if (askChances[at] > 0)
        records.add(userOf(friends[at]), 'joining', joined[at], weights[at] * askTally.expect(askChances[at]));
    }
  }
  return { answers: answers.finish(), asks: asks.finish() };
}

/** The totals, and a function that scales a given chance to the rate that the campaign really had. */
function tally(chances: number[], happened: boolean[], weights?: number[]) {
  let [outcomes, successes, expected] = [0, 0, 0];
  for (let at = 0; at < chances.length; at++) {
    const weight = chances[at] > 0 ? (weights?.[at] ?? 1) : 0;
    outcomes += weight;
    successes += weight * Number(happened[at]);
    expected += weight * chances[at];
  }
  return { outcomes, successes, expect: (chance: number) => Math.min(1, (chance * (successes + 1)) / (expected + 1)) };
}

class Collector {
  readonly #sample: Omit<Sample, 'records'>;
  readonly #records: number[] = [];
  readonly #features = new Float64Array(RECORD_FEATURES);

  constructor(
    population: Population,
    userOf: Sample['userOf'],
    { outcomes, successes }: Sample['totals'],
    shift: number,
    friends?: number[],
  ) {
    const lists = { users: [], friends, given: [], successes: [], weights: [], ages: [] };
    this.#sample = { population, userOf, shift, totals: { outcomes, successes }, ...lists };
  }

  add(users: number[], chance: number, success: boolean, weight: number, age: number, records: Records): void {
    const sample = this.#sample;
    sample.users.push(users[0]);
    sample.friends?.push(users[1]);
    sample.given.push(logitOf(chance));
    sample.successes.push(success);
    sample.weights.push(weight);
    sample.ages.push(age);
    this.#features.fill(0);
    for (const user of users) records.addFeatures(sample.userOf(user), this.#features, 0);
    for (const value of this.#features) this.#records.push(value);
  }

  finish(): Sample {
    return { ...this.#sample, records: Float64Array.from(this.#records) };
  }
}
