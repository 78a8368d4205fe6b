import type { ImportOptions } from '../api/networks.js';
import type { ByteSource } from './byte-source.js';
import { GRAPH_READERS } from './graph-readers.js';
import type { GraphReader } from './sink.js';
import { delimitedTable } from './tables/delimited.js';
import type { HeaderTest, Table } from './tables/table.js';
import { TextSource, type EncodingOptions } from './text-source.js';

export type OpenOptions = Pick<ImportOptions, 'format' | 'delimiter' | 'sheet'> & EncodingOptions;

export type Input = { table: Table; usersSheet?: Table } | { reader: GraphReader; text: TextSource };

/** Recognises a file by its content. `isHeader` helps to choose a table's delimiter or sheet. */
export async function openInput(bytes: ByteSource, options: OpenOptions, isHeader: HeaderTest): Promise<Input> {
  const { format } = options;
  const text = await TextSource.open(bytes, options);
  const reader = GRAPH_READERS.find((reader) => (format ? reader.name === format : reader.recognises(text.head)));
  return reader ? { reader, text } : { table: delimitedTable(text, options.delimiter, isHeader) };
}

/** Opens a file that has to be a table. `content` says of what. */
export async function openTable(
  bytes: ByteSource,
  options: OpenOptions,
  isHeader: HeaderTest,
  content: string,
): Promise<Table> {
  const input = await openInput(bytes, options, isHeader);
  if ('table' in input) return input.table;
  throw bytes.report.refusal(
    `The file is ${input.reader.name}, but ${content} must be a table. Give it as CSV or xlsx.`,
  );
}
