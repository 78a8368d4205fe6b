// One network, written as each program would write it, is read back the same.
import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { read } from './helpers.js';
import { parquet, schemaOf, TEXT } from './parquet-files.js';
import { workbook, zip } from './workbooks.js';

type Edge = [source: string, target: string];

const NAMES = 'mia sam lena omar theo zoë 민아 kai_7 noor ivy'.split(' ');
const KINDS_OF_ID = {
  names: (user) => NAMES[user],
  long: (user) => `${76561198000000001n + BigInt(user) * 7919n}`,
  numbers: (user) => `${1000 + 37 * user}`,
  awkward: (user) => `${NAMES[user]} "${user}", a\\b`,
};

/** Every network has a triangle and a user with three friends: fewer edges cannot show what a table means. */
const networks = fc
  .record({
    kind: fc.constantFrom(...Object.keys(KINDS_OF_ID)),
    order: fc.shuffledSubarray([...NAMES.keys()], { minLength: NAMES.length }),
    more: fc.array(fc.tuple(fc.nat(9), fc.nat(9)), { maxLength: 25 }),
  })
  .map(({ kind, order, more }) => {
    const links = [[0, 1], [0, 2], [0, 3], [1, 2], ...more]
      .filter(([a, b]) => a !== b)
      .map((link) => link.sort().join());
    const edges = [...new Set(links)].map(
      (link) => link.split(',').map((user) => KINDS_OF_ID[kind](order[user])) as Edge,
    );
    return { kind, edges };
  });

const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
const lines = (rows: unknown[][], delimiter = ',') => rows.map((row) => `${row.join(delimiter)}\n`).join('');
const csv = (rows: string[][]) =>
  lines(rows.map((row) => row.map((cell) => (/[",]/.test(cell) ? quoted(cell) : cell))));
const numbered = (edges: Edge[], first) => edges.map((edge, row) => [`${first + row}`, ...edge]);
const json = (edges: Edge[]) => edges.map(([source, target]) => ({ source, target }));
const columns = (edges: Edge[]) => ({
  source: edges.map(([source]) => source),
  target: edges.map(([, target]) => target),
});
const jsonLines = (records: object[]) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

function friendsOf(edges: Edge[]): [string, string[]][] {
  const owners = [...new Set(edges.map(([source]) => source))];
  return owners.map((owner) => [owner, edges.filter(([source]) => source === owner).map(([, target]) => target)]);
}
const inCells = (header: string[], join) => (edges) =>
  csv([header, ...friendsOf(edges).map(([owner, friends]) => [owner, join(friends)])]);

const FORMS: Record<string, (edges: Edge[]) => string | Buffer> = {
  pandas: (edges) => csv([['0', '1'], ...edges]),
  'pandas with its index': (edges) => csv([['', '0', '1'], ...numbered(edges, 0)]),
  "R's write.csv": (edges) => lines([['', 'V1', 'V2'], ...numbered(edges, 1)].map((row) => row.map(quoted))),
  "R's write.table": (edges) =>
    lines(
      [['from', 'to'], ...numbered(edges, 1)].map((row) => row.map(quoted)),
      ' ',
    ),
  Neo4j: (edges) => csv([[':START_ID(User)', ':END_ID(User)', ':TYPE'], ...edges.map((edge) => [...edge, 'KNOWS'])]),
  SIF: (edges) =>
    lines(
      edges.map(([source, target]) => [source, 'duo', target]),
      '\t',
    ),
  triples: (edges) =>
    csv([['subject', 'predicate', 'object'], ...edges.map(([source, target]) => [source, 'knows', target])]),
  'an adjacency list': (edges) =>
    lines(
      friendsOf(edges).map((row) => row.flat()),
      '\t',
    ),
  'semicolons in a cell': inCells(['Source', 'Target'], (friends) => friends.join(';')),
  'pipes in a cell': inCells(['player', 'friends'], (friends) => friends.join('|')),
  'JSON in a cell': inCells(['player', 'friends'], JSON.stringify),
  Hive: (edges) => lines(edges, '\x01'),
  Spark: (edges) => lines([['source', 'target'], ...edges.map((edge) => edge.map((id) => JSON.stringify(id)))]),
  'JSON lines': (edges) => jsonLines(json(edges)),
  'JSON lines of lists': (edges) => jsonLines(friendsOf(edges).map(([player, friends]) => ({ player, friends }))),
  Kumu: (edges) =>
    JSON.stringify({
      elements: [...new Set(edges.flat())].map((label) => ({ label })),
      connections: edges.map(([from, to]) => ({ from, to })),
    }),
  Parquet: (edges) => parquet(columns(edges), { rowGroupSize: 7 }),
  'Parquet of lists': (edges) => {
    const [player, friends] = [0, 1].map((field) => friendsOf(edges).map((row) => row[field]));
    return parquet(
      { player, friends },
      { schema: schemaOf({ name: 'player', ...TEXT }, { name: 'friends', ...TEXT, isList: true }) },
    );
  },
  'a workbook': (edges) => workbook({ Sheet1: [['V1', 'V2'], ...edges] }),
  'a zip with users': (edges) =>
    zip({
      'a.csv': csv([['from', 'to'], ...edges]),
      'b.csv': csv([['id', 'key'], ...[...new Set(edges.flat())].map((id, row) => [`r${row}`, id])]),
    }),
};
const PACKINGS = { plain: (file) => file, gzip: (file) => gzipSync(file), zip: (file) => zip({ export: file }) };

/** Without a header, these cannot be told from something else. Each is warned of or refused, and tested by itself. */
const AMBIGUOUS = { pandas: ['numbers'] };

test.each(Object.entries(FORMS))('a network is read back the same from %s', async (form, write) => {
  const inOrder = (edges) => edges.map(([source, target]) => [source, target].join('\n')).sort();
  const property = fc.asyncProperty(
    networks,
    fc.constantFrom(...Object.keys(PACKINGS)),
    async ({ kind, edges }, packing) => {
      fc.pre(!AMBIGUOUS[form]?.includes(kind) && !(packing === 'zip' && form.includes('zip')));
      const network = await read(PACKINGS[packing](write(edges)));
      expect(inOrder(network.edges)).toEqual(inOrder(edges));
      expect(network.ids.toSorted()).toEqual([...new Set(edges.flat())].sort());
    },
  );
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 25) });
});
