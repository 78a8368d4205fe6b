import { MAX_USER_ID_LENGTH } from '../../api/common.js';
import { quote } from '../../api/problems.js';
import { shared, sharedCopy, withRoom } from '../arrays.js';
import { checkId } from '../check-id.js';
import { IdNumbering } from './id-numbering.js';
import { MAX_LABEL_LENGTH, type Limits } from '../limits.js';
import { counted, type Report } from '../report.js';
import { indexUsers, type UserTableData } from '../user-table.js';
import { MAX_TEXT_BYTES, Texts } from './texts.js';

/** The users met so far, with what is known of each. */
export class UserCollector {
  readonly #ids = new IdNumbering();
  readonly #scratch = Buffer.alloc(4 * MAX_USER_ID_LENGTH);
  #hasAcceptance = new Uint8Array(0);
  #acceptance = new Float64Array(0);
  readonly #labels = new Texts();

  constructor(private readonly limits: Limits) {}

  get count(): number {
    return this.#ids.count;
  }

  idOf(user: number): string {
    return this.#ids.idOf(user);
  }

  /** The number of the user whose id is these valid UTF-8 bytes. An id is checked when it is first met. */
  numberBytes(bytes: Buffer, start: number, end: number, report: Report, line?: number): number {
    const known = this.#ids.count;
    const user = this.#ids.number(bytes, start, end);
    if (user === known) this.#checkNewcomer(bytes, start, end, report, line);
    return user;
  }

  number(id: string, report: Report, line?: number): number {
    // These two faults would be lost in the encoding.
    if (id.length > MAX_USER_ID_LENGTH || !id.isWellFormed()) checkId(id, report, line);
    return this.numberBytes(this.#scratch, 0, this.#scratch.write(id), report, line);
  }

  acceptanceOf(user: number): number | undefined {
    return this.#hasAcceptance[user] ? this.#acceptance[user] : undefined;
  }

  setAcceptance(user: number, acceptance: number): void {
    (this.#hasAcceptance = withRoom(this.#hasAcceptance, user + 1))[user] = 1;
    (this.#acceptance = withRoom(this.#acceptance, user + 1))[user] = acceptance;
  }

  hasLabel(user: number): boolean {
    return this.#labels.has(user);
  }

  setLabel(user: number, label: string, report: Report, line?: number): void {
    if (label.length > MAX_LABEL_LENGTH)
      throw report.refusal(
        `The label ${quote(label)} is longer than ${MAX_LABEL_LENGTH} characters. Shorten it.`,
        line,
      );
    if (label.includes('\0') || !label.isWellFormed())
      throw report.refusal(`The label ${quote(label)} holds a NUL or is not valid Unicode. Retype it.`, line);
    if (this.#labels.size > MAX_TEXT_BYTES)
      throw report.tooLarge('The labels take more than 2 GiB. Leave them out.', line);
    this.#labels.set(user, label);
  }

  finish(defaultAcceptance: number): { users: UserTableData; acceptance: Float64Array; defaulted: number } {
    const { count, bytes, offsets } = this.#ids;
    const acceptance = shared(Float64Array, count);
    let defaulted = 0;
    for (let user = 0; user < count; user++) {
      const given = this.acceptanceOf(user);
      if (given === undefined) defaulted++;
      acceptance[user] = given ?? defaultAcceptance;
    }

    const labels = this.#labels.pack(this.#labels.size === 0 ? 0 : count);
    const [labelBytes, labelOffsets] = [
      labels.bytes,
      this.#labels.size === 0 ? shared(Uint32Array, 0) : labels.offsets,
    ];
    const ids = { idBytes: sharedCopy(bytes, offsets[count]), idOffsets: sharedCopy(offsets, count + 1) };
    return { users: indexUsers({ ...ids, labelBytes, labelOffsets }), acceptance, defaulted };
  }

  #checkNewcomer(bytes: Buffer, start: number, end: number, report: Report, line?: number): void {
    let plain = end > start && end - start <= MAX_USER_ID_LENGTH;
    for (let at = start; plain && at < end; at++) plain = bytes[at] >= 0x20 && bytes[at] < 0x7f;
    if (!plain) checkId(bytes.toString('utf8', start, end), report, line);
    const { count, offsets } = this.#ids;
    if (count > this.limits.maxUsers)
      throw report.tooLarge(
        `There are more than ${counted(this.limits.maxUsers, 'user')}. Import a part, or raise the limit on users.`,
        line,
      );
    if (offsets[count] > MAX_TEXT_BYTES) throw report.tooLarge('The ids take more than 2 GiB. Shorten them.', line);
  }
}
