// Finds the table that is wanted among the files of a zip, and the table of users beside one of edges.
import { posix } from 'node:path';
import { quote } from '../../api/problems.js';
import type { Archive } from '../bytes/archive.js';
import type { Content } from '../report.js';
import { listed } from '../tables/table.js';

const MAX_TRIED = 50;
/** What systems and programs leave in a zip, and what is there for people to read. */
const NO_DATA =
  /(?:^|\/)(?:__MACOSX\/|[._][^/]*$|thumbs\.db$|desktop\.ini$|[^/]*(?:readme|licen[cs]e|citing|citation|changelog|manifest)[^/]*$)|\.(?:md|pdf|html?|docx?|rtf|png|jpe?g|svg|crc|bib)$/i;
const NAMED: Record<Content, RegExp> = {
  edges: /edge|link|friend|relation|connection/i,
  users: /user|node|vertex|vertices|player|people|member|profile|account/i,
  outcomes: /outcome|answer|join|referral/i,
  list: /list|exclu|contact/i,
};

/** What a look at a file's start shows: the header that is wanted or a graph, some other table, or neither. */
export type Finding = 'fits' | 'table' | 'none';

export function dataPaths(archive: Archive): string[] {
  return archive.paths.filter((path) => !NO_DATA.test(path));
}

/** The file that was asked for; else the only one; else the one whose header or, failing that, whose name fits. */
export async function chooseMember(
  archive: Archive,
  paths: string[],
  wanted: string | undefined,
  content: Content,
  look: (path: string) => Promise<Finding>,
): Promise<string> {
  const { report } = archive.bytes;
  const option = content === 'users' ? 'usersSheet' : 'sheet';
  if (wanted !== undefined) {
    const spellings = (path: string) => [path, posix.basename(path), posix.basename(path).split('.')[0]];
    const found = archive.paths.filter((path) => spellings(path.toLowerCase()).includes(wanted.toLowerCase()));
    if (found.length === 1 || found.includes(wanted)) return found.includes(wanted) ? wanted : found[0];
    throw report.refusal(`The zip has no single file ${quote(wanted)}. Set ${option} to one of ${listed(paths)}.`);
  }
  if (paths.length === 0) throw report.refusal('The zip holds no table. Pack it again with one.');
  const best = paths.length === 1 || paths.length > MAX_TRIED ? paths : await bestOf(paths, content, look);
  if (best.length === 1) return best[0];
  throw report.refusal(
    `It is unclear which of the files ${listed(best.length > 0 ? best : paths)} holds the ${content}. ` +
      `Set ${option} to one of them. If they are parts of one table, export it as one file.`,
  );
}

/** The users beside the edges: the one file that has their header or their name. */
export async function findUsersMember(
  paths: string[],
  look: (path: string) => Promise<Finding>,
): Promise<string | undefined> {
  const best = paths.length > MAX_TRIED ? [] : await bestOf(paths, 'users', look, 1);
  return best.length === 1 ? best[0] : undefined;
}

async function bestOf(
  paths: string[],
  content: Content,
  look: (path: string) => Promise<Finding>,
  least = -1,
): Promise<string[]> {
  const ranks: number[] = [];
  for (const path of paths) {
    const [finding, name] = [await look(path), posix.basename(path)];
    const isNamed = NAMED[content].test(name) && !(content === 'users' && NAMED.edges.test(name));
    const isOtherwiseNamed = content === 'edges' && !isNamed && NAMED.users.test(name);
    // A file that has the name and cannot be read is still chosen, so that its fault is told.
    ranks.push(
      finding === 'none' && !isNamed ? -2 : 2 * Number(finding === 'fits') + Number(isNamed) - Number(isOtherwiseNamed),
    );
  }
  return paths.filter((_, at) => ranks[at] === Math.max(least, ...ranks));
}
