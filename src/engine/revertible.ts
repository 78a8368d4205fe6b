import { bytesOf } from './graph.js';

/** A number for each user, with changes that can be taken back at the cost of making them. */
export class Revertible {
  /** Writing here changes a value for good. */
  readonly values: Float64Array;
  #isChanged = new Uint8Array(0);
  #users = new Int32Array(0);
  #before = new Float64Array(0);
  #count = 0;

  constructor(userCount: number) {
    this.values = new Float64Array(userCount);
  }

  get byteLength(): number {
    return bytesOf(this.values, this.#isChanged, this.#users, this.#before);
  }

  /** Sets a value until `revert`. */
  setForNow(user: number, value: number): void {
    if (this.#count === this.#users.length) this.#grow();
    if (this.#isChanged[user] === 0) {
      this.#isChanged[user] = 1;
      this.#users[this.#count] = user;
      this.#before[this.#count++] = this.values[user];
    }
    this.values[user] = value;
  }

  /** Returns the users whose values it restored, in a view that holds until the next change. */
  revert(): Int32Array {
    const users = this.#users.subarray(0, this.#count);
    for (let index = 0; index < users.length; index++) {
      this.values[users[index]] = this.#before[index];
      this.#isChanged[users[index]] = 0;
    }
    this.#count = 0;
    return users;
  }

  #grow(): void {
    if (this.#count === 0) this.#isChanged = new Uint8Array(this.values.length);
    const length = Math.min(4 * this.#count + 1024, this.values.length + 1);
    const [users, before] = [new Int32Array(length), new Float64Array(length)];
    users.set(this.#users);
    before.set(this.#before);
    [this.#users, this.#before] = [users, before];
  }
}
