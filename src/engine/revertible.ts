import { bytesOf } from './graph.js';

/** A number for each user, with changes that can be taken back at the cost of making them. */
export class Revertible {
  /** Writing here changes a value for good, unless `keep` came first. */
  readonly values: Float64Array;
  /** The changes in order: whose value, and what it was before. */
  #users = new Int32Array(0);
  #before = new Float64Array(0);
  #count = 0;
  /** All the values to go back to, in place of that record once it is half as long as they are. */
  #original: Float64Array | undefined;

  constructor(userCount: number) {
    this.values = new Float64Array(userCount);
  }

  get byteLength(): number {
    return bytesOf(this.values, this.#users, this.#before, this.#original);
  }

  /** Sets a value until `revert`. */
  setForNow(user: number, value: number): void {
    if (this.#makeRoom(1)) {
      this.#users[this.#count] = user;
      this.#before[this.#count++] = this.values[user];
    }
    this.values[user] = value;
  }

  /** Notes the values of the first `count` of these users, so that the caller can change them until `revert`. */
  keep(users: Int32Array, count: number): void {
    if (!this.#makeRoom(count)) return;
    const { values } = this;
    const before = this.#before.subarray(this.#count);
    for (let index = 0; index < count; index++) before[index] = values[users[index]];
    this.#users.set(users.subarray(0, count), this.#count);
    this.#count += count;
  }

  revert(): void {
    if (this.#original) this.values.set(this.#original);
    else this.#undoInto(this.values);
    this.#original = undefined;
  }

  #undoInto(values: Float64Array): void {
    const [users, before] = [this.#users, this.#before];
    for (let index = this.#count - 1; index >= 0; index--) values[users[index]] = before[index];
    this.#count = 0;
  }

  /** Returns whether this many more changes are to be recorded one by one. */
  #makeRoom(more: number): boolean {
    if (this.#original) return false;
    const needed = this.#count + more;
    if (needed <= this.#users.length) return true;
    if (2 * needed > this.values.length) {
      this.#undoInto((this.#original = this.values.slice()));
      return false;
    }
    const [users, before] = [new Int32Array(2 * needed), new Float64Array(2 * needed)];
    users.set(this.#users);
    before.set(this.#before);
    [this.#users, this.#before] = [users, before];
    return true;
  }
}
