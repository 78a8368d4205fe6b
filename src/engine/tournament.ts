/** The key of a user who is out of the running. */
export const OUT = -Infinity;

/** A key for each user, in a tree whose nodes hold the highest key below them. Ties go to the lowest user. */
export class Tournament {
  /** Writable in bulk, if `rebuild` follows. */
  readonly keys: Float64Array;
  readonly #nodes: Float64Array;
  readonly #leaves: number;

  constructor(userCount: number) {
    this.#leaves = 2 ** Math.ceil(Math.log2(Math.max(2, userCount)));
    this.#nodes = new Float64Array(2 * this.#leaves).fill(OUT, this.#leaves + userCount);
    this.keys = this.#nodes.subarray(this.#leaves, this.#leaves + userCount);
  }

  get byteLength(): number {
    return this.#nodes.byteLength;
  }

  rebuild(): void {
    const nodes = this.#nodes;
    for (let node = this.#leaves - 1; node > 0; node--) nodes[node] = Math.max(nodes[2 * node], nodes[2 * node + 1]);
  }

  /** The user with the highest key, or -1 if all are out. */
  top(): number {
    const nodes = this.#nodes;
    const leaves = this.#leaves;
    const highest = nodes[1];
    if (highest === OUT) return -1;
    let node = 1;
    while (node < leaves) node = 2 * node + Number(nodes[2 * node] !== highest);
    return node - leaves;
  }

  set(user: number, key: number): void {
    const nodes = this.#nodes;
    for (let node = this.#leaves + user; node > 0 && nodes[node] !== key; node >>= 1) {
      nodes[node] = key;
      if (nodes[node ^ 1] > key) key = nodes[node ^ 1];
    }
  }
}
