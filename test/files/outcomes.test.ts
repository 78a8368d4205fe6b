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
  ['user,accepted\nmia,yes\nsam,\n', 3],
  ['user,accepted\nmia,maybe\n', 2],
  ['user,accepted\nmia,0.5\n', 2],
  ['user,accepted\nmia,x\n', 2],
  ['user,accepted\n,yes\n', 2],
  ['source,target,joined\nmia,,yes\n', 2],
  ['user,accepted,source,target,joined\nmia,,mia,sam,yes\n', 2],
  ['user,source,target,outcome\nmia,mia,sam,yes\n', 2],
  ['user,declined\nmia,yes\n', 1],
  ['user,accepted,friend,joined\nmia,yes,sam,yes\n', 1],
  ['inviter,accepted,invitee,joined\nmia,yes,sam,yes\n', 1],
  ['player,referrer,status\nsam,mia,joined\n', 1],
  ['target,joined\nmia,yes\n', 1],
  ['source,target,probability\nmia,sam,1\n', 1],
  ['user,accepted\n', undefined],
])('%j is refused, not guessed at', async (text, line) => {
  expect(await refusal(outcomes(text))).toMatchObject({ code: 'unreadable_file', line });
});

test.each([
  ['user,accepted,joined\nmia,yes,sam\n', /"joined" was ignored/],
  ['user,accepted,complete\nmia,yes,yes\n', /"complete" was ignored.* set complete/],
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
