import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { read, refusal } from './helpers.js';
import { workbook } from './workbooks.js';

const EDGES = 'mia,sam\n';
const USERS = [
  ['lone', 0.1, 'Lone, L'],
  ['sam', 0.5, 'Sam'],
  ['mia', 0, undefined],
];

test.each([
  ['CSV', 'id,acceptance,label\nlone,0.1,"Lone, L"\nsam,,Sam\nmia,0,\n'],
  ['other names, below a title', 'Players\n\nName;Level;Theta;User ID\nLone, L;3;10%;lone\nSam;4;;sam\n;5;0;mia\n'],
  ['no header', 'lone\t0,1\tLone, L\nsam\t\tSam\nmia\t0\n'],
  ['gzipped UTF-16', gzipSync(Buffer.from('\ufeffuser|p|label\rlone|.1|Lone, L\rsam||Sam\rmia|0', 'utf16le'))],
  [
    'xlsx',
    workbook({
      Edges: [['source', 'target']],
      People: [
        ['id', 'acceptance', 'label'],
        ['lone', 0.1, 'Lone, L'],
        ['sam', null, 'Sam'],
        ['mia', 0],
      ],
    }),
  ],
])('users come first and whole from %s', async (_, users) => {
  expect(await read(EDGES, { users })).toMatchObject({
    users: USERS,
    acceptanceGiven: true,
    understood: [{ file: 'edges' }, { file: 'users' }],
  });
});

test.each([
  ['name\nMia Park\nSam Oh\n', ['Mia Park', 'Sam Oh']],
  ['user id\n1\n2\n', ['1', '2']],
  ['1\n2\n', ['1', '2']],
  ['id,acceptance\n#1,0.5\n#2,0.5\n', ['#1', '#2']],
])('%j lists %j, and the others are warned of', async (users, ids) => {
  expect(await read(EDGES, { users })).toMatchObject({
    ids: [...ids, 'mia', 'sam'],
    codes: ['users_unmatched', 'unlisted_users'],
  });
});

test('options name other columns, and a column that may be the acceptance is warned of', async () => {
  const users = 'wer,Chance,Anzeige\nmia,0.25,Mia\nsam,1,Sam\n';
  const named = await read(EDGES, { users, idColumn: 'wer', acceptanceColumn: 'chance', labelColumn: 'Anzeige' });
  expect(named.users).toEqual([
    ['mia', 0.25, 'Mia'],
    ['sam', 1, 'Sam'],
  ]);
  expect(await read(EDGES, { users })).toMatchObject({
    acceptanceGiven: false,
    codes: ['columns_guessed', 'columns_ignored'],
  });
});

test('the users file overrules the nodes of a graph file', async () => {
  const graph = 'graph [ node [ id 1 label "One" acceptance 0.9 ] node [ id 2 ] edge [ source 1 target 2 ] ]';
  expect((await read(graph, { users: 'id,acceptance\n2,0.2\n1,0.1\n' })).users).toEqual([
    ['2', 0.2, undefined],
    ['1', 0.1, 'One'],
  ]);
});

test.each([
  ['id,acceptance\nmia,0.5\nsam,50\n', 3],
  ['id,acceptance\nmia,0.5\nmia,0.6\n', 3],
  ['id,acceptance\n,0.5\n', 2],
  ['source,target\nmia,sam\n', 1],
  ['mia,3,0.5\nsam,4,0.5\n', 1],
  ['{"nodes": []}', undefined],
])('the users file %j is refused by name', async (users, line) => {
  const message = expect.stringMatching(/^"users"/);
  expect(await refusal(read(EDGES, { users }))).toEqual({ code: 'unreadable_file', line, message });
});
