import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { GRAPH_SAMPLES } from './graph-samples.js';
import { read, refusal } from './helpers.js';
import { workbook, workbookParts, zip } from './workbooks.js';
import { parquet } from './parquet-files.js';

const SAMPLES = {
  ...GRAPH_SAMPLES,
  csv: '1,2\n3,4\n',
  lists: 'user,friends\n1,[2]\n3,[4]\n',
  jsonl: '{"from":1,"to":2}\n{"from":3,"to":4}\n',
  parquet: parquet({ from: [1, 3], to: [2, 4] }),
  zip: zip({ 'edges.csv': '1,2\n3,4\n' }),
  xlsx: workbook({
    Sheet1: [
      [1, 2],
      [3, 4],
    ],
  }),
};
const ENDLESS = 'x'.repeat(5_000_000);

test.each(Object.entries(SAMPLES))('%s is read at the limits, and refused past each', async (_, file) => {
  expect((await read(file, { limits: { maxEdges: 2, maxUsers: 4 } })).edges).toHaveLength(2);
  for (const limits of [{ maxEdges: 1 }, { maxUsers: 3 }, { maxUnpackedBytes: 7 }])
    expect((await refusal(read(file, { limits }))).code).toBe('too_large');
});

test.each([
  ['a line', `a,b\n${ENDLESS}`],
  ['a quoted cell', `a,b\n"${'x\n'.repeat(2_500_000)}`],
  ['a comment', `a,b\n# ${ENDLESS}`],
  ['a line of Pajek', `*Vertices 2\n${ENDLESS}`],
  ['an XML attribute', `<graphml>\n<graph id="${ENDLESS}`],
  ['an XML comment', `<gexf>\n<!-- ${ENDLESS}`],
  ['a GML string', `graph [\nlabel "${ENDLESS}`],
  ['a JSON string', `{\n"a": "${ENDLESS}`],
  ['a JSON node', `{"nodes": [\n[${'1,'.repeat(2_500_000)}`],
  ['nesting in XML', `<graphml>\n${'<a>'.repeat(10_000)}`],
  ['nesting in GML', `graph [\n${'a ['.repeat(10_000)}`],
  ['nesting in JSON', `{"a":\n${'['.repeat(10_000)}`],
  ['the size of a matrix', '%%MatrixMarket matrix coordinate pattern general\n9999999999 9999999999 1\n1 2\n'],
  ['the number of vertices', '\n*Vertices 40000000\n*Edges\n1 2\n'],
])('%s without end is refused at its line', async (_, text) => {
  expect(await refusal(read(text))).toMatchObject({ code: 'too_large', line: 2 });
});

test('gzip that unpacks past the limit is refused before its rows are read', async () => {
  const member = gzipSync('a,b\n'.repeat(2 ** 20));
  const file = Buffer.concat(Array.from({ length: 64 }, () => member));
  const { code, message } = await refusal(read(file, { limits: { maxUnpackedBytes: 2 ** 26, maxEdges: 2 ** 20 } }));
  expect([code, message]).toEqual(['too_large', expect.stringContaining('64 MiB')]);
});

test('a workbook is refused by the size that it declares', async () => {
  const file = zip(workbookParts({ Sheet1: [[1, 2]] }), { claimedSize: 2 ** 31 });
  expect((await refusal(read(file))).code).toBe('too_large');
});

test('a file in a zip is held to the size that it declares', async () => {
  const files = { 'edges.csv': 'a,b\n'.repeat(1000) };
  expect((await refusal(read(zip(files, { claimedSize: 2 ** 31 + 1 })))).code).toBe('too_large');
  expect((await refusal(read(zip(files, { claimedSize: 10 })))).message).toMatch(/damaged/);
});

test('Parquet is held to the size of what its dictionaries stand for, and to its number of rows', async () => {
  const file = parquet({ from: Array(20_000).fill('a'.repeat(200)), to: Array(20_000).fill('b') });
  expect(file.length).toBeLessThan(2 ** 16);
  expect((await refusal(read(file, { limits: { maxUnpackedBytes: 2 ** 20 } }))).message).toContain('1 MiB');
  expect((await refusal(read(file, { limits: { maxEdges: 100, maxUsers: 100 } }))).message).toContain('100 rows');
});

test('progress rises to the size of both files', async () => {
  const [edges, users] = ['1,2\n'.repeat(200_000), 'id\n1\n2\n'];
  const calls: number[][] = [];
  await read(edges, { users, onProgress: (...call) => calls.push(call) });
  const total = edges.length + users.length;
  expect(calls.length).toBeGreaterThan(3);
  expect(calls.every(([done], at) => at === 0 || done > calls[at - 1][0])).toBe(true);
  expect(calls.at(-1)).toEqual([total, total]);
});
