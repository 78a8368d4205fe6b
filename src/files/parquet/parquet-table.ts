import { parquetMetadataAsync, parquetSchema, type AsyncBuffer, type ColumnMetaData, type SchemaTree } from 'hyparquet';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { quote, Refusal } from '../../api/problems.js';
import type { ByteSource } from '../bytes/byte-source.js';
import { counted, sized } from '../report.js';
import { PLAIN, QUOTED, Row, SPOILT, type RowVisitor } from '../tables/row.js';
import type { Table } from '../tables/table.js';
import { pagesOf, type Meter } from './pages.js';
import { cellMaker, rawElement, Spoilt, type Cell } from './values.js';

const MAX_FIELDS = 1000;
const MAX_FOOTER_BYTES = 2 ** 24;
/** A row group's packed bytes, and one unpacked page of each column, are in memory at once. */
const MAX_HELD_BYTES = 2 ** 29;
const MAX_HELD_VALUES = 2 ** 24;

/** A column that holds values. One inside a struct is called `struct.field`, and a list has the list's name. */
interface Leaf {
  name: string;
  path: SchemaTree[];
  isList: boolean;
}

export function isParquet(head: Buffer): boolean {
  return /^PAR[1E](?:\x15|[^]*PAR[1E]$)/.test(head.toString('latin1')); // eslint-disable-line no-control-regex
}

export async function parquetTable(bytes: ByteSource): Promise<Table> {
  const { report, limits } = bytes;
  report.unit = 'row';
  const file = await bufferOf(bytes);
  const damaged = (error: unknown): never => {
    if (error instanceof Refusal || (error as NodeJS.ErrnoException).syscall) throw error;
    throw report.refusal('The file is damaged, cut short, encrypted or no Parquet. Export it again, or as CSV.');
  };
  const { groups, leaves } = await readFooter(file, bytes).catch(damaged);

  async function scan(visit: RowVisitor): Promise<void> {
    const row = new Row();
    leaves.forEach(({ name }, cell) => row.put(cell, name, QUOTED));
    if (visit(row) === false) return;
    let [line, unpacked, decoded] = [0, 0, 0];
    const held = leaves.map(() => ({ bytes: 0, values: 0 }));
    const meterFor =
      (cell: number): Meter =>
      (size, values) => {
        bytes.checkUnpacked((unpacked += size));
        held[cell] = { bytes: size, values };
        const sum = (field: 'bytes' | 'values') => held.reduce((sum, page) => sum + page[field], 0);
        if (sum('bytes') > MAX_HELD_BYTES || sum('values') > MAX_HELD_VALUES) throw tooLargeAtOnce(bytes);
      };

    for (const { rows, chunks } of groups) {
      if (chunks.reduce((sum, chunk) => sum + Number(chunk.total_compressed_size), 0) > MAX_HELD_BYTES)
        throw tooLargeAtOnce(bytes);
      const columns: (() => Cell)[] = [];
      for (const [cell, chunk] of chunks.entries()) {
        const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
        const packed = await Promise.resolve(file.slice(start, start + Number(chunk.total_compressed_size))).catch(
          damaged,
        );
        columns.push(cellsOf(new Uint8Array(packed), chunk, leaves[cell], meterFor(cell)));
      }
      for (let left = rows; left > 0; left--) {
        row.clear(++line);
        try {
          for (let cell = 0; cell < columns.length; cell++) {
            const value = columns[cell]();
            if (value instanceof Spoilt) row.put(cell, value.text, SPOILT);
            else row.put(cell, value, leaves[cell].isList ? PLAIN : QUOTED);
          }
        } catch (error) {
          damaged(error);
        }
        if (row.size > limits.maxLineBytes)
          throw report.tooLarge(`The row is longer than ${sized(limits.maxLineBytes)}. Export fewer columns.`, line);
        // A dictionary lets few bytes stand for much text.
        bytes.checkUnpacked((decoded += row.size));
        if (row.count > 0 && visit(row) === false) return;
      }
    }
  }

  return { report, hasNames: true, describe: () => ({ format: 'parquet' }), scan };
}

