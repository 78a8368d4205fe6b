import { MAX_ATTRIBUTE_LENGTH, MAX_ATTRIBUTES, type OfferedAttribute } from '../../api/attributes.js';
import { quote, Refusal } from '../../api/problems.js';
import type { Attribute, AttributeValue } from '../../learning/attributes.js';
import { numberText } from '../numbers.js';
import { Report } from '../report.js';
import { attributeOf } from './attribute-kinds.js';
import { MAX_TEXT_BYTES, Texts } from './texts.js';

const EXAMPLES = 3;

/** One attribute's values, kept as text until all are known and show what kind it is. A user's first value stands. */
export class AttributeColumn {
  readonly #texts = new Texts();
  #isText = false;
  #hasOtherTypes = false;

  constructor(
    readonly name: string,
    private readonly report: Report,
  ) {}

  /** A value as a file has it: "12" may be a number, and "NA" none. */
  set(user: number, text: string, line?: number): void {
    if (text === '' || this.#texts.has(user)) return;
    const whose = () => `The value ${quote(text)} of ${quote(this.name)}`;
    if (text.length > MAX_ATTRIBUTE_LENGTH)
      throw this.report.refusal(`${whose()} is longer than ${MAX_ATTRIBUTE_LENGTH} characters. Shorten it.`, line);
    if (text.includes('\0') || !text.isWellFormed())
      throw this.report.refusal(`${whose()} holds a NUL or is not valid Unicode. Retype it.`, line);
    if (this.#texts.size > MAX_TEXT_BYTES)
      throw this.report.tooLarge(`The values of ${quote(this.name)} take more than 2 GiB. Leave them out.`, line);
    this.#texts.set(user, text);
  }

  /** The same from valid UTF-8. Most values need no string. */
  setBytes(user: number, bytes: Buffer, start: number, end: number, line?: number): void {
    let isPlain = end - start <= MAX_ATTRIBUTE_LENGTH && this.#texts.size <= MAX_TEXT_BYTES;
    for (let at = start; isPlain && at < end; at++) isPlain = bytes[at] !== 0;
    if (!isPlain) this.set(user, bytes.toString('utf8', start, end), line);
    else if (!this.#texts.has(user)) this.#texts.setBytes(user, bytes, start, end);
  }

  /** A value whose type is known: text stays text, whatever it looks like. */
  setTyped(user: number, value: AttributeValue, line?: number): void {
    this.#isText ||= typeof value === 'string' && value !== '';
    this.#hasOtherTypes ||= typeof value !== 'string';
    this.set(user, typeof value === 'number' ? numberText(value) : String(value), line);
  }

  finish(userCount: number): Attribute {
    if (this.#isText && this.#hasOtherTypes)
      this.report.warn(
        'attribute_doubtful',
        `The attribute ${quote(this.name)} mixes text with other values, so all were read as text. Give null for a missing one.`,
      );
    return attributeOf(this.name, this.#texts, userCount, this.#isText, this.report);
  }
}

/** The attributes that the uploader asked for, in the order asked. */
export class AttributeCollector {
  readonly #columns = new Map<string, AttributeColumn | undefined>();

  /** @param option `attributeColumns`: names or positions, with commas between. */
  constructor(option = '') {
    for (const wanted of option.split(',')) if (wanted.trim() !== '') this.#columns.set(wanted.trim(), undefined);
  }

  get wanted(): string[] {
    return [...this.#columns.keys()];
  }

  /** The column for what was asked for as `wanted`, which the input calls `name`. */
  column(wanted: string, name: string, report: Report): AttributeColumn {
    let column = this.#columns.get(wanted);
    if (column) return column;
    column = [...this.#columns.values()].find((other) => other?.name === name) ?? new AttributeColumn(name, report);
    if (this.#columns.set(wanted, column).size > MAX_ATTRIBUTES)
      throw report.tooLarge(`There are more than ${MAX_ATTRIBUTES} attributes. Keep those that matter most.`);
    return column;
  }

  /** Lets go of each column's texts as it goes, so the collector is spent afterwards. */
  finish(userCount: number, report: Report): Attribute[] {
    const unknown = this.wanted.find((wanted) => !this.#columns.get(wanted));
    if (unknown !== undefined)
      throw report.refusal(
        `No user has ${quote(unknown)}. Correct attributeColumns, or give a users file with such a column.`,
      );
    const attributes: Attribute[] = [];
    for (const [wanted, column] of this.#columns) {
      if (column && !attributes.some(({ name }) => name === column.name)) attributes.push(column.finish(userCount));
      this.#columns.delete(wanted);
    }
    return attributes;
  }
}

/** What the first values of a column suggest that it would be stored as. Nothing if it could not be. */
export function offerAttribute(name: string, values: string[]): OfferedAttribute[] {
  const column = new AttributeColumn(name, new Report(undefined, []));
  try {
    values.forEach((value, user) => column.set(user, value));
    const examples = [...new Set(values)].filter((value) => value !== '').slice(0, EXAMPLES);
    return [{ name, kind: column.finish(values.length).kind, examples }];
  } catch (error) {
    if (error instanceof Refusal) return [];
    throw error;
  }
}
