import { createRandom, createWorld, findEdge, probabilityOf, type Graph, type World } from '../engine/index.js';
import { commonFriendsBySlot } from './common-friends.js';
import { EdgeOdds } from './edge-odds.js';
import type { Estimates, PersonalEffect, Population, Rule } from './estimates.js';
import { flatten, normalFrom, sigmoid } from './logistic.js';
import { scoreAcceptances } from './scores.js';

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
    return this.acceptancesOf([user])[0];
  }

  /** `acceptanceOf` for many users, which is far quicker than one by one. */
  acceptancesOf(users: readonly number[]): number[] {
    const { userCount } = this.population.graph;
    const chances = this.#acceptances(Int32Array.from(users, (user) => (user < userCount ? user : 0)));
    return users.map((user, at) => (user < userCount ? chances[at] : this.estimates.acceptance.mean));
  }

  /** Two users who are not friends in the network get its mean. */
  probabilityOf(a: number, b: number): number {
    return this.probabilitiesOf([a], [b])[0];
  }

  /** `probabilityOf` for many pairs, which is far quicker than one by one. */
  probabilitiesOf(sources: readonly number[], targets: readonly number[]): number[] {
    const { graph } = this.population;
    const { joining } = this.estimates;
    const odds = this.#edgeOdds(Int32Array.from([...sources, ...targets]));
    return sources.map((source, at) => {
      const edge = findEdge(graph, source, targets[at]);
      if (edge < 0) return joining.mean;
      const given = probabilityOf(graph, edge);
      return joining.outcomes === 0 ? given : odds.chanceOf(at, sources.length + at, given);
    });
  }

  /**
   * The whole network with these chances. It shares the lists of friends with the given graph.
   * @param exploring Adds the bonus for users who are worth finding out about. That is the graph to choose invitations on.
   */
  graph({ exploring = false } = {}): Graph {
    const { graph } = this.population;
    const everyone = everyoneIn(graph);
    const acceptance = this.#acceptances(everyone, exploring ? this.estimates.exploring : null);
    if (this.estimates.joining.outcomes === 0) return { ...graph, acceptance };
    return { ...graph, acceptance, slotProbability: this.#slotProbabilities(everyone), slotMask: -1 };
  }

  /**
   * A world to simulate in, under one of the laws that the evidence leaves open: each effect is drawn by the doubt
   * about it. Users and edges beyond the network's keep the chances that they have in `graph`.
   */
  drawWorld(graph: Graph, seed: number): World {
    const random = createRandom(seed);
    const drawn = (rule: Rule): Rule => ({
      ...rule,
      level: rule.level + rule.doubt * normalFrom(random),
      doubt: 0,
      terms: rule.terms.map((term) => ({ ...term, effect: term.effect + term.doubt * normalFrom(random), doubt: 0 })),
    });
    const { acceptance, joining } = this.estimates;
    const law = new Chances(this.population, {
      ...this.estimates,
      acceptance: drawn(acceptance),
      joining: drawn(joining),
    });
    const { graph: stored } = this.population;
    const everyone = everyoneIn(stored);
    const acceptances = graph.acceptance.slice();
    acceptances.set(law.#acceptances(everyone));
    const coins = createWorld({ ...graph, acceptance: acceptances }, seed);
    if (joining.outcomes === 0) return coins;
    const odds = law.#edgeOdds(everyone);
    return {
      accepts: (user) => coins.accepts(user),
      joins(asker, friend, believed) {
        const edge = findEdge(stored, asker, friend);
        const chance = edge < 0 ? believed : odds.chanceOf(asker, friend, probabilityOf(stored, edge));
        return coins.joins(asker, friend, chance);
      },
    };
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

  #edgeOdds(users: Int32Array): EdgeOdds {
    return new EdgeOdds(this.population, this.estimates.joining, users, (sums) =>
      this.#addPersonal(sums, users, 'joining'),
    );
  }

  #addPersonal(sums: Float64Array, users: Int32Array, kind: 'acceptance' | 'joining'): void {
    // A look-up for each of a million users would cost more than all the terms.
    if (everyones.has(users)) for (const [user, person] of this.#people) sums[user] += person[kind];
    else for (let at = 0; at < users.length; at++) sums[at] += this.#people.get(users[at])?.[kind] ?? 0;
  }

  #slotProbabilities(everyone: Int32Array): Float64Array {
    const { graph } = this.population;
    const { offsets, friends, slotProbability: given, slotMask: givenMask } = graph;
    const odds = this.#edgeOdds(everyone);
    const common = odds.needsCommonFriends ? commonFriendsBySlot(graph) : new Uint16Array();
    const chances = new Float64Array(friends.length);
    const run = { friends, given, givenMask, common, chances };
    for (let user = 0; user < graph.userCount; user++) odds.fill(user, run, offsets[user], offsets[user + 1]);
    return chances;
  }
}

/** The lists in which every user stands at their own number. */
const everyones = new WeakSet<Int32Array>();

function everyoneIn({ userCount }: Graph): Int32Array {
  const users = new Int32Array(userCount);
  for (let user = 0; user < userCount; user++) users[user] = user;
  everyones.add(users);
  return users;
}
