import type { Fitted } from '../../api/fitted.js';
import { degreeOf, edgeFrom, probabilityOf, type Graph } from '../../engine/graph.js';
import type { OpenRealization } from '../../engine/open-realization.js';
import type { GraphRecipe } from '../../gains/recipe.js';
import { Chances } from '../../learning/chances.js';
import { renameUsers } from '../../learning/estimates.js';
import type { LoadedNetwork } from '../../networks/loaded.js';

const meanAcceptances = new WeakMap<Graph, number>();

function meanAcceptanceOf(graph: Graph): number {
  let mean = meanAcceptances.get(graph);
  if (mean === undefined) {
    let sum = 0;
    for (let user = 0; user < graph.userCount; user++) sum += graph.acceptance[user];
    meanAcceptances.set(graph, (mean = graph.userCount > 0 ? sum / graph.userCount : 0.5));
  }
  return mean;
}

/**
 * A campaign's graph: its network plus its additions, with the chances that it has learned, read one user or edge at a time. It copies nothing of the
 * network. A thread that needs the whole as arrays builds it from `recipe()`.
 */
export class CampaignGraph {
  #chances: Chances | undefined;
  #recipe: GraphRecipe | undefined;

  constructor(
    private readonly network: LoadedNetwork,
    private readonly realization: OpenRealization,
  ) {}

  get userCount(): number {
    return this.realization.userCount;
  }

  /** How many users and edges the campaign has that its network lacks. */
  get added(): { users: number; edges: number } {
    return { users: this.userCount - this.network.graph.userCount, edges: this.realization.added.sources.length };
  }

  /** Those of the estimates in force, if there are any. */
  get chances(): Chances | undefined {
    return this.#chances;
  }

  /** With null, the given probabilities hold again. */
  useEstimates(fitted: Fitted | null): void {
    this.#chances = fitted ? this.chancesBy(fitted) : undefined;
    this.#recipe = undefined;
  }

  chancesBy(fitted: Fitted): Chances {
    const numberOf = (id: string) => {
      const user = this.network.users.indexOf(id);
      return user < 0 ? undefined : user;
    };
    return new Chances(this.network, renameUsers(fitted, numberOf));
  }

  isAddedEdge(edge: number): boolean {
    return edge >= this.network.graph.edgeCount;
  }

  /** The number of the edge between two users, or -1. It stays the same for as long as the state lives. */
  findEdge(a: number, b: number): number {
    return this.realization.findEdge(a, b);
  }

  /** The lower first. */
  endsOf(edge: number): [number, number] {
    return this.realization.endsOf(edge);
  }

  degreeOf(user: number): number {
    return this.#storedDegreeOf(user) + this.realization.addedFriendsOf(user).length;
  }

  /** One of a user's friends, from 0 up to their degree: the network's in its order, then the added ones. */
  friendAt(user: number, position: number): { friend: number; edge: number } {
    const { graph } = this.network;
    const stored = this.#storedDegreeOf(user);
    if (position < stored) {
      const slot = graph.offsets[user] + position;
      return { friend: graph.friends[slot], edge: edgeFrom(graph, user, slot) };
    }
    const friend = this.realization.addedFriendsOf(user)[position - stored];
    return { friend, edge: this.findEdge(user, friend) };
  }

  /** A user's friends alone, which is quicker than with their edges. */
  *friendsOf(user: number): Generator<number> {
    const { offsets, friends, userCount } = this.network.graph;
    if (user < userCount) yield* friends.subarray(offsets[user], offsets[user + 1]);
    yield* this.realization.addedFriendsOf(user);
  }

  *edgesOf(user: number): Generator<{ friend: number; edge: number }> {
    for (let position = 0, degree = this.degreeOf(user); position < degree; position++)
      yield this.friendAt(user, position);
  }

  /** An added user has the network's mean. */
  acceptanceOf(user: number): number {
    const { graph } = this.network;
    if (this.#chances) return this.#chances.acceptanceOf(user);
    return user < graph.userCount ? graph.acceptance[user] : meanAcceptanceOf(graph);
  }

  /** An added edge has joined, and was never a chance. */
  probabilityOf(edge: number): number {
    if (this.isAddedEdge(edge)) return 1;
    return this.#chances?.probabilityOf(...this.endsOf(edge)) ?? probabilityOf(this.network.graph, edge);
  }

  /** The same object for as long as the graph stays the same. */
  recipe(): GraphRecipe {
    const { users, edges } = this.added;
    const built = this.#recipe?.additions;
    if (this.#recipe && built?.acceptance.length === users && built.sources.length === edges) return this.#recipe;
    const { id, graph, attributes, given } = this.network;
    const { sources, targets } = this.realization.added;
    const additions = {
      acceptance: new Float64Array(users).fill(users > 0 ? this.acceptanceOf(graph.userCount) : 0),
      sources: Int32Array.from(sources),
      targets: Int32Array.from(targets),
    };
    return (this.#recipe = {
      networkId: id,
      population: { graph, attributes, given },
      estimates: this.#chances?.estimates,
      additions,
    });
  }

  #storedDegreeOf(user: number): number {
    const { graph } = this.network;
    return user < graph.userCount ? degreeOf(graph, user) : 0;
  }
}
