// A list of people, as a mailing tool exports it or as someone pastes it.
import type { Warning } from '../../api/common.js';
import { MAX_LISTED_USERS, type ListOptions } from '../../api/exclusions.js';
import { quote } from '../../api/problems.js';
import type { Understood } from '../../api/reading.js';
import { ROUNDED } from '../builder/doubtful-ids.js';
import { ByteSource } from '../bytes/byte-source.js';
import { TextSource } from '../bytes/text-source.js';
import { checkId } from '../check-id.js';
import type { InputFile } from '../input-file.js';
import { withDefaults, type Limits } from '../limits.js';
import { openTable } from '../open/open-input.js';
import { counted, Report, Tally } from '../report.js';
import { describeColumns, findLayout, hasWordAboveNumbers, scanBody, withMarkedIds } from '../tables/layout.js';
import { filled, idAt, MAX_COLUMNS, namedColumn, sampleOf, type SampleRow, type Table } from '../tables/table.js';
import {
  addressesIn,
  EVERY_COLUMN,
  findConsent,
  findUserColumn,
  isListHeader,
  namesColumns,
  startsWithIndexHeader,
} from './list-columns.js';

export interface ListFile {
  /** Distinct, in the order of the file. */
  users: string[];
  understood: Understood;
  warnings: Warning[];
}

export async function readList(
  file: InputFile,
  options: ListOptions & { limits?: Partial<Limits> } = {},
): Promise<ListFile> {
  const warnings: Warning[] = [];
  const report = new Report(file.name, warnings);
  const bytes = await ByteSource.open(file, report, withDefaults(options.limits));
  if (QUOTED_NAME.test(bytes.head.toString())) return { ...(await readRecipients(bytes, options)), warnings };
  const { table, layout } = await openList(bytes, options);
  if (layout.body.length === 0) throw noUsers(report);
  const column = findUserColumn(layout, options.userColumn, report);
  const consent = findConsent(layout, column);

  // For each id, whether all its rows say that it is subscribed.
  const listed = new Map<string, boolean>();
  const blanks = new Tally();
  let someoneOptedOut = false;
  // A paste may hold any number of ids on a line.
  const width = layout.header?.cells.length ?? (column === EVERY_COLUMN ? Infinity : MAX_COLUMNS);
  await scanBody(table, layout, width, (row) => {
    const cells = column === EVERY_COLUMN ? Array.from({ length: row.count }, (_, cell) => cell) : [column];
    const isSubscribed = consent?.isSubscribed(row.text(consent.column));
    someoneOptedOut ||= isSubscribed === false;
    if (column !== EVERY_COLUMN && row.isMissing(column)) return blanks.add(() => report.at(row.line));
    for (const cell of cells.filter((cell) => !row.isEmpty(cell))) {
      const text = idAt(row, cell, 'user', report);
      for (const id of addressesIn(text) ?? [text]) {
        checkId(id, report, row.line);
        listed.set(id, isSubscribed === true && listed.get(id) !== false);
      }
    }
    if (listed.size > MAX_LISTED_USERS)
      throw report.tooLarge(
        `There are more than ${counted(MAX_LISTED_USERS, 'user')}. Import them in parts.`,
        row.line,
      );
  });

  // Where nobody opted out, "active" is about something else, and leaving those rows out would have them contacted.
  const users = [...listed.keys()].filter((id) => !(someoneOptedOut && listed.get(id)));
  if (consent && users.length < listed.size)
    report.warn(
      'subscribed_skipped',
      `Left out ${counted(listed.size - users.length, 'user')} whom the column ${quote(consent.name)} shows as subscribed.`,
    );
  if (blanks.count > 0)
    report.warn('blank_ids', `Skipped ${counted(blanks.count, 'row')} without an id${blanks.first}.`);
  if (users.length === 0) throw noUsers(report);
  warnOfDoubts(users, column === EVERY_COLUMN && options.header === undefined ? layout.body : [], report);
  const roles = { user: column, status: consent && someoneOptedOut ? consent.column : -1 };
  const columns = column === EVERY_COLUMN ? { header: false } : describeColumns(layout, roles, report);
  return {
    users,
    understood: { file: file.name, gzip: bytes.gzip, ...table.describe(), ...columns },
    warnings,
  };
}

