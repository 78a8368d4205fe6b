import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { Refusal } from '../../src/api/problems.js';
import { createGraph } from '../../src/engine/graph.js';
import { GRAPH_SAMPLES } from './graph-samples.js';
import { outcomes, read, type Content } from './helpers.js';
import { workbook, workbookParts, zip } from './workbooks.js';
import { parquet } from './parquet-files.js';

const RUNS = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 150) };
const LIMITS = { maxUsers: 10_000 };
const PIECES = [
  ...'\n\r\t ,;|"\'#%*<>&/[]{}:\\-.019e\0\xff',
  '',
  '\xc3\xa9',
  '\xef\xbb\xbf',
  '99999999999',
  'id',
  'source',
];
const SHEETS = {
  Edges: [
    ['source', 'target', 'p'],
    ['mia', 7, 0.25],
  ],
  Users: [
    ['id', 'label'],
    [7, true],
  ],
};

/** The sample with a few ranges replaced by awkward text, or by another part of itself. */
function damaged(sample: Content) {
  const original = Buffer.from(sample).toString('latin1');
  const place = fc.noBias(fc.nat(original.length));
  const insert = fc.oneof(
    fc.constantFrom(...PIECES),
    place.map((at) => original.slice(at, at + 12)),
  );
  const edits = fc.array(fc.tuple(place, fc.constantFrom(0, 0, 1, 1, 2, 9, 999), insert), {
    minLength: 1,
    maxLength: 4,
  });
  return edits.map((edits) =>
    Buffer.from(
      edits.reduce((text, [at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut), original),
      'latin1',
    ),
  );
}

async function checkRefusalOr<Result>(reading: Promise<Result>, check: (result: Result) => void) {
  await reading.then(check, (error) => {
    if (!(error instanceof Refusal)) throw error;
    expect(['unreadable_file', 'too_large']).toContain(error.code);
    expect(error.message).toMatch(/^"(?:edges|users|outcomes)(?:\/[^]*?)?"(?:, (?:line|row) \d+)?: .+\. .+\.$/s);
  });
}

function checkNetwork(...[file, options]: Parameters<typeof read>) {
  return checkRefusalOr(read(file, { ...options, limits: LIMITS }), ({ data, ids }) => {
    // The engine throws on a loop, a repeated edge, or a chance outside 0 to 1.
    expect(createGraph(data).userCount).toBe(new Set(ids).size);
  });
}

const options = fc.record(
  {
    weights: fc.constantFrom('probability', 'count', 'ignore'),
    header: fc.boolean(),
    weightColumn: fc.constantFrom('p', '3'),
  },
  { requiredKeys: [] },
);

test.each(
  Object.entries({
    ...GRAPH_SAMPLES,
    csv: 'Title\r\nsource,target,p\r\n"Oh, ""Sam""",mia,25%\r\n# note\r\nmia,7,\r\n',
    edgelist: "3 2\n1 2 {'weight': 0.5}\n2 3 {}\n",
    matrix: ';a;b;c\na;0;0,5;1\nb;0,5;0;0\nc;1;0;0\n',
    'bare matrix': '0 1 0\n1 0 1\n0 1 0\n',
    'dense mtx': '%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n',
    'UTF-16': Buffer.from('\ufefffrom\tto\n🎮\tb\n', 'utf16le'),
    gzip: gzipSync('a,b\nb,c\n'),
    xlsx: workbook(SHEETS),
    adjacency: 'mia sam lena\nsam omar\nomar\n',
    lists: 'player,friends,status\nmia,"[""sam"", 7]",ok\nsam,a;b,blocked\n',
    escapes: 'from,to\n"a \\"b\\"",c\\,d\n',
    R: '"V1" "V2"\n"1" "mia" "sam"\n"2" "sam" NA\n',
    'JSON lines': '{"from":"mia","to":["sam",7],"a":{"b":null}}\n{"from":1,"to":2,"p":0.5}\n',
    zip: zip({ 'edges.csv': 'a,b\n', 'users.csv': 'id\na\n' }, { stored: true }),
    Parquet: parquet(
      { source: ['mia', 'sam', 'mia'], target: [1n, null, 3n], p: [0.5, 0.25, null] },
      { codec: 'UNCOMPRESSED' },
    ),
  }),
)('damaged %s gives a network or a refusal', async (_, sample) => {
  await fc.assert(fc.asyncProperty(damaged(sample), fc.oneof(fc.constant({}), options), checkNetwork), RUNS);
});

test('a workbook with a damaged part gives a network or a refusal', async () => {
  const parts = workbookParts(SHEETS);
  const files = Object.entries(parts).map(([path, xml]) => damaged(xml).map((part) => zip({ ...parts, [path]: part })));
  await fc.assert(
    fc.asyncProperty(fc.oneof(...files), (file) => checkNetwork(file)),
    RUNS,
  );
});

test('a damaged users file gives a network or a refusal', async () => {
  const files = fc.oneof(damaged('id,acceptance,label\nmia,0.5,"Oh, Mia"\n7,,\n'), damaged('mia 0.5\nsam 1\n'));
  await fc.assert(
    fc.asyncProperty(files, (users) => checkNetwork('mia,7\n', { users })),
    RUNS,
  );
});

test('damaged outcomes give outcomes or a refusal', async () => {
  const files = fc.oneof(
    damaged('user,accepted,source,target,joined\nmia,yes,,,\n,,mia,sam,no\n'),
    damaged('mia;1\nsam;0\n'),
  );
  const check = (file: Buffer) =>
    checkRefusalOr(outcomes(file), ({ answers, edges, unanswered, bad, rowCount }) => {
      const lines = [...answers, ...edges, ...bad].map(({ line }) => line);
      expect(rowCount).toBeGreaterThan(0);
      expect(new Set([...lines, ...unanswered]).size).toBe(rowCount);
    });
  await fc.assert(fc.asyncProperty(files, check), RUNS);
});
