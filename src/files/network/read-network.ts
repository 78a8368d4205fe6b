import { fstatSync } from 'node:fs';
import type { Warning } from '../../api/common.js';
import type { OfferedAttribute } from '../../api/attributes.js';
import { quote } from '../../api/problems.js';
import type { ImportOptions, Understood } from '../../api/reading.js';
import { warnOfDoubtfulIds } from '../builder/doubtful-ids.js';
import { NetworkBuilder, type BuiltNetwork } from '../builder/network-builder.js';
import { ByteSource } from '../bytes/byte-source.js';
import type { InputFile } from '../input-file.js';
import { withDefaults, type Limits } from '../limits.js';
import { openInput, openTable } from '../open/open-input.js';
import { counted, Report } from '../report.js';
import { lineEndsIn } from '../scanning.js';
import { edgeHeaderTest } from './edge-columns.js';
import { EdgesAhead, readEdges } from './read-edges.js';
import { readUsersTable, usersHeaderTest } from './read-users.js';
import { warnOfUnusedOptions } from './unused-options.js';
import { warnOfPoorOverlap } from './user-overlap.js';

export type ReadOptions = ImportOptions & {
  limits?: Partial<Limits>;
  /** Counts the bytes of both files as they lie on disk. It never goes back. */
  onProgress?: (bytesRead: number, bytesTotal: number) => void;
};

/** Reads a network in any supported format. Whatever is wrong with a file is thrown as a `Refusal`. */
export async function readNetwork(
  files: { edges: InputFile; users?: InputFile },
  options: ReadOptions = {},
): Promise<BuiltNetwork & { understood: Understood[]; offered: OfferedAttribute[] }> {
  const limits = withDefaults(options.limits);
  const warnings: Warning[] = [];
  const report = new Report(files.edges.name, warnings);
  const builder = new NetworkBuilder(report, options, limits);
  const progress = progressOf([files.edges, files.users], options.onProgress);

  const bytes = await ByteSource.open(files.edges, report, limits, progress.of(0));
  const sharesEncoding = files.users !== undefined && options.usersEncoding === undefined;
  const input = await openInput(bytes, { ...options, sharesEncoding }, 'edges', edgeHeaderTest(options));
  const ahead = new EdgesAhead(input, options, limits);

  const { usersEncoding: encoding, usersDelimiter: delimiter, usersEscapes: escapes, usersHeader: header } = options;
  const usersOptions = {
    encoding,
    delimiter,
    escapes,
    header,
    sheet: options.usersSheet,
    fallbackEncoding: options.encoding,
  };
  const isUsersHeader = usersHeaderTest(options);
  const usersBytes =
    files.users &&
    (await ByteSource.open(files.users, report.beside(files.users.name, 'users', 'line'), limits, progress.of(1)));
  const beside = await input.others?.(
    usersOptions,
    usersBytes ? undefined : usersHeaderTest(options, { isStrict: true }),
  );
  const usersTable = usersBytes ? await openTable(usersBytes, usersOptions, 'users', isUsersHeader) : beside;
  const usersReading = usersTable && (await readUsersTable(usersTable, builder, options, () => ahead.ids()));
  const listedUsers = builder.users.count;

  if ('table' in input && !input.bytes.gzip && input.table.describe().delimiter)
    builder.expect(1.1 * likelyLines(input.bytes));
  const goesByLabels = listedUsers > 0 && 'reader' in input && (await ahead.areListedByLabel(builder.users));
  const reading = await readEdges(input, builder, report, options, goesByLabels);
  const statuses = builder.statuses.finish();
  if (builder.users.count === 0)
    throw report.refusal('The file holds no edges and no users. Give one row for each edge, such as mia,sam.');
  if (listedUsers > 0 && builder.users.count > listedUsers)
    report.warn(
      'unlisted_users',
      `Added ${counted(builder.users.count - listedUsers, 'user')} that the table of users does not list, such as ` +
        `${quote(builder.users.idOf(listedUsers))}. Ids are compared exactly.`,
    );

  const { data, acceptanceGiven, weights } = builder.finish();
  if (data.sources.length === 0) report.warn('no_edges', 'The network has users, but no edges between them.');
  warnOfDoubtfulIds(data.users, report, 'table' in input && options.listSeparator === undefined);
  warnOfUnusedOptions(options, reading, usersReading, sharesEncoding, report);
  if (usersTable) warnOfPoorOverlap(data, listedUsers, (user) => builder.isDeclared(user), usersTable.report);

  const understood: Understood[] = [
    {
      file: files.edges.name,
      gzip: bytes.gzip,
      ...reading,
      ...(weights && { weights }),
      ...(statuses && { statuses }),
    },
  ];
  if (usersReading)
    understood.push({ file: (files.users ?? files.edges).name, gzip: (usersBytes ?? bytes).gzip, ...usersReading });
  progress.finish();
  return { data, warnings, acceptanceGiven, understood, offered: builder.offered };
}

/** Adds up how far each file has been read at most. */
function progressOf(files: (InputFile | undefined)[], onProgress: ReadOptions['onProgress']) {
  const sizes = files.map((file) => (file ? fstatSync(file.fd).size : 0));
  const furthest = sizes.map(() => 0);
  const sum = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
  const of = (file: number) => (position: number) => {
    if (position <= furthest[file]) return;
    furthest[file] = position;
    onProgress?.(sum(furthest), sum(sizes));
  };
  return { of, finish: () => sizes.forEach((size, file) => of(file)(size)) };
}

function likelyLines({ head, size }: ByteSource): number {
  const start = head.toString('latin1', 0, 2 ** 16);
  return (lineEndsIn(start) * size) / (start.length || 1);
}
