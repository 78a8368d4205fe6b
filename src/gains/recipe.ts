import { extendGraph, type Additions } from '../engine/extend.js';
import type { Graph } from '../engine/index.js';
import { Chances } from '../learning/chances.js';
import type { Estimates, Population } from '../learning/estimates.js';

/** All that a campaign's graph follows from, as plain data that crosses to a thread without copying the network. */
export interface GraphRecipe {
  networkId: string;
  /** The stored network. */
  population: Population;
  estimates?: Estimates;
  additions: Additions;
}

/**
 * The campaign's graph as the engine takes it: the network's own, unless the campaign differs from it.
 * @param options `exploring` gives the graph to choose invitations on.
 */
export function buildGraph({ population, estimates, additions }: GraphRecipe, options?: { exploring: boolean }): Graph {
  return extendGraph(estimates ? new Chances(population, estimates).graph(options) : population.graph, additions);
}
