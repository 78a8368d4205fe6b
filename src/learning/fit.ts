import { degreeOf, findEdge, probabilityOf } from '../engine/index.js';
import { spreadOver, surveyOf } from './candidates.js';
import type { Subjects } from './design.js';
import type { Estimates, PersonalEffect, Population } from './estimates.js';
import type { Evidence } from './evidence.js';
import { planExploring, type Plan } from './exploring.js';
import { fitRule, type FittedRule } from './fit-rule.js';
import { logitOf } from './logistic.js';
import { dot } from './matrix.js';
import { RECORD_FEATURES, type Records } from './records.js';
import { brief } from './rule.js';
import { samplesOf, type Source } from './samples.js';

/** The users whose mean acceptance stands for the network's. */
const USER_SAMPLE = 4000;
/** Personal effects are kept for at most this many people, and only if they move a logit this far. */
const PEOPLE = { most: 3000, least: 0.1 };

export interface FitOptions {
  /** Other campaigns to learn from, oldest first. */
  sources?: Source[];
  /** What is left of the campaign. Without it, the estimates never explore. */
  plan?: Plan;
}

/** Estimates a network's chances from a campaign's evidence. The same input gives the same estimates. */
export function fitEstimates(
  population: Population,
  evidence: Evidence,
  { sources = [], plan }: FitOptions = {},
): Estimates {
  const { graph } = population;
  const survey = surveyOf(population);
  const { answers, asks, records } = samplesOf(population, [...sources, { evidence }]);
  const subjects = (users: number[], chances: number[], friends?: number[]): Subjects => {
    return { population, userOf: (user) => user, users, friends, given: chances.map(logitOf) };
  };
  const users = Array.from(spreadOver(graph.userCount, USER_SAMPLE));
  const [ends, others] = [Array.from(survey.edges.sources), Array.from(survey.edges.targets)];
  const everyUser = subjects(
    users,
    users.map((user) => graph.acceptance[user]),
  );
  const everyEdge = subjects(
    ends,
    ends.map((end, at) => probabilityOf(graph, findEdge(graph, end, others[at]))),
    others,
  );
  const joining = fitRule(population, survey.joining, asks, everyEdge);
  const acceptance = fitRule(population, survey.acceptance, answers, everyUser, joining.rule.terms);
  const people = peopleOf(population, records, acceptance, joining);
  const estimates: Estimates = {
    format: 1,
    acceptance: acceptance.rule,
    joining: joining.rule,
    exploring: null,
    people,
  };
  return plan ? { ...estimates, exploring: planExploring(population, estimates, evidence, plan) } : estimates;
}

/** Those whose effects change the advice most: the large effects of people with many friends. */
function peopleOf({ graph }: Population, records: Records, acceptance: FittedRule, joining: FittedRule) {
  const features = new Float64Array(RECORD_FEATURES);
  const people: (PersonalEffect<number> & { weight: number })[] = [];
  for (const user of new Set([...records.users, ...joining.askerEffects.keys()])) {
    if (user < 0) continue;
    records.addFeatures(user, features.fill(0), 0);
    const onAnswers = dot(features, 0, acceptance.recordEffects, 0, RECORD_FEATURES);
    const onEdges = dot(features, 0, joining.recordEffects, 0, RECORD_FEATURES) + (joining.askerEffects.get(user) ?? 0);
    const size = Math.max(Math.abs(onAnswers), Math.abs(onEdges));
    if (size < PEOPLE.least) continue;
    people.push({
      user,
      acceptance: onAnswers,
      joining: onEdges,
      weight: Math.min(size, 2) * (1 + degreeOf(graph, user)),
    });
  }
  return people
    .sort((a, b) => b.weight - a.weight || a.user - b.user)
    .slice(0, PEOPLE.most)
    .map((person) => ({
      user: person.user,
      acceptance: brief(person.acceptance, 2),
      joining: brief(person.joining, 2),
    }));
}

/** A refit is due once the evidence has grown by this share, or by this many outcomes. */
const DUE = { share: 1 / 8, count: 200 };

/** Whether enough has come in since a fit to make another. Counts of any kind of evidence will do. */
export function hasGrown(before: number, now: number): boolean {
  return now > before && now - before >= Math.min(DUE.share * before, DUE.count);
}
