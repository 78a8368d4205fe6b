import { Refusal } from '../../api/problems.js';
import type { ImportOptions, TableOptions } from '../../api/reading.js';
import type { GraphReader } from '../builder/sink.js';
import { Archive, isZip } from '../bytes/archive.js';
import type { ByteSource } from '../bytes/byte-source.js';
import { markedEncoding } from '../bytes/encodings.js';
import { TextSource, type EncodingOptions } from '../bytes/text-source.js';
import { GRAPH_READERS } from '../formats/graph-readers.js';
import { isParquet, parquetTable } from '../parquet/parquet-table.js';
import { isJsonLines, recordTable } from '../records/record-table.js';
import type { Content, Report } from '../report.js';
import { delimitedTable } from '../tables/delimited.js';
import { listed, type HeaderTest, type Table } from '../tables/table.js';
import { sheetTable } from '../xlsx/sheet-table.js';
import { Workbook } from '../xlsx/workbook.js';
import { chooseMember, dataPaths, findUsersMember, type Finding } from './choose-member.js';
import { chooseSheet, findUsersSheet, peek } from './choose-sheet.js';

export type OpenOptions = TableOptions &
  Pick<ImportOptions, 'format'> &
  EncodingOptions & {
    /** Whether `encoding` may be meant for another file of the upload. */
    sharesEncoding?: boolean;
  };

export type Input = ({ table: Table } | { reader: GraphReader; text: TextSource }) & {
  /** The file itself, or the one in it if it is a zip. */
  bytes: ByteSource;
  /** For a file of several tables: finds the users beside the edges, if `isHeader` is given, and warns of what is left. */
  others?: (options: OpenOptions, isHeader?: HeaderTest) => Promise<Table | undefined>;
};

/** These say what the rows of a table mean, so they go with any format that holds one. */
const ROW_FORMATS: OpenOptions['format'][] = ['edgelist', 'adjacency', 'matrix'];