/** An id that a spreadsheet has changed matches nobody, and its user would still be contacted. */
function warnOfDoubts(users: string[], rows: SampleRow[], report: Report): void {
  const [first, ...below] = rows;
  const changed = users.filter((id) => ROUNDED.test(id) || /^\d+\.0+$/.test(id));
  if (changed.length > 0)
    report.warn(
      'doubtful_ids',
      `Found ${counted(changed.length, 'id')} that a program may have changed, such as ${quote(changed[0])}. ` +
        'Ids are compared exactly: export them as text.',
    );
  if (first?.cells.length === 1 && (hasWordAboveNumbers(first.cells, below, 0) || standsOut(first.cells[0], below)))
    report.warn(
      'header_doubtful',
      `${quote(first.cells[0])} was read as an id. If it is a header or a title, set header=true.`,
    );
  const name = rows.map(({ cells }) => cells.find(isCutName)).find(Boolean);
  if (name)
    report.warn('doubtful_ids', `${quote(name)} was read as an id. If it is part of a name, put that name in quotes.`);
}

/** Whether a first line has several words, or no address, where none of those below is like that. */
function standsOut(first: string, below: SampleRow[]): boolean {
  const others = below.flatMap(({ cells }) => filled(cells));
  const traits = [(text: string) => /\s/.test(text) && !text.includes('@'), (text: string) => !text.includes('@')];
  return others.length > 0 && traits.some((has) => has(first) && !others.some(has));
}

/** A comma cuts `Lee, Ann <ann@example.org>` in two. */
function isCutName(cell: string, at: number, line: string[]): boolean {
  return /^[^@]+$/.test(cell) && /<.+@.+>$/.test(line[at + 1] ?? '');
}

/** A mail's recipients with names in quotes, as in `"Lee, Ann" <ann@example.org>`, are no valid table. */
const QUOTED_NAME = /(?:^\uFEFF?|[,;]\s*)"[^"\n]*" +<[^\s<>@]+@[^\s<>]+>/m;

async function readRecipients(bytes: ByteSource, options: ListOptions): Promise<Omit<ListFile, 'warnings'>> {
  const source = await TextSource.open(bytes, options);
  bytes.report.warnOfUnused(
    options,
    ['userColumn', 'delimiter', 'escapes', 'header', 'sheet'],
    "the list is a mail's recipients",
  );
  const chunks: Buffer[] = [];
  for await (const chunk of source.chunks()) chunks.push(Buffer.from(chunk));
  const recipients = Buffer.concat(chunks)
    .toString()
    .replace(/"[^"\n]*"/g, '')
    .split(/[,;\r\n]/);
  const users = recipients
    .map((text) => text.trim())
    .flatMap((text) => (text === '' ? [] : (addressesIn(text) ?? text)));
  for (const id of users) checkId(id, bytes.report);
  const understood = {
    file: bytes.report.file ?? '',
    gzip: bytes.gzip,
    format: 'addresses',
    encoding: source.encoding,
  };
  return { users: [...new Set(users)], understood };
}

async function openList(bytes: ByteSource, options: ListOptions) {
  const { userColumn, header } = options;
  const isNamed = userColumn !== undefined && !/^\d+$/.test(userColumn);
  const isHeader = (cells: string[]) => (isNamed && namedColumn(cells, userColumn) >= 0) || isListHeader(cells);
  const laidOut = async (table: Table) => {
    const sample = await sampleOf(table);
    const layout = startsWithIndexHeader(sample.rows)
      ? findLayout(sample, { header, isHeader: (cells) => cells === sample.rows[0].cells })
      : findLayout(sample, { header, isHeader, looksLikeHeader: namesColumns });
    // Without a header there is no title: a line with one id may stand above lines with several.
    const whole = layout.header ? layout : findLayout(sample, { header: false, isHeader });
    return { table, layout: withMarkedIds(whole, sample) };
  };
  const opened = await laidOut(await openTable(bytes, options, 'list', isHeader));
  if (options.delimiter || opened.table.describe().delimiter !== 'space') return opened;
  // Ids and column names may hold spaces. Only numbers are sure to be parted by them, and `addressesIn` parts addresses.
  const { header: names, body } = opened.layout;
  const isTable = names && names.cells.length > 1 && body.every(({ cells }) => cells.length === names.cells.length);
  if (isTable || body.every(({ cells }) => cells.every((cell) => /^\d+$/.test(cell)))) return opened;
  return laidOut(await openTable(bytes, { ...options, delimiter: 'comma' }, 'list', isHeader));
}

function noUsers(report: Report) {
  return report.refusal('The list holds no ids. Give one on each line, or a table with a column called user or email.');
}
