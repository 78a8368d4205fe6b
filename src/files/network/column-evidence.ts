// What the first rows show about a column, where no name tells.
import { MAX_STATUSES, NO_FRIENDSHIP } from '../builder/statuses.js';
import { countsRows } from '../tables/program-headers.js';
import { isNumber, valuesIn, type SampleRow } from '../tables/table.js';

const FRACTION = /^(?:0?[.,]\d+|[\d.,]+\s?%)$/;
/** A few rows cannot show that a word repeats. These need not. */
const RELATION =
  /^(?:[<=-]*[=-][=>-]+|<-|-|e|pp|pd|accepted|confirmed|(?:[a-z]+:)?(?:is_?)?(?:friends?|friendship|knows|follows|likes|interacts|interaction|connected|plays|played|invited)(?:[ _-]?(?:with|of|to))?)$/i;

export const isFraction = (cell: string | undefined) => FRACTION.test(cell ?? '');

export function holdsFractions(rows: SampleRow[], column: number): boolean {
  return rows.some(({ cells }) => isFraction(cells[column]));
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
  const [first, second, third] = [left, left + 1, left + 2];
  const full = rows.filter(({ cells }) => cells.length > second);
  if (full.length === 0 || full.some(({ cells }) => !cells[third] || cells[third].startsWith('{')))
    return [first, second];

  /** Users are of one kind in both columns, and some stand in both. */
  function areUsers(source: number, isSure: boolean): boolean {
    const [sources, targets] = [valuesIn(full, source), valuesIn(full, third)];
    const areNumbers = targets.every(isNumber);
    if (holdsFractions(full, third) || holdsFewWords(full, third) || sources.every(isNumber) !== areNumbers)
      return false;
    return (
      isSure ||
      targets.some((target) => sources.includes(target)) ||
      (!areNumbers && new Set(targets).size > MAX_STATUSES)
    );
  }
  const isRelationBeside = (column: number, source: number) =>
    holdsFewWords(full, column) && areUsers(source, valuesIn(full, column).every(isKnownWord));

  if (isRelationBeside(second, first)) return [first, third];
  const numbersRows = full.length > 1 && countsRows(full, first) && !valuesIn(full, second).some(isNumber);
  return isRelationBeside(first, second) || (numbersRows && areUsers(second, true)) ? [second, third] : [first, second];
}
