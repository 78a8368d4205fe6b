// What the first rows show about a column, where no name tells.
import { MAX_STATUSES, NO_FRIENDSHIP } from '../builder/statuses.js';
import { countsRows } from '../tables/program-headers.js';
import { isNumber, valuesIn, type SampleRow } from '../tables/table.js';

const FRACTION = /^(?:0?[.,]\d+|[\d.,]+\s?%)$/;
const DAY = /^\d{1,4}([-./])\d\d?\1\d{1,4}\b/;
/** A few rows cannot show that a word repeats. These need not. */
const RELATION =
  /^(?:[<=-]*[=-][=>-]+|<-|-|e|pp|pd|accepted|confirmed|(?:[a-z]+:)?(?:is_?)?(?:friends?|friendship|knows|follows|likes|interacts|interaction|connected|(?:team|class)mates?|plays|played|invited)(?:[ _-]?(?:with|of|to))?)$/i;

export const isFraction = (cell: string | undefined) => FRACTION.test(cell ?? '');

export function holdsFractions(rows: SampleRow[], column: number): boolean {
  return rows.some(({ cells }) => isFraction(cells[column]));
}

/** "a9" for "mia7", "9-9-9" for a date. */
export function shapeOf(cell: string): string {
  return cell
    .replace(/\p{L}+/gu, 'a')
    .replace(/\d+/g, '9')
    .replace(/[a9]{3,}/g, 'a9');
}

/** Whether two columns are filled in every row, mostly with values of the same shapes. */
export function areAlike(rows: SampleRow[], one: number, other: number): boolean {
  const [values, others] = [valuesIn(rows, one), valuesIn(rows, other)];
  const shapes = new Set(values.map(shapeOf));
  const alike = others.filter((value) => shapes.has(shapeOf(value)));
  return values.length === rows.length && others.length === rows.length && alike.length >= rows.length / 2;
}

const isKnownWord = (word: string) => RELATION.test(word) || NO_FRIENDSHIP.test(word);

/** Whether a column repeats a few words that no other column has. Such words are relations or statuses, not users. */
export function holdsFewWords(rows: SampleRow[], column: number): boolean {
  const values = valuesIn(rows, column);
  const words = new Set(values);
  if (words.size === 0 || words.size > MAX_STATUSES || values.some((value) => isNumber(value) || value.startsWith('{')))
    return false;
  if (rows.some(({ cells }) => cells.some((cell, at) => at !== column && words.has(cell)))) return false;
  return words.size < values.length * 0.7 || [...words].every(isKnownWord);
}

/**
 * The columns of the two users in a table without names: the first two from `left`, unless one of them holds a
 * relation or the rows' numbers, and the third looks more like users.
 */
export function findUnnamedEnds(rows: SampleRow[], left: number): [source: number, target: number] {
  const [first, second] = [left, left + 1];
  let third = left + 2;
  const full = rows.filter(({ cells }) => cells.length > second);
  if (full.length === 0 || full.some(({ cells }) => !cells[third] || cells[third].startsWith('{')))
    return [first, second];

  // A relation may take several words, as in "mia is friends with sam".
  const goesOn = () => holdsFewWords(full, third) && full.every(({ cells }) => cells[third + 1]);
  if (holdsFewWords(full, second)) while (goesOn()) third++;

  /** Some users stand in both columns. If none does, the other column may be a hub, and the third a note. */
  function areUsers(source: number, isSure: boolean): boolean {
    const [sources, targets] = [valuesIn(full, source), valuesIn(full, third)];
    if (holdsFractions(full, third) || holdsFewWords(full, third)) return false;
    if (sources.every(isNumber) !== targets.every(isNumber)) return false;
    if (targets.some((target) => sources.includes(target))) return true;
    const areMany = !targets.every(isNumber) && new Set(targets).size > (source === first ? 3 : MAX_STATUSES);
    return isSure ? targets.some((target) => !DAY.test(target)) : areMany && areAlike(full, source, third);
  }
  const isRelationBeside = (column: number, source: number) =>
    holdsFewWords(full, column) && areUsers(source, valuesIn(full, column).every(isKnownWord));

  if (isRelationBeside(second, first)) return [first, third];
  const numbersRows = full.length > 1 && countsRows(full, first) && !valuesIn(full, second).some(isNumber);
  return isRelationBeside(first, second) || (numbersRows && areUsers(second, true)) ? [second, third] : [first, second];
}
