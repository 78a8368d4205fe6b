import type { TableOptions } from '../../api/reading.js';
import type { TextSource } from '../bytes/text-source.js';
import { EXPORT_START } from '../export-headers.js';
import { sized } from '../report.js';
import { CHARACTERS, delimiterByte, detectDelimiter, type Delimiter } from './delimiters.js';
import { RowSplitter, type SplitFault } from './row-splitter.js';
import type { RowVisitor } from './row.js';
import type { HeaderTest, Table } from './table.js';

// Excel's way to name the delimiter, on a line of its own.
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*[\r\n]/i;
// ASCII's own separators of cells and of rows.
const [UNIT, RECORD] = ['\x1f', '\x1e'];

const QUOTING = 'Put the whole cell in quotes, and double each quote inside it.';
const FAULTS = {
  unclosed_quote: `A quote is never closed. ${QUOTING}`,
  text_after_quote: `Text follows the quote that closes a cell. ${QUOTING}`,
  late_escapes: 'The row needs its backslashes read as escapes, and those above were not. Set escapes=backslash.',
};

/** Delimited text as a table. */
export function delimitedTable(text: TextSource, options: TableOptions, isHeader: HeaderTest): Table {
  const { report, limits } = text.bytes;
  const endsRowsWithRecord = text.head.includes(UNIT) && text.head.includes(RECORD);
  const head = endsRowsWithRecord ? text.head.replaceAll(RECORD, '\n') : text.head;
  const separator = SEPARATOR_LINE.exec(head)?.[1];
  const named = Object.entries(CHARACTERS).find(([, character]) => character === separator)?.[0] as
    Delimiter | undefined;
  const delimiter = options.delimiter ?? named ?? detectDelimiter(text, head, isHeader);
  const guarded = EXPORT_START.test(head);
  let escapes = options.escapes && options.escapes === 'backslash';

  /** Every scan has to read the rows alike, so what one learns about escapes holds for the next. */
  function learnFrom(splitter: RowSplitter): void {
    if (!splitter.escapes || escapes) return;
    escapes = true;
    report.warn(
      'escapes_guessed',
      'A backslash before a quote, a delimiter or a backslash was read as an escape. If it is none, set escapes=none.',
    );
  }

  function refusal(fault: SplitFault, line: number) {
    if (fault !== 'long_row') return report.refusal(FAULTS[fault], line);
    const most = sized(limits.maxLineBytes);
    return report.tooLarge(`The row is longer than ${most}. Look for a missing line end or an unclosed quote.`, line);
  }

  const newSplitter = () => new RowSplitter(delimiterByte(delimiter, head), limits.maxLineBytes, escapes);
  if (head.includes('\\')) {
    const trial = newSplitter();
    trial.push(Buffer.from(head), false, () => true);
    learnFrom(trial);
  }

  return {
    report,
    describe: () => ({ format: delimiter === 'space' ? 'edgelist' : 'csv', ...text.describe(), delimiter }),
    async scan(visitor) {
      const splitter = newSplitter();
      splitter.row.guarded = guarded;
      const visit: RowVisitor = named ? (row) => row.line === 1 || visitor(row) : visitor;
      let goesOn = true;
      for await (const chunk of text.chunks()) {
        if (endsRowsWithRecord) for (let at = 0; (at = chunk.indexOf(RECORD, at)) >= 0;) chunk.write('\n', at);
        if (!(goesOn = splitter.push(chunk, false, visit))) break;
      }
      if (goesOn) splitter.push(Buffer.alloc(0), true, visit);
      if (splitter.fault) throw refusal(splitter.fault, splitter.row.line);
      learnFrom(splitter);
    },
  };
}
