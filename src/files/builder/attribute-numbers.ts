// Reads a column of numbers. Whether "1,200" is about one or about a thousand is decided by the column's other values.
import { quote } from '../../api/problems.js';
import { shared } from '../arrays.js';
import { isMissing, isNull, parseNumber, parseShortDecimal } from '../numbers.js';
import type { Report } from '../report.js';
import type { Texts } from './texts.js';

/** A postcode or a long id, which a number would spoil. */
const CODE = /^(?:[+-]?0\d+|\+\d{7,}|\d{16,})$/;
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,'’ \u00a0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
const SHEET_ERROR = /^#[A-Z/0]+[!?]$/;
/** Counting stops here: the counts only serve a warning. */
const MAX_STRAYS = 1000;
const [COMMA, POINT, ZERO] = Buffer.from(',.0');

/** `values` if every text is a number or stands for none. Else how many are numbers and how many are not. */
export function numbersIn(name: string, texts: Texts, count: number, isText: boolean, report: Report) {
  const found = { numbers: 0, strays: 0, firstStray: '' };
  if (isText) return { ...found, values: undefined };
  const values = shared(Float64Array, count).fill(NaN);
  const marks = { decimal: new Set<string>(), grouping: new Set<string>() };
  const ambiguous: Record<string, number[]> = { ',': [], '.': [] };
  let wholeNumbers = 0;

  function parse(text: string, user: number): number {
    const [doubtful, grouping] = [AMBIGUOUS.exec(text)?.[1], GROUPED.exec(text)?.[1]];
    if (doubtful) ambiguous[doubtful].push(user);
    else if (grouping) marks.grouping.add(grouping);
    const plain = grouping && !doubtful ? text.replaceAll(grouping, '') : text;
    if (!doubtful) marks.decimal.add(/[.,]/.exec(plain)?.[0] ?? '');
    return CODE.test(text) ? NaN : parseNumber(plain);
  }

  const { bytes, starts, lengths } = texts;
  for (let user = 0; user < count && found.strays < MAX_STRAYS; user++) {
    if (!texts.has(user)) continue;
    const [start, end] = [starts[user], starts[user] + lengths[user]];
    let mark = start;
    while (mark < end && bytes[mark] !== POINT && bytes[mark] !== COMMA) mark++;
    const isPlain = end - start < 16 && end - mark !== 4 && (bytes[start] !== ZERO || mark === start + 1);
    let value = isPlain ? parseShortDecimal(bytes, start, end) : NaN;
    if (Number.isNaN(value)) {
      const text = texts.get(user).trim();
      if (isMissing(text) || isNull(text) || SHEET_ERROR.test(text)) continue;
      value = parse(text, user);
      if (Number.isNaN(value) && found.strays++ === 0) found.firstStray = text;
    } else if (mark === end) wholeNumbers++;
    else marks.decimal.add(bytes[mark] === POINT ? '.' : ',');
    if (!Number.isNaN((values[user] = value))) found.numbers++;
  }
  if (found.strays > 0) return { ...found, values: undefined };

  for (const [mark, users] of Object.entries(ambiguous)) {
    if (users.length === 0 || marks.decimal.has(mark)) continue;
    const doubt = `${quote(texts.get(users[0]))} in ${quote(name)} may mark thousands or decimals.`;
    if (marks.grouping.has(mark) || marks.decimal.has(mark === ',' ? '.' : ','))
      for (const user of users) values[user] = parseNumber(texts.get(user).replace(mark, ''));
    else if (mark === ',')
      throw report.refusal(`The comma of ${doubt} Write thousands without a mark, and decimals with a point.`);
    else if (wholeNumbers > 0)
      report.warn(
        'attribute_doubtful',
        `The point of ${doubt} It was read as a decimal point: if it is none, remove it.`,
      );
  }
  return { ...found, values };
}