/** Recognises a file by its content. `isHeader` helps to choose a table's delimiter, sheet or file in a zip. */
export async function openInput(
  bytes: ByteSource,
  options: OpenOptions,
  content: Content,
  isHeader: HeaderTest,
): Promise<Input> {
  const { report, head } = bytes;
  const { format } = options;
  report.content = content;
  const warnOfUnused = (names: (keyof OpenOptions)[], kind: string) => {
    const applies = (name: string) => name === 'encoding' && options.sharesEncoding;
    report.warnOfUnused(
      options,
      names.filter((name) => !applies(name)),
      `the file is ${kind}`,
    );
  };
  const otherFormat = (own: string) => (format === own || ROW_FORMATS.includes(format) ? [] : (['format'] as const));

  if (format === 'xlsx' || isZip(head)) {
    const archive = await Archive.open(bytes);
    if (!Workbook.isDocument(archive) && !bytes.member) return openZip(archive, options, content, isHeader);
    warnOfUnused(['encoding', 'delimiter', 'escapes', ...otherFormat('xlsx')], 'a workbook');
    return openWorkbook(archive, options, content, isHeader);
  }
  if (format === 'parquet' || isParquet(head)) {
    warnOfUnused(['encoding', 'delimiter', 'escapes', 'header', 'sheet', ...otherFormat('parquet')], 'Parquet');
    return { bytes, table: await parquetTable(bytes) };
  }

  const text = await TextSource.open(bytes, options);
  const mark = markedEncoding(head);
  const isSame = (name = '') => mark?.replace('-', '').startsWith(name.toLowerCase().replace('-', ''));
  if (mark && !isSame(options.encoding)) warnOfUnused(['encoding'], `marked as ${mark}`);
  const isLines = format === 'jsonl' || ((!format || format === 'json') && isJsonLines(text.head));
  const reader = GRAPH_READERS.find((reader) => (format ? reader.name === format : reader.recognises(text.head)));
  const isArray = content !== 'edges' && /^\s*\[\s*(?:[{["]|\d+\s*[,\]]\s*(?:\d|$))/.test(text.head);
  if (isLines || isArray) {
    const table = await recordTable(text, isLines);
    warnOfUnused(['delimiter', 'escapes', 'sheet', ...(table.hasNames ? (['header'] as const) : [])], 'JSON');
    return { bytes, table };
  }
  if (reader) {
    warnOfUnused(['delimiter', 'escapes', 'header', 'sheet'], `in the format ${reader.name}`);
    return { bytes, reader, text };
  }
  warnOfUnused(['sheet'], 'neither a workbook nor a zip');
  return { bytes, table: delimitedTable(text, options, isHeader) };
}

/** Opens a file that has to be a table. */
export async function openTable(
  bytes: ByteSource,
  options: OpenOptions,
  content: Content,
  isHeader: HeaderTest,
): Promise<Table> {
  const input = await openInput(bytes, options, content, isHeader);
  await input.others?.({});
  if ('table' in input) return input.table;
  throw bytes.report.refusal(
    `The file looks like a graph in ${input.reader.name}, but the ${content} must be a table. Give CSV, xlsx, Parquet or JSON records.`,
  );
}

async function openWorkbook(
  archive: Archive,
  options: OpenOptions,
  content: Content,
  isHeader: HeaderTest,
): Promise<Input> {
  const { bytes } = archive;
  const { report } = bytes;
  report.unit = 'row';
  const book = await Workbook.open(archive);
  const sheet = await chooseSheet(book, options.sheet, content, isHeader);
  return {
    bytes,
    table: sheetTable(book, sheet),
    async others(usersOptions, isUsersHeader) {
      const table = isUsersHeader && (await findUsersSheet(book, sheet, usersOptions.sheet, isUsersHeader));
      if (!table) return undefined;
      const users = { ...table, report: report.beside(report.file, 'users') };
      users.report.warnOfUnused(usersOptions, ['encoding', 'delimiter', 'escapes'], 'the file is a workbook');
      return users;
    },
  };
}

async function openZip(archive: Archive, options: OpenOptions, content: Content, isHeader: HeaderTest): Promise<Input> {
  const { report } = archive.bytes;
  const zipName = report.file;
  const paths = dataPaths(archive);

  /** Messages name the file in the zip, and `understood` has it as the sheet. */
  async function open(path: string, own: Report, options: OpenOptions, content: Content, isHeader: HeaderTest) {
    Object.assign(own, { file: `${zipName}/${path}`, unit: 'line' });
    const input = await openInput(await archive.member(path, own), { ...options, sheet: undefined }, content, isHeader);
    if (!('table' in input)) return input;
    return { ...input, table: { ...input.table, describe: () => ({ ...input.table.describe(), sheet: path }) } };
  }

  const looker =
    (content: Content, isHeader: HeaderTest) =>
    async (path: string): Promise<Finding> => {
      try {
        const input = await open(path, report.silent(), {}, content, isHeader);
        if (!('table' in input)) return content === 'edges' && input.reader.name !== 'json' ? 'fits' : 'none';
        const { rows, hasHeader } = await peek(input.table, isHeader);
        return hasHeader ? 'fits' : rows > 0 ? 'table' : 'none';
      } catch (error) {
        if (error instanceof Refusal && error.code === 'unreadable_file') return 'none';
        throw error;
      }
    };

  const chosen = await chooseMember(archive, paths, options.sheet, content, looker(content, isHeader));
  const input = await open(chosen, report, options, content, isHeader);
  const rest = paths.filter((path) => path !== chosen);
  if (rest.length === 0) return input;
  return {
    ...input,
    async others(usersOptions, isUsersHeader) {
      const look = isUsersHeader && looker('users', isUsersHeader);
      const wanted = usersOptions.sheet;
      const users =
        look && (await (wanted ? chooseMember(archive, rest, wanted, 'users', look) : findUsersMember(rest, look)));
      const unread = rest.filter((path) => path !== users);
      if (unread.length > 0 && options.sheet === undefined)
        report
          .beside(zipName, content)
          .warn(
            'sheets_ignored',
            `The zip's other files, ${listed(unread)}, were not read. To read the ${content} from one, set sheet` +
              (look && !users ? '; for the users, set usersSheet.' : '.'),
          );
      if (!users) return undefined;
      const opened = await open(users, report.beside(zipName, 'users'), usersOptions, 'users', isUsersHeader);
      if ('table' in opened) return opened.table;
      throw opened.bytes.report.refusal('The file is no table of users. Take it out of the zip.');
    },
  };
}
