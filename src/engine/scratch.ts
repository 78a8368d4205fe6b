import type { Graph } from './graph.js';

/**
 * Working memory for one walk through a graph at a time, shared by all campaigns on it in this thread.
 * Whoever uses `seen`, `rises`, `miss` or `lanes` leaves it as they found it.
 */
export class Scratch {
  /** One longer than needed, so that a kernel can write first and decide afterwards whether to advance. */
  readonly queue: Int32Array;
  /** Free for a value beside each entry of the queue. */
  readonly values: Float64Array;
  /** All 0. */
  readonly seen: Uint8Array;
  /** All 0. */
  readonly rises: Float64Array;
  /** The gains add to this the number of users whose edges they read. */
  askers = 0;
  readonly #miss: Float64Array[] = [];
  #lanes: Int32Array | undefined;

  constructor(private readonly graph: Graph) {
    const { userCount } = graph;
    this.queue = new Int32Array(userCount + 1);
    this.values = new Float64Array(userCount);
    this.seen = new Uint8Array(userCount);
    this.rises = new Float64Array(userCount);
  }

  /** Whether these users of the queue have so many edges that looking at every user beats listing their friends. */
  isCrowded(from: number, to: number): boolean {
    const { offsets, userCount } = this.graph;
    let slots = 0;
    for (let index = from; index < to && slots < userCount; index++) {
      slots += offsets[this.queue[index] + 1] - offsets[this.queue[index]];
    }
    return slots >= userCount;
  }

  /** One array for each hop; all 1. */
  miss(hop: number): Float64Array {
    return (this.#miss[hop] ??= new Float64Array(this.graph.userCount).fill(1));
  }

  /** Two words for each user; all 0. */
  get lanes(): Int32Array {
    return (this.#lanes ??= new Int32Array(2 * this.graph.userCount));
  }
}

const scratches = new WeakMap<Graph, Scratch>();

export function scratchFor(graph: Graph): Scratch {
  let scratch = scratches.get(graph);
  if (!scratch) scratches.set(graph, (scratch = new Scratch(graph)));
  return scratch;
}
