import { endsOf, findEdge } from './graph.js';
import { knowledgeOf, Realization, type EdgeState, type Effects, type Observation } from './realization.js';

type Report = Observation & { kind: 'edges' };

/**
 * ψ on a graph that grows: a user or a joined edge that an observation names and the graph lacks is added, at a cost
 * that does not depend on the graph's size. Added users and edges are numbered on from the graph's own, so no number
 * ever shifts. The same observations give the same ψ in a plain `Realization` on `extendGraph` of the additions.
 */
export class OpenRealization extends Realization {
  /** The ends of the added edges, the lower first. */
  readonly added = { sources: [] as number[], targets: [] as number[] };
  readonly #addedNumbers = new Map<string, number>();

  get userCount(): number {
    return knowledgeOf(this).userCount;
  }

  override get byteLength(): number {
    return super.byteLength + 200 * this.#addedNumbers.size;
  }

  /** The number of the edge between two users, added or not, or -1. */
  findEdge(a: number, b: number): number {
    const edge = findEdge(this.graph, a, b);
    return edge >= 0 ? edge : (this.#addedNumbers.get(keyOf(a, b)) ?? -1);
  }

  endsOf(edge: number): [number, number] {
    const index = edge - this.graph.edgeCount;
    return index < 0 ? endsOf(this.graph, edge) : [this.added.sources[index], this.added.targets[index]];
  }

  /** The other ends of a user's added edges. */
  addedFriendsOf(user: number): readonly number[] {
    return knowledgeOf(this).addedFriends.get(user) ?? [];
  }

  override outcomeOf(edge: number): EdgeState {
    return edge < this.graph.edgeCount ? super.outcomeOf(edge) : 'joined';
  }

  /** `outcomeOf` for a caller who has the edge's ends, which mostly saves looking for them. */
  outcomeBetween(a: number, b: number, edge: number): EdgeState {
    const { touchedAt } = knowledgeOf(this);
    return edge < this.graph.edgeCount && (touchedAt[a] === 0 || touchedAt[b] === 0) ? 'unknown' : this.outcomeOf(edge);
  }

  override *knownEdges(from = 0): Generator<number> {
    const { edgeCount } = this.graph;
    yield* super.knownEdges(from);
    for (let edge = Math.max(from, edgeCount); edge < edgeCount + this.#addedNumbers.size; edge++) yield edge;
  }

  /** Adds users until there are this many. */
  growTo(userCount: number): void {
    knowledgeOf(this).growTo(userCount);
  }

  override observe(observation: Observation): Effects {
    if (observation.kind === 'edges') return this.#report(observation);
    if ('user' in observation) this.growTo(observation.user + 1);
    return super.observe(observation);
  }

  #report(report: Report): Effects {
    const { sources, targets, joined } = report;
    const [inside, outside]: number[][] = [[], []];
    for (let at = 0; at < sources.length; at++) {
      const isInside = findEdge(this.graph, sources[at], targets[at]) >= 0;
      if (!isInside && (!joined[at] || sources[at] === targets[at]))
        throw new RangeError(`Users ${sources[at]} and ${targets[at]} are not friends, and cannot be added as such.`);
      (isInside ? inside : outside).push(at);
    }
    if (outside.length === 0) return super.observe(report);

    const pick = <T>(values: ArrayLike<T>) => inside.map((at) => values[at]);
    const effects = super.observe({ ...report, sources: pick(sources), targets: pick(targets), joined: pick(joined) });
    for (const at of outside) this.#add(Math.min(sources[at], targets[at]), Math.max(sources[at], targets[at]));
    return { ...effects, participants: effects.participants.concat(knowledgeOf(this).settle()) };
  }

  #add(lower: number, upper: number): void {
    const key = keyOf(lower, upper);
    if (this.#addedNumbers.has(key)) return;
    this.#addedNumbers.set(key, this.graph.edgeCount + this.#addedNumbers.size);
    this.added.sources.push(lower);
    this.added.targets.push(upper);
    this.growTo(upper + 1);
    knowledgeOf(this).addJoinedEdge(lower, upper);
  }
}

const keyOf = (a: number, b: number) => (a < b ? `${a} ${b}` : `${b} ${a}`);
