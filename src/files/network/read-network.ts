import { fstatSync } from 'node:fs';
import type { Warning } from '../../api/common.js';
import type { ImportOptions, OfferedAttribute, Understood } from '../../api/networks.js';
import { quote } from '../../api/problems.js';
import { ByteSource } from '../bytes/byte-source.js';
import { warnOfDoubtfulIds } from '../builder/doubtful-ids.js';
import { lineEndsIn } from '../scanning.js';
import type { InputFile } from '../input-file.js';
import { sinkFor } from '../formats/label-ids.js';
import { withDefaults, type Limits } from '../limits.js';
import { NetworkBuilder, type BuiltNetwork } from '../builder/network-builder.js';
import { openInput, openTable, type Input } from '../open/open-input.js';
import { counted, Report } from '../report.js';
import { edgeHeaderTest } from './edge-columns.js';
import { readEdgeTable, type TableReading } from './edge-table.js';
import type { Table } from '../tables/table.js';
import { readUsersTable, usersHeaderTest } from './read-users.js';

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

  const usersSize = files.users ? fstatSync(files.users.fd).size : 0;
  const total = usersSize + fstatSync(files.edges.fd).size;
  let furthest = 0;
  const advance = (position: number) => {
    if (position > furthest) options.onProgress?.((furthest = position), total);
  };

  const understood: Understood[] = [];
  const readUsers = async (table: Table, { file, gzip }: ByteSource) => {
    const reading = await readUsersTable(table, builder, options);
    understood.push({ file: file.name, gzip, ...reading });
  };
  const isUsersHeader = usersHeaderTest(options);
  if (files.users) {
    const bytes = await ByteSource.open(files.users, new Report(files.users.name, warnings), limits, advance);
    await readUsers(await openTable(bytes, { fallbackEncoding: options.encoding }, 'users', isUsersHeader), bytes);
  }

  const bytes = await ByteSource.open(files.edges, report, limits, (position) => advance(usersSize + position));
  const input = await openInput(bytes, options, 'edges', edgeHeaderTest(options));
  const usersSheet = 'table' in input && !files.users && (await input.usersSheet?.(isUsersHeader));
  if (usersSheet) await readUsers(usersSheet, bytes);
  const listedUsers = builder.users.count;

  if ('table' in input && !bytes.gzip) builder.expect(1.1 * likelyLines(bytes));
  const reading = await readEdges(input, builder, report, options);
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
  warnOfDoubtfulIds(data.users, report);
  understood.unshift({ file: files.edges.name, gzip: bytes.gzip, ...reading, ...(weights && { weights }) });
  advance(total);
  return { data, warnings, acceptanceGiven, understood, offered: builder.offered };
}

function likelyLines({ head, size }: ByteSource): number {
  const start = head.toString('latin1', 0, 2 ** 16);
  return (lineEndsIn(start) * size) / (start.length || 1);
}

async function readEdges(
  input: Input,
  builder: NetworkBuilder,
  report: Report,
  options: ImportOptions,
): Promise<TableReading> {
  if ('table' in input) return readEdgeTable(input.table, builder, options);
  await input.reader.read(input.text, await sinkFor(input, builder, report, options), options);
  return { format: input.reader.name, encoding: input.text.encoding };
}
