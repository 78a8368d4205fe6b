// Tells from all the values of an attribute whether they are numbers, yes and no, categories or unique text.
import { quote } from '../../api/problems.js';
import { MISSING, NO, YES, type Attribute } from '../../learning/attributes.js';
import { shared } from '../arrays.js';
import { isMissing, isNull } from '../numbers.js';
import type { Report } from '../report.js';
import { numbersIn } from './attribute-numbers.js';
import { IdNumbering } from './id-numbering.js';
import type { Texts } from './texts.js';

const MAX_CATEGORIES = 250_000;
/** With fewer values than this, that they all differ says nothing. */
const FEW_VALUES = 10;
const YES_WORD = /^(?:y|yes|t|true|ja|wahr|oui|vrai|s[ií]|sim|verdadei?ro)$/i;
const NO_WORD = /^(?:n|no|f|false|nein|falsch|non|faux|não|falso)$/i;
const ADDRESS = /^[^\s@]+@[^\s@]+\.\w+$/;
// Beside one of these, "NA" is North America.
const REGION = /^(?:EU|EUW|EUNE|EMEA|APAC|LATAM|OCE|ASIA|SEA)$/;

/** With `isText` the values are known to be text, so none of them is a number or stands for a missing one. */
export function attributeOf(name: string, texts: Texts, count: number, isText: boolean, report: Report): Attribute {
  const warn = (message: string) => report.warn('attribute_doubtful', `The attribute ${quote(name)} ${message}`);
  const { values, strays, firstStray, numbers } = numbersIn(name, texts, count, isText, report);
  if (values) {
    if (numbers === 0) warn('has no values. Check the column.');
    return { name, kind: 'number', values };
  }
  if (!isText && numbers > strays)
    warn(`was read as text, as ${quote(firstStray)} is no number. Empty such cells to have it read as numbers.`);

  const { words, codes } = numberWords(texts, count);
  if (!isText && isYesOrNo(words)) {
    const codeOf = [MISSING, ...words.map((word) => (YES_WORD.test(word) ? YES : NO_WORD.test(word) ? NO : MISSING))];
    return { name, kind: 'boolean', codes: recoded(codes, codeOf, Uint8Array) };
  }

  const keepsNa = words.some((word) => REGION.test(word));
  const isNone = (word: string) => !isText && isNull(word) && !(keepsNa && word === 'NA');
  const categories = words.filter((word) => !isNone(word));
  if (words.includes('NA') && isNone('NA') && categories.every((word) => /^[A-Z]{2}$/.test(word)))
    warn('has "NA" among other codes, which was read as no value. If it is a code, spell it out.');
  let next = 0;
  const codeOf = [MISSING, ...words.map((word) => (isNone(word) ? MISSING : ++next))];
  const present = codes.reduce((sum, code) => sum + Number(codeOf[code] !== MISSING), 0);
  if (words.length > MAX_CATEGORIES || areUnique(categories, present)) {
    for (let user = 0; user < count; user++)
      if (texts.lengths[user] <= 6 && isNone(texts.get(user))) texts.remove(user);
    report.warn(
      'attribute_unique',
      `The attribute ${quote(name)} has too many different values to learn from. It is only shown and exported.`,
    );
    return { name, kind: 'text', ...texts.pack(count) };
  }
  if (categories.length < 2 ** 8)
    return { name, kind: 'category', categories, codes: recoded(codes, codeOf, Uint8Array) };
  const wide = categories.length < 2 ** 16 ? recoded(codes, codeOf, Uint16Array) : recoded(codes, codeOf, Uint32Array);
  return { name, kind: 'category', categories, codes: wide };
}

/** The distinct texts, and for each user their index + 1. It stops when there are too many for categories. */
function numberWords(texts: Texts, count: number): { words: string[]; codes: Uint32Array } {
  const numbering = new IdNumbering();
  const codes = new Uint32Array(count);
  const { bytes, starts, lengths } = texts;
  for (let user = 0; user < count && numbering.count <= MAX_CATEGORIES; user++)
    if (texts.has(user)) codes[user] = 1 + numbering.number(bytes, starts[user], starts[user] + lengths[user]);
  return { words: Array.from({ length: numbering.count }, (_, word) => numbering.idOf(word)), codes };
}

/** A lone "F" or "N" could stand for anything. */
function isYesOrNo(words: string[]): boolean {
  const given = words.filter((word) => !isMissing(word) && !isNull(word));
  const [yes, no] = [YES_WORD, NO_WORD].map((pattern) => given.filter((word) => pattern.test(word)).length);
  return yes + no === given.length && ((yes > 0 && no > 0) || given.some((word) => word.length > 1));
}

function areUnique(words: string[], present: number): boolean {
  if (words.filter((word) => ADDRESS.test(word)).length > words.length / 2) return true;
  return present >= FEW_VALUES && words.length > 0.8 * present;
}

function recoded<Codes extends Uint8Array | Uint16Array | Uint32Array>(
  codes: Uint32Array,
  codeOf: number[],
  Type: Parameters<typeof shared<Codes>>[0],
): Codes {
  const narrow = shared(Type, codes.length);
  for (let user = 0; user < codes.length; user++) narrow[user] = codeOf[codes[user]];
  return narrow;
}
