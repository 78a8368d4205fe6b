import { createRandom, findEdge, probabilityOf, type Graph } from '../engine/index.js';
import { commonFriendsByEdge } from './common-friends.js';
import type { Estimates, PersonalEffect, Population, Rule } from './estimates.js';
import { flatten, normalFrom, sigmoid } from './logistic.js';
import { EdgeScores, scoreAcceptances } from './scores.js';

/**
 * The chances that estimates give the users and edges of a network. They depend on nothing else, so every thread and
 * instance finds the same. A rule that rests on no outcome leaves the given chances as they are.
 */
export class Chances {
  readonly #people: Map<number, PersonalEffect<number>>;

  constructor(
    readonly population: Population,
    readonly estimates: Estimates,
  ) {
    const { format } = estimates as { format: unknown };
    if (format !== 1) throw new RangeError(`These estimates have format ${String(format)}; this khop reads format 1.`);
    const known = estimates.people.filter(({ user }) => user >= 0 && user < population.graph.userCount);
    this.#people = new Map(known.map((person) => [person.user, person]));
  }

  /** A user whom the network lacks gets its mean. */
  acceptanceOf(user: number): number {
    if (user >= this.population.graph.userCount) return this.estimates.acceptance.mean;
    return this.#acceptances(Int32Array.of(user))[0];
  }

  /** Two users who are not friends in the network get its mean. */
  probabilityOf(a: number, b: number): number {
    const { graph } = this.population;
    const { joining } = this.estimates;
    const edge = findEdge(graph, a, b);
    if (edge < 0) return joining.mean;
    const given = probabilityOf(graph, edge);
    return joining.outcomes === 0 ? given : sigmoid(this.#edgeScores(Int32Array.of(a, b)).logitOf(0, 1, given));
  }

  /**
   * The whole network with these chances. It shares the lists of friends with the given graph.
   * @param exploring Adds the bonus for users who are worth finding out about. That is the graph to choose invitations on.
   */
  graph({ exploring = false } = {}): Graph {
    const { graph } = this.population;
    const everyone = new Int32Array(graph.userCount);
    for (let user = 0; user < everyone.length; user++) everyone[user] = user;
    const acceptance = this.#acceptances(everyone, exploring ? this.estimates.exploring : null);
    if (this.estimates.joining.outcomes === 0) return { ...graph, acceptance };
    return { ...graph, acceptance, slotProbability: this.#slotProbabilities(everyone), slotMask: -1 };
  }

  /** One of the laws that the evidence leaves open, drawn by the doubt about each effect. It has no doubt of its own. */
  draw(seed: number): Chances {
    const random = createRandom(seed);
    const drawn = (rule: Rule): Rule => ({
      ...rule,
      level: rule.level + rule.doubt * normalFrom(random),
      doubt: 0,
      terms: rule.terms.map((term) => ({ ...term, effect: term.effect + term.doubt * normalFrom(random), doubt: 0 })),
    });
    const { acceptance, joining } = this.estimates;
    return new Chances(this.population, { ...this.estimates, acceptance: drawn(acceptance), joining: drawn(joining) });
  }

  #acceptances(users: Int32Array, exploring?: Estimates['exploring']): Float64Array {
    const { acceptance: given, offsets } = this.population.graph;
    const rule = this.estimates.acceptance;
    if (rule.outcomes === 0) return Float64Array.from(users, (user) => given[user]);
    const { sums, variances } = scoreAcceptances(this.population, rule, users);
    this.#addPersonal(sums, users, 'acceptance');
    const { mostFriends = -1, bonus = 0 } = exploring ?? {};
    for (let at = 0; at < users.length; at++) {
      const isExplored = offsets[users[at] + 1] - offsets[users[at]] <= mostFriends;
      sums[at] = sigmoid(flatten(sums[at], variances[at]) + (isExplored ? bonus : 0));
    }
    return sums;
  }

  #edgeScores(users: Int32Array): EdgeScores {
    const scores = new EdgeScores(this.population, this.estimates.joining, users);
    this.#addPersonal(scores.ends, users, 'joining');
    return scores;
  }

  #addPersonal(sums: Float64Array, users: Int32Array, kind: 'acceptance' | 'joining'): void {
    if (this.#people.size > 0)
      for (let at = 0; at < users.length; at++) sums[at] += this.#people.get(users[at])?.[kind] ?? 0;
  }

  #slotProbabilities(everyone: Int32Array): Float64Array {
    const { graph } = this.population;
    const { offsets, friends, slotProbability: given, slotMask } = graph;
    const scores = this.#edgeScores(everyone);
    const common = scores.needsCommonFriends ? commonFriendsByEdge(graph) : undefined;
    const chances = new Float64Array(friends.length);
    // Edges come in order of their lower end, so each user's slots for lower friends fill up from the front.
    const next = offsets.slice(0, graph.userCount);
    for (let user = 0, edge = 0; user < graph.userCount; user++) {
      for (let slot = next[user], last = offsets[user + 1]; slot < last; slot++, edge++) {
        const friend = friends[slot];
        const logit = scores.logitOf(user, friend, given[slot & slotMask], common ? common[edge] : 0);
        chances[slot] = chances[next[friend]++] = sigmoid(logit);
      }
    }
    return chances;
  }
}
