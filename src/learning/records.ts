// What each person has done before, as features. How much that tells of what they do next is fitted like any effect:
// in some games it is next to nothing, and in others people always do the same.

/** Having accepted more often than expected, less often, and the same for joining when asked. */
export const RECORD_FEATURES = 4;

export class Records {
  /** For each user: the acceptances that happened and that were expected, and then the joins. */
  readonly #counts: Float32Array;
  readonly users: number[] = [];
  readonly #isListed: Uint8Array;

  constructor(userCount: number) {
    this.#counts = new Float32Array(4 * userCount);
    this.#isListed = new Uint8Array(userCount);
  }

  /** A user below 0 is one whom this network lacks, and has no record. */
  add(user: number, kind: 'acceptance' | 'joining', happened: boolean, expected: number): void {
    if (user < 0) return;
    const at = 4 * user + (kind === 'acceptance' ? 0 : 2);
    this.#counts[at] += Number(happened);
    this.#counts[at + 1] += expected;
    if (!this.#isListed[user]) this.users.push(user);
    this.#isListed[user] = 1;
  }

  /** Adds the user's features to those in `into`, from `from` on. */
  addFeatures(user: number, into: Float64Array, from: number): void {
    if (user < 0 || !this.#isListed[user]) return;
    for (let at = 0; at < RECORD_FEATURES; at += 2) {
      const surprise = Math.log((1 + this.#counts[4 * user + at]) / (1 + this.#counts[4 * user + at + 1]));
      into[from + at + Number(surprise < 0)] += surprise;
    }
  }
}
