import type { ImportOptions } from '../../api/networks.js';
import type { ByteSource } from '../bytes/byte-source.js';
import { GRAPH_READERS } from '../formats/graph-readers.js';
import type { GraphReader } from '../builder/sink.js';
import { delimitedTable } from '../tables/delimited.js';
import type { HeaderTest, Table } from '../tables/table.js';
import { TextSource, type EncodingOptions } from '../bytes/text-source.js';
import { isZip } from '../bytes/archive.js';
import { chooseSheet, findUsersSheet, type Content } from '../xlsx/choose-sheet.js';
import { sheetTable } from '../xlsx/sheet-table.js';
import { Workbook } from '../xlsx/workbook.js';

export type OpenOptions = Pick<ImportOptions, 'format' | 'delimiter' | 'sheet'> & EncodingOptions;

export type Input =
  | { table: Table; usersSheet?: (isHeader: HeaderTest) => Promise<Table | undefined> }
  | { reader: GraphReader; text: TextSource };

/** Recognises a file by its content. `isHeader` helps to choose a table's delimiter or sheet. */
export async function openInput(
  bytes: ByteSource,
  options: OpenOptions,
  content: Content,
  isHeader: HeaderTest,
): Promise<Input> {
  const { format } = options;
  if (format === 'xlsx' || isZip(bytes.head)) {
    bytes.report.unit = 'row';
    const book = await Workbook.open(bytes);
    const sheet = await chooseSheet(book, options.sheet, content, isHeader);
    return {
      table: sheetTable(book, sheet),
      usersSheet: (isUsersHeader) => findUsersSheet(book, sheet, isUsersHeader),
    };
  }
  const text = await TextSource.open(bytes, options);
  const reader = GRAPH_READERS.find((reader) => (format ? reader.name === format : reader.recognises(text.head)));
  return reader ? { reader, text } : { table: delimitedTable(text, options.delimiter, isHeader) };
}

/** Opens a file that has to be a table. */
export async function openTable(
  bytes: ByteSource,
  options: OpenOptions,
  content: Content,
  isHeader: HeaderTest,
): Promise<Table> {
  const input = await openInput(bytes, options, content, isHeader);
  if ('table' in input) return input.table;
  throw bytes.report.refusal(
    `The file looks like ${input.reader.name}, but the ${content} must be a table. Give CSV or xlsx.`,
  );
}
