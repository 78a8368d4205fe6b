import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { read, refusal } from './helpers.js';
import { workbook, workbookParts, zip } from './workbooks.js';

const HEADER = ['source', 'target', 'probability'];
const SHEETS = { Sheet1: [HEADER, ['mia', 7, 0.25], [], [7, ' Oh, Sam ', null]] };

test.each([
  ['deflated', workbook(SHEETS)],
  ['stored', zip(workbookParts(SHEETS), { stored: true })],
  ['gzipped', gzipSync(workbook(SHEETS))],
])('a %s workbook is read', async (_, file) => {
  const edges = [
    ['mia', '7', 0.25],
    ['7', 'Oh, Sam', 0.5],
  ];
  expect(await read(file)).toMatchObject({ edges, codes: [], understood: [{ format: 'xlsx', sheet: 'Sheet1' }] });
});

test.each([
  [
    { attributes: 't="inlineStr"', xml: '<is><r><t>Mia </t></r><r><t>Park</t></r><rPh><t>mia</t></rPh></is>' },
    'Mia Park',
  ],
  [{ attributes: 't="str"', xml: '<f>LOWER(D1)</f><v>mia</v>' }, 'mia'],
  [{ attributes: 's="1"', xml: '<v>7</v>' }, '007'],
  [{ xml: '<v>7.0</v>' }, '7'],
  [{ xml: '<v>1.23456789012E+11</v>' }, '123456789012'],
  ['76561198000000001', '76561198000000001'],
  ['a_x005F_x0041_', 'a_x0041_'],
  ['#1234', '#1234'],
])('the cell %j is the id %s', async (cell, id) => {
  expect((await read(workbook({ Sheet1: [HEADER, [cell, 'sam']] }))).ids).toEqual([id, 'sam']);
});

test.each([
  ['an error', { attributes: 't="e"', xml: '<v>#N/A</v>' }],
  ['a formula without a result', { xml: '<f>D1</f><v/>' }],
  ['a date', { attributes: 's="2"', xml: '<v>45000</v>' }],
  ['a rounded number', { xml: '<v>7.6561198E+16</v>' }],
])('%s is refused as an id, at its row', async (_, cell) => {
  const message = expect.stringContaining('row 3');
  expect(await refusal(read(workbook({ Sheet1: [HEADER, [], [cell, 'sam']] })))).toMatchObject({ line: 3, message });
});

test("NodeXL's layout gives the edges, and the users from the sheet beside them", async () => {
  const file = workbook({
    Notes: [['About', 'this file']],
    Edges: [
      [null, null, 'Visual Properties'],
      ['Vertex 1', 'Vertex 2', 'Color', 'ID'],
      ['mia', 'sam', null, 3],
    ],
    Vertices: [
      [null, 'Labels'],
      ['Vertex', 'Label', 'ID'],
      ['lone', 'Lone', 3],
      ['sam', null, 4],
      ['mia', null, 5],
    ],
  });
  const { users, edges, understood } = await read(file);
  expect(users).toEqual([
    ['lone', 0.5, 'Lone'],
    ['sam', 0.5, undefined],
    ['mia', 0.5, undefined],
  ]);
  expect(edges).toEqual([['mia', 'sam', 0.5]]);
  expect(understood.map(({ sheet }) => sheet)).toEqual(['Edges', 'Vertices']);
});

test('of several sheets of edges the first visible is read with a warning, unless one is named', async () => {
  const file = workbook({ '.old': [HEADER, ['a', 'b']], May: [HEADER, ['c', 'd']], June: [HEADER, ['e', 'f']] });
  expect(await read(file)).toMatchObject({ ids: ['c', 'd'], codes: ['sheets_ignored'] });
  expect(await read(file, { sheet: 'june' })).toMatchObject({ ids: ['e', 'f'], codes: [] });
  expect((await refusal(read(file, { sheet: 'July' }))).message).toContain('"May"');
});

test('a matrix may stand anywhere on its sheet', async () => {
  const rows = [[], [null, null, 'a', 'b'], [null, 'a', 0, 0.25], [null, 'b', 0.25, 0]];
  expect((await read(workbook({ Sheet1: rows }))).edges).toEqual([['a', 'b', 0.25]]);
});

test.each([
  ['cut short', workbook(SHEETS).subarray(0, -30)],
  [
    'changed',
    Buffer.from(zip(workbookParts(SHEETS), { stored: true }).toString('latin1').replace('0.25', '0.35'), 'latin1'),
  ],
  ['larger than it claims', zip(workbookParts(SHEETS), { claimedSize: 10 })],
  ['another kind of document', zip({ '_rels/.rels': '<Relationships/>', 'word/document.xml': '<a/>' })],
  ['empty', workbook({ Sheet1: [] })],
])('a workbook that is %s is refused', async (_, file) => {
  expect((await refusal(read(file))).code).toBe('unreadable_file');
});
