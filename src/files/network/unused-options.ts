import type { ImportOptions } from '../../api/reading.js';
import type { Report } from '../report.js';
import type { TableReading } from '../tables/table.js';

type Name = keyof ImportOptions;

const ENDS: Name[] = ['sourceColumn', 'targetColumn'];
const EDGE_FIELDS: Name[] = ['weightColumn', 'listSeparator'];
const USER_FIELDS: Name[] = ['acceptanceColumn', 'labelColumn'];
const USERS_FILE: Name[] = ['usersEncoding', 'usersDelimiter', 'usersEscapes', 'usersHeader', 'usersSheet'];

/** What each format that is no list of edges has no use for. */
const UNUSED: Record<string, Name[] | undefined> = {
  matrix: [...ENDS, ...EDGE_FIELDS, 'ids'],
  mtx: [...ENDS, ...EDGE_FIELDS, 'ids'],
  pajek: [...ENDS, ...EDGE_FIELDS],
  gml: [...ENDS, 'listSeparator'],
  graphml: [...ENDS, 'listSeparator'],
  gexf: [...ENDS, 'listSeparator'],
  json: ['listSeparator'],
};
const WITH_NODES = ['pajek', 'gml', 'graphml', 'gexf', 'json'];

/** The options about a file's bytes are checked where it is opened. This checks those about what it holds. */
export function warnOfUnusedOptions(
  options: ImportOptions,
  edges: TableReading,
  users: TableReading | undefined,
  sharesEncoding: boolean,
  report: Report,
): void {
  const { format } = edges;
  report.warnOfUnused(options, UNUSED[format] ?? ['ids'], `the file was read as ${format}`);
  const isUsed = ({ encoding }: TableReading) =>
    encoding?.replace('-', '').startsWith(options.encoding?.toLowerCase().replace('-', '') ?? '');
  if (sharesEncoding && users && !isUsed(edges) && !isUsed(users))
    report.warnOfUnused(options, ['encoding'], 'both files show their encoding themselves');
  if (users) return;
  const fields: Name[] = !WITH_NODES.includes(format)
    ? ['idColumn', ...USER_FIELDS]
    : format === 'json'
      ? []
      : ['idColumn'];
  report.warnOfUnused(options, [...fields, ...USERS_FILE], 'there is no users file');
}