async function readFooter(file: AsyncBuffer, bytes: ByteSource) {
  const { report, limits } = bytes;
  const end = Buffer.from(await file.slice(file.byteLength - 8, file.byteLength));
  if (
    end.toString('latin1', 4) === 'PAR1' &&
    end.readUInt32LE() > MAX_FOOTER_BYTES &&
    end.readUInt32LE() < file.byteLength
  )
    throw report.tooLarge(
      `The list of row groups takes more than ${sized(MAX_FOOTER_BYTES)}. Export larger row groups.`,
    );
  const metadata = await parquetMetadataAsync(file, { geoparquet: false });
  const leaves = leavesOf([parquetSchema(metadata)]);
  if (leaves.length === 0) throw new Error('There are no columns');
  if (leaves.length > MAX_FIELDS)
    throw report.tooLarge(`The table has more than ${MAX_FIELDS} columns. Export only those that are needed.`);
  // pandas stores its index last. In text it comes first and has no name, which is how the readers know it.
  const index = leaves.findIndex(({ name }) => name === '__index_level_0__');
  if (index > 0) leaves.unshift({ ...leaves.splice(index, 1)[0], name: '' });

  const groups = metadata.row_groups.map(({ num_rows, columns }) => {
    const byPath = new Map(columns.map(({ meta_data }) => [JSON.stringify(meta_data?.path_in_schema), meta_data]));
    const chunks = leaves.map(({ name, path }) => {
      const chunk = byPath.get(JSON.stringify(path[path.length - 1].path));
      if (chunk?.codec === 'LZO') throw report.refusal(`${quote(name)} is compressed with LZO. Export it with Snappy.`);
      if (!chunk || !(num_rows >= 0)) throw new Error('A column is missing');
      return chunk;
    });
    return { rows: Number(num_rows), chunks };
  });
  const [rows, most] = [groups.reduce((sum, { rows }) => sum + rows, 0), Math.max(limits.maxEdges, limits.maxUsers)];
  if (rows !== Number(metadata.num_rows)) throw new Error('The rows do not add up');
  if (rows > most)
    throw report.tooLarge(`There are more than ${counted(most, 'row')}. Import a part, or raise the limits.`);
  return { groups, leaves };
}

function leavesOf(path: SchemaTree[]): Leaf[] {
  const { children } = path[path.length - 1];
  if (children.length > 0 || path.length === 1) return children.flatMap((child) => leavesOf([...path, child]));
  const list = path.findIndex(({ element }, depth) => depth > 0 && element.repetition_type === 'REPEATED');
  const isWrapper = (depth: number) =>
    list > 1 &&
    (depth === list || (depth === list + 1 && /^(?:element|item|array_element)$/.test(path[depth].element.name)));
  const names = path.flatMap(({ element }, depth) => (depth === 0 || isWrapper(depth) ? [] : [element.name]));
  return [{ name: names.join('.') || 'unnamed', path, isList: list > 0 }];
}

/** Gives a column's next cell at each call. */
function cellsOf(packed: Uint8Array, chunk: ColumnMetaData, { path, isList }: Leaf, meter: Meter): () => Cell {
  const { element, path: pathInSchema } = path[path.length - 1];
  const decoder = {
    pathInSchema,
    type: chunk.type,
    element: rawElement(element),
    schemaPath: path,
    parsers: DEFAULT_PARSERS,
    utf8: false,
    codec: 'UNCOMPRESSED' as const,
  };
  const pages = pagesOf(packed, chunk, decoder, meter);
  const make = cellMaker(element);
  const cellOf = (value: unknown) => (value === null || value === undefined ? '' : make(value));
  let page: ArrayLike<unknown> = [];
  let at = 0;
  return () => {
    for (; at === page.length; at = 0) {
      const next = pages.next();
      if (next.done) throw new Error('A column ends early');
      page = next.value;
    }
    const value = page[at++];
    if (!Array.isArray(value)) return cellOf(value);
    // The decoder wraps a value in an array for each list or optional struct around it.
    const cells = (value as unknown[])
      .flat(Infinity)
      .map(cellOf)
      .filter((cell) => cell !== '');
    if (!isList) return cells[0] ?? '';
    const text = JSON.stringify(cells.map((cell) => (cell instanceof Spoilt ? cell.text : cell)));
    return cells.some((cell) => cell instanceof Spoilt) ? new Spoilt(text) : text;
  };
}

async function bufferOf(bytes: ByteSource): Promise<AsyncBuffer> {
  const inMemory = await bytes.inMemory();
  const byteLength = inMemory?.length ?? bytes.size;
  return {
    byteLength,
    async slice(start, end = byteLength) {
      if (!(start >= 0 && start <= end && end <= byteLength)) throw new Error('A range lies outside the file');
      const range = new Uint8Array(end - start);
      let filled = 0;
      for await (const chunk of inMemory ? [inMemory.subarray(start, end)] : bytes.stored(start, end)) {
        range.set(chunk, filled);
        filled += chunk.length;
      }
      return range.buffer;
    },
  };
}

function tooLargeAtOnce({ report }: ByteSource): Refusal {
  return report.tooLarge(
    `A row group needs more than ${sized(MAX_HELD_BYTES)} of memory at once. Export the file with smaller row groups.`,
  );
}
