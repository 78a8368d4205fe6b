import { expect, test } from '@jest/globals';
import { outcomes, refusal } from './helpers.js';
import { workbook } from './workbooks.js';

test.each([
  ['user,accepted\nmia,yes\n007,no\n'],
  ['\ufeffAnswer;Note;Player ID\r\nWAHR;;mia\r\nfalsch;late;007\r\n'],
  ['id,user,status\n1,mia,Accepted\n2,007,declined\n'],
  ['# spring\nmia 1\n007 0\n'],
  [
    workbook({
      Sheet1: [
        ['User', 'Accepted?'],
        ['mia', true],
        ['007', false],
      ],
    }),
  ],
])('answers are read with their lines, form %#', async (file) => {
  const answers = [
    { line: 2, user: 'mia', accepted: true },
    { line: 3, user: '007', accepted: false },
  ];
  expect(await outcomes(file)).toMatchObject({ answers, edges: [] });
});

test.each([
  ['source,target,joined\nmia,sam,true\nsam,omar,false\n'],
  ['id\tto\tfrom\tresult\n1\tsam\tmia\ty\n2\tomar\tsam\tn\n'],
  ['inviter,invitee,accepted\nmia,sam,1.0\nsam,omar,0.0\n'],
  ['\nmia,sam,joined\nsam,omar,did not join\n'],
])('joins are read from %j', async (text) => {
  const edges = [
    { line: 2, source: 'mia', target: 'sam', joined: true },
    { line: 3, source: 'sam', target: 'omar', joined: false },
  ];
  expect(await outcomes(text)).toMatchObject({ answers: [], edges });
});

test.each([
  'user,accepted,source,target,joined\nmia,yes,,,\n,,mia,sam,no\n',
  'user,source,target,outcome\nmia,,,yes\n,mia,sam,no\n',
])('one table may hold both: %j', async (text) => {
  expect(await outcomes(text)).toMatchObject({
    answers: [{ line: 2, user: 'mia', accepted: true }],
    edges: [{ line: 3, source: 'mia', target: 'sam', joined: false }],
    warnings: [],
  });
});

test.each([
  ['user,accepted\nmia,maybe\n'],
  ['user,accepted\nmia,0.5\n'],
  ['user,accepted\nmia,x\n'],
  ['user,accepted\n,yes\n'],
  ['user,accepted\nmia,yes,sam\n'],
  ['source,target,joined\nmia,,yes\n'],
  ['user,source,target,outcome\nmia,mia,sam,yes\n'],
])('the row of %j is bad, not guessed at', async (text) => {
  expect(await outcomes(text)).toMatchObject({ answers: [], edges: [], bad: [{ line: 2 }], rowCount: 1 });
});

test('every bad row is listed, with its cause', async () => {
  expect(await outcomes('user,accepted\nmia,maybe\nsam,yes\n,no\nana,no,late\n')).toMatchObject({
    answers: [{ user: 'sam' }],
    rowCount: 4,
    bad: [
      { line: 2, reason: expect.stringMatching(/^The outcome "maybe"/) },
      { line: 4, reason: expect.stringMatching(/user is missing/) },
      { line: 5, reason: expect.stringMatching(/3 cells/) },
    ],
  });
});

test('a blank answer means not answered yet', async () => {
  expect(await outcomes('user,accepted\nmia,yes\nsam,\nana,NULL\njoe,pending\n')).toMatchObject({
    answers: [{ user: 'mia' }],
    unanswered: [3, 4, 5],
    bad: [],
  });
  expect(await outcomes('user,accepted,source,target,joined\nmia,,mia,sam,yes\n,,mia,ana,\n')).toMatchObject({
    answers: [],
    edges: [{ target: 'sam' }],
    unanswered: [3],
  });
});

test.each(['NA', 'NULL', '\\N'])('%s in the cells that a row does not use is no user', async (none) => {
  const text =
    '"","user","accepted","source","target","joined"\n"1","mia",TRUE,NA,NA,NA\n"2",NA,NA,"mia","sam",FALSE\n';
  expect(await outcomes(text.replaceAll('NA', none))).toMatchObject({
    answers: [{ line: 2, user: 'mia', accepted: true }],
    edges: [{ line: 3, source: 'mia', target: 'sam', joined: false }],
    bad: [],
    warnings: [],
  });
});

test('in a cell that the row needs, such a word is an id', async () => {
  expect(await outcomes('user,source,target,outcome\nNan,,,yes\n,Nan,Nil,no\n')).toMatchObject({
    answers: [{ user: 'Nan' }],
    edges: [{ source: 'Nan', target: 'Nil' }],
  });
});

test('a downloaded wave can be filled in and imported', async () => {
  const text =
    'user,label,status,complete,wave,invited_at,due_at\r\n"\'+49",,yes,false,2,,\r\nsam,,pending,false,2,,\r\n';
  expect(await outcomes(text)).toMatchObject({ answers: [{ user: '+49' }], unanswered: [3], warnings: [] });
});

test('userColumn names the column of those who answer', async () => {
  expect(await outcomes('id,guest,accepted\n1,mia,yes\n', { userColumn: 'guest' })).toMatchObject({
    isLog: false,
    answers: [{ user: 'mia', accepted: true }],
  });
});

test.each([
  ['user,declined\nmia,yes\n', 1],
  ['user,accepted,friend,joined\nmia,yes,sam,yes\n', 1],
  ['inviter,accepted,invitee,joined\nmia,yes,sam,yes\n', 1],
  ['player,host,status\nsam,mia,joined\n', 1],
  ['Spieler,Abgelehnt\n7,yes\n8,no\n', 1],
  ['target,joined\nmia,yes\n', 1],
  ['source,target\nmia,sam\n', 1],
  ['source,target,probability\nmia,sam,1\n', 1],
  ['user,accepted\n', undefined],
])('%j is refused, not guessed at', async (text, line) => {
  expect(await refusal(outcomes(text))).toMatchObject({ code: 'unreadable_file', line });
});

test.each([
  ['user,accepted,joined\nmia,yes,sam\n', /"joined" was ignored/],
  ['user,accepted,complete\nmia,yes,yes\n', /"complete" was ignored.* set \W?complete/],
  ['user,source,accepted\nmia,newsletter,yes\n', /"source" was ignored/],
])('a column of %j that may matter is not ignored in silence', async (text, message) => {
  expect(await outcomes(text)).toMatchObject({
    answers: [{ user: 'mia', accepted: true }],
    warnings: [{ code: 'columns_ignored', message: expect.stringMatching(message) }],
  });
});

test('the rows are limited', async () => {
  const reading = outcomes('user,accepted\na,1\nb,1\nc,1\n', { limits: { maxEdges: 2 } });
  expect(await refusal(reading)).toMatchObject({ code: 'too_large', line: 4 });
});
