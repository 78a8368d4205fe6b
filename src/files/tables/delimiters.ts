import type { TableOptions } from '../../api/reading.js';
import type { TextSource } from '../bytes/text-source.js';
import { RowSplitter } from './row-splitter.js';
import {
  filled,
  isComment,
  isNumber,
  isNumberOrMissing,
  MAX_TITLE_ROWS,
  recursIn,
  sampleRow,
  type HeaderTest,
  type SampleRow,
} from './table.js';

export type Delimiter = NonNullable<TableOptions['delimiter']>;

export const CHARACTERS = {
  tab: '\t',
  semicolon: ';',
  pipe: '|',
  comma: ',',
  space: ' ',
  colon: ':',
  tilde: '~',
  caret: '^',
};
/** A control character that is no white space, and neither the end-of-file mark of DOS nor a terminal's escape. */
// eslint-disable-next-line no-control-regex
export const CONTROL = /[\x01-\x08\x0e-\x19\x1c-\x1f]/;
const USUAL: Delimiter[] = ['tab', 'semicolon', 'pipe', 'comma', 'space'];
/** Ids often hold these, so only a header in the first line makes one of them the delimiter. */
const RARE: Delimiter[] = ['colon', 'tilde', 'caret'];
const TRIAL_ROWS = 100;

export function delimiterByte(delimiter: Delimiter, head: string): number {
  return (delimiter === 'control' ? (CONTROL.exec(head)?.[0] ?? '\x01') : CHARACTERS[delimiter]).charCodeAt(0);
}

interface Trial {
  delimiter: Delimiter;
  /** The rows that are no comments. */
  rows: SampleRow[];
  /** Infinity without a header. */
  headerLine: number;
  /** The share of the rows that it splits well. */
  score: number;
}

/** The delimiter that makes the most sense of the first rows. */
export function detectDelimiter(text: TextSource, head: string, isHeader: HeaderTest): Delimiter {
  const hasControl = CONTROL.test(/[^\r\n]+/.exec(head)?.[0] ?? '');
  const trials = [...(hasControl ? (['control'] as const) : []), ...USUAL, ...RARE]
    .map((delimiter) => tryDelimiter(head, delimiter, isHeader))
    .filter(({ delimiter, headerLine, score }) => !RARE.includes(delimiter) || (headerLine === 1 && score === 1));
  const headerLine = Math.min(...trials.map((trial) => trial.headerLine));
  const withHeader = trials.filter((trial) => trial.headerLine === headerLine);
  const score = Math.max(...withHeader.map((trial) => trial.score));
  const best = withHeader.filter((trial) => trial.score === score);
  // Where nothing splits the rows, they are one column, whose cells may hold spaces.
  if (score === 0) return (best.find(({ delimiter }) => delimiter === 'comma') ?? best[0]).delimiter;

  const [first] = best;
  const bySpace = best.find(({ delimiter }) => delimiter === 'space');
  if (bySpace && headerLine === Infinity) {
    // "a b 0,5" has a decimal comma, and "1⇥2 0.5" mixes tabs with spaces.
    const hasSpacedNumbers = first.rows.some(({ cells }) => cells.some((cell) => /^[\d.]+ +[\d.]+$/.test(cell)));
    if (first.delimiter === 'tab' ? hasSpacedNumbers : bySpace.rows.every(hasPlainIds)) return 'space';
  }
  const commasAreDecimal = first.rows.every(({ cells }) =>
    cells.every((cell) => !cell.includes(',') || isNumber(cell)),
  );
  const rival = best
    .slice(1)
    .find(({ delimiter }) => delimiter !== 'space' && !(delimiter === 'comma' && commasAreDecimal));
  if (rival && headerLine === Infinity && first.delimiter !== 'tab' && first.delimiter !== 'control')
    text.bytes.report.warn(
      'delimiter_guessed',
      `The rows were split at each ${first.delimiter}. If it should be each ${rival.delimiter}, set delimiter=${rival.delimiter}.`,
    );
  return first.delimiter;
}

function tryDelimiter(head: string, delimiter: Delimiter, isHeader: HeaderTest): Trial {
  const splitter = new RowSplitter(delimiterByte(delimiter, head), Infinity);
  const all: SampleRow[] = [];
  let unmarked = 0;
  splitter.push(Buffer.from(`${head}\n`), false, (row) => {
    all.push(sampleRow(row));
    return row.marked || ++unmarked < TRIAL_ROWS;
  });
  const rows = all.filter((row) => (unmarked > 0 ? !row.marked : !isComment(row)));
  // "user:mia" above "user:sam" is a list of ids.
  const isPrefix = RARE.includes(delimiter) && recursIn(rows.slice(1), rows[0]?.cells ?? []);
  const header = rows.slice(0, isPrefix ? 0 : MAX_TITLE_ROWS).find(({ cells }) => isHeader(cells));
  const body = header ? rows.slice(Math.min(rows.indexOf(header) + 1, rows.length - 1)) : rows;
  const splitsWell = ({ cells }: SampleRow) => {
    if (filled(cells).length < 2) return 0;
    // "user, accepted" has a space after each delimiter.
    if (delimiter === 'space' && header?.cells.some((cell) => /[,;|]$/.test(cell))) return 0;
    if (delimiter === 'space') return header || (hasPlainIds({ cells }) && isEdgeValue(cells[2])) ? 1 : 0.4;
    // Tabs that only align the columns leave gaps.
    return delimiter === 'tab' && !header && cells[0] !== '' && cells[1] === '' ? 0.5 : 1;
  };
  const score = body.reduce((sum, row) => sum + splitsWell(row), 0) / (body.length + (splitter.fault ? 1 : 0) || 1);
  // A header of one cell says nothing of the delimiter unless the rows have one cell too.
  const isTelling = header && (header.cells.length > 1 || (score === 0 && delimiter === 'comma' && !splitter.fault));
  return { delimiter, rows: body, headerLine: isTelling ? header.line : Infinity, score };
}

function hasPlainIds({ cells }: Pick<SampleRow, 'cells'>): boolean {
  return cells.slice(0, 2).every((cell) => !/[,;|]/.test(cell) || /\s/.test(cell) || /^[01],\d+$/.test(cell));
}

function isEdgeValue(cell: string | undefined): boolean {
  return isNumberOrMissing(cell) || cell?.startsWith('{') === true;
}
