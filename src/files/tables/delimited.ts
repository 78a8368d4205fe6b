import { EXPORT_START } from '../export-headers.js';
import { sized } from '../report.js';
import type { TextSource } from '../bytes/text-source.js';
import { DELIMITERS, RowSplitter, type Delimiter, type SplitFault } from './row-splitter.js';
import type { RowVisitor } from './row.js';
import {
  filled,
  isComment,
  isNumber,
  isNumberOrMissing,
  MAX_TITLE_ROWS,
  sampleRow,
  type HeaderTest,
  type SampleRow,
  type Table,
} from './table.js';

const TRIAL_ROWS = 100;
// Excel's way to name the delimiter, on a line of its own.
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*[\r\n]/i;
const ALL_DELIMITERS = Object.keys(DELIMITERS) as Delimiter[];

/** Delimited text as a table. Unless it is given, the delimiter is the one that makes the most sense of the first rows. */
export function delimitedTable(text: TextSource, given: Delimiter | undefined, isHeader: HeaderTest): Table {
  const { report, limits } = text.bytes;
  const separator = SEPARATOR_LINE.exec(text.head)?.[1].charCodeAt(0);
  const named = ALL_DELIMITERS.find((name) => DELIMITERS[name] === separator);
  const delimiter = given ?? named ?? detectDelimiter(text, isHeader);

  function refusal(fault: SplitFault, line: number) {
    if (fault === 'long_row')
      return report.tooLarge(
        `The row is longer than ${sized(limits.maxLineBytes)}. Look for a missing line end or an unclosed quote.`,
        line,
      );
    const cause =
      fault === 'unclosed_quote' ? 'A quote is never closed.' : 'Text follows the quote that closes a cell.';
    return report.refusal(`${cause} Put the whole cell in quotes, and double each quote inside it.`, line);
  }

  return {
    report,
    describe: () => ({ format: delimiter === 'space' ? 'edgelist' : 'csv', encoding: text.encoding, delimiter }),
    async scan(visitor) {
      const splitter = new RowSplitter(delimiter, limits.maxLineBytes);
      splitter.row.guarded = EXPORT_START.test(text.head);
      const visit: RowVisitor = named ? (row) => row.line === 1 || visitor(row) : visitor;
      let goesOn = true;
      for await (const chunk of text.chunks()) if (!(goesOn = splitter.push(chunk, false, visit))) break;
      if (goesOn) splitter.push(Buffer.alloc(0), true, visit);
      if (splitter.fault) throw refusal(splitter.fault, splitter.row.line);
    },
  };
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

function detectDelimiter(text: TextSource, isHeader: HeaderTest): Delimiter {
  const trials = ALL_DELIMITERS.map((delimiter) => tryDelimiter(text.head, delimiter, isHeader));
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
  if (rival && headerLine === Infinity && first.delimiter !== 'tab')
    text.bytes.report.warn(
      'delimiter_guessed',
      `The rows were split at each ${first.delimiter}. If it should be each ${rival.delimiter}, set delimiter.`,
    );
  return first.delimiter;
}

function tryDelimiter(head: string, delimiter: Delimiter, isHeader: HeaderTest): Trial {
  const splitter = new RowSplitter(delimiter, Infinity);
  const all: SampleRow[] = [];
  let unmarked = 0;
  splitter.push(Buffer.from(`${head}\n`), false, (row) => {
    all.push(sampleRow(row));
    return row.marked || ++unmarked < TRIAL_ROWS;
  });
  const rows = all.filter((row) => (unmarked > 0 ? !row.marked : !isComment(row)));
  const header = rows.slice(0, MAX_TITLE_ROWS).find(({ cells }) => isHeader(cells));
  const body = header ? rows.slice(Math.min(rows.indexOf(header) + 1, rows.length - 1)) : rows;
  const splitsWell = ({ cells }: SampleRow) => {
    if (filled(cells).length < 2) return 0;
    if (delimiter === 'space') return header || (hasPlainIds({ cells }) && isEdgeValue(cells[2])) ? 1 : 0.4;
    // Tabs that only align the columns leave gaps.
    return delimiter === 'tab' && !header && cells[0] !== '' && cells[1] === '' ? 0.5 : 1;
  };
  const score = body.reduce((sum, row) => sum + splitsWell(row), 0) / (body.length + (splitter.fault ? 1 : 0) || 1);
  // A header of one cell says nothing of the delimiter unless the rows have one cell too.
  const isTelling = header && (header.cells.length > 1 || (score === 0 && delimiter === 'comma'));
  return { delimiter, rows: body, headerLine: isTelling ? header.line : Infinity, score };
}

function hasPlainIds({ cells }: Pick<SampleRow, 'cells'>): boolean {
  return cells.slice(0, 2).every((cell) => !/[,;|]/.test(cell) || /\s/.test(cell) || /^[01],\d+$/.test(cell));
}

function isEdgeValue(cell: string | undefined): boolean {
  return isNumberOrMissing(cell) || cell?.startsWith('{') === true;
}
