import { expect, test } from '@jest/globals';
import { Refusal } from '../../src/api/problems.js';
import { ImportOptions } from '../../src/api/reading.js';
import { respell } from '../../src/api/remedies.js';
import { GRAPH_SAMPLES } from './graph-samples.js';
import { read, refusal } from './helpers.js';
import { parquet } from './parquet-files.js';
import { workbook, zip } from './workbooks.js';

const FILES = {
  ...GRAPH_SAMPLES,
  csv: 'source,target\nZoë,sam\n',
  adjacency: 'Zoë;sam;lena\nsam;omar\n',
  matrix: ',Zoë,b\nZoë,0,1\nb,1,0\n',
  triples: '[["Zoë","b"]]',
  jsonl: '{"from":"Zoë","to":"b"}\n{"from":"b","to":"c"}\n',
  parquet: parquet({ from: ['a'], to: ['b'] }),
  xlsx: workbook({
    Sheet1: [
      ['source', 'target'],
      ['a', 'b'],
    ],
  }),
  zip: zip({ 'a.csv': 'source,target\nZoë,sam\n' }),
};

/** For each option, a value that fits none of the files. */
const MISFITS = {
  delimiter: 'caret',
  sheet: 'July',
  defaultAcceptance: 0.3,
  defaultProbability: 0.3,
  format: 'gexf',
  weights: 'count',
  ids: 'label',
  sourceColumn: 'nothing',
  targetColumn: 'nothing',
  weightColumn: 'nothing',
  listSeparator: 'pipe',
  statusColumn: 'nothing',
  statuses: 'nothing',
  idColumn: 'nothing',
  acceptanceColumn: 'nothing',
  labelColumn: 'nothing',
  attributeColumns: 'nothing',
  usersEncoding: 'cp850',
  usersDelimiter: 'caret',
  usersEscapes: 'none',
  usersHeader: false,
  usersSheet: 'July',
};
/** These fit any text, and are only without effect where there is none to decode or split. */
const FOR_TEXT = { encoding: 'cp850', escapes: 'backslash', header: false };

test('every option is tried below', () => {
  expect(Object.keys({ ...MISFITS, ...FOR_TEXT }).sort()).toEqual(Object.keys(ImportOptions.shape).sort());
});

test.each(Object.entries(FILES))('no option is ignored without a word in %s', async (format, file) => {
  const seen = ({ users, edges, warnings }) => JSON.stringify([users, edges, warnings]);
  const plain = seen(await read(file));
  const ignored = [];
  for (const [name, value] of Object.entries({ ...MISFITS, ...(format === 'parquet' && FOR_TEXT) })) {
    const outcome = await read(file, { [name]: value }).then(seen, (error) => expect(error).toBeInstanceOf(Refusal));
    if (outcome === plain && value !== format) ignored.push(name);
  }
  expect(ignored).toEqual([]);
});

test("the users file's remedies name its own options, which work", async () => {
  const users = 'a,b;c\nd,e;f\n';
  expect((await read('c,f', { users, idColumn: '2' })).warnings[0].message).toMatch(
    /^"users".*set usersDelimiter=comma/,
  );
  expect((await read('a,d', { users, usersDelimiter: 'comma' })).ids).toEqual(['a', 'd']);
});

test("a refusal carries its table's columns", async () => {
  const error = await read('nr,wer,wen\n1,10,20\n2,20,30\n').catch((error) => error);
  expect(error.toProblem()).toMatchObject({ table: 'edges', columns: ['nr', 'wer', 'wen'] });
  expect((await refusal(read('a,b', { users: 'id,x\na,1\n', idColumn: 'y' }))).message).toContain('"id", "x"');
});

test("options are spelt anew, and users' text and plain words are not", () => {
  const flags = (name, value) =>
    ({ idColumn: '--id-column', header: '--header', sheet: '--sheet' })[name]?.concat(value ? ` ${value}` : '');
  expect(
    respell('The header "set idColumn \\" header=1" is odd. Set sheet, idColumn="a b" or header=false.', flags),
  ).toBe('The header "set idColumn \\" header=1" is odd. Set --sheet, --id-column "a b" or --header false.');
});
