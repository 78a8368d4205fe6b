/** The key of a user who is out of the running. */
export const OUT = -Infinity;

/** Users to a leaf of the tree: one cache line of keys. */
const GROUP = 8;

/** A key for each user, under a tree whose nodes hold the highest key below them. Ties go to the lowest user. */
export class Tournament {
  /** Writable in bulk, if `rebuild` follows. */
  readonly keys: Float64Array;
  readonly #nodes: Float64Array;
  readonly #leaves: number;
  #barred: Uint8Array | undefined;

  constructor(userCount: number) {
    this.keys = new Float64Array(userCount);
    this.#leaves = 2 ** Math.ceil(Math.log2(Math.max(2, userCount / GROUP)));
    this.#nodes = new Float64Array(2 * this.#leaves);
  }

  get byteLength(): number {
    return this.keys.byteLength + this.#nodes.byteLength;
  }

  /** Passes over the users whose entry is not 0. Their keys are kept. O(users) if the mask is another than before. */
  bar(mask: Uint8Array | undefined): void {
    if (mask === this.#barred) return;
    this.#barred = mask;
    this.rebuild();
  }

  /** Takes over the keys and the mask of another of the same size. */
  copyFrom(other: Tournament): void {
    this.keys.set(other.keys);
    this.#nodes.set(other.#nodes);
    this.#barred = other.#barred;
  }

  rebuild(): void {
    const nodes = this.#nodes;
    const leaves = this.#leaves;
    for (let node = 2 * leaves - 1; node > 0; node--) {
      nodes[node] = node >= leaves ? this.#highestIn(node - leaves) : Math.max(nodes[2 * node], nodes[2 * node + 1]);
    }
  }

  /** The user with the highest key, or -1 if all are out. */
  top(): number {
    const nodes = this.#nodes;
    const leaves = this.#leaves;
    const highest = nodes[1];
    if (highest === OUT) return -1;
    let node = 1;
    while (node < leaves) node = 2 * node + +(nodes[2 * node] !== highest);
    let user = GROUP * (node - leaves);
    while (this.keys[user] !== highest || this.#barred?.[user]) user++;
    return user;
  }

  set(user: number, key: number): void {
    const nodes = this.#nodes;
    const group = Math.floor(user / GROUP);
    this.keys[user] = key;
    let highest = this.#highestIn(group);
    for (let node = this.#leaves + group; node > 0 && nodes[node] !== highest; node >>= 1) {
      nodes[node] = highest;
      if (nodes[node ^ 1] > highest) highest = nodes[node ^ 1];
    }
  }

  #highestIn(group: number): number {
    const { keys } = this;
    let highest = OUT;
    for (let user = GROUP * group, end = Math.min(user + GROUP, keys.length); user < end; user++) {
      if (keys[user] > highest && !this.#barred?.[user]) highest = keys[user];
    }
    return highest;
  }
}
