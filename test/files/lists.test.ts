// One row can hold several edges.
import { expect, test } from '@jest/globals';
import { pairs, read, refusal } from './helpers.js';

test.each([
  ['semicolons in a cell', 'Source,Target\nmia,sam;lena;omar\nsam,omar\n'],
  ['pipes in a cell', 'from\tto\nmia\tsam | lena | omar\nsam\tomar\n'],
  ['commas in a cell', 'player,friends\nmia,"sam, lena, omar"\nsam,omar\nomar,\n'],
  ['spaces in a cell', 'player,friends\nmia,sam lena omar\nsam,omar\nomar,NA\n'],
  ['JSON brackets', 'user_id,friend_ids\nmia,"[""sam"",""lena"",""omar""]"\nsam,"[""omar""]"\nomar,[]\n'],
  ["Python's brackets", `from,to\nmia,"['sam', 'lena', 'omar']"\nsam,['omar']\n`],
  ["Python's tuples", `player,friends\nmia,"('sam', 'lena', 'omar')"\nsam,"('omar',)"\nomar,()\n`],
  ["Python's sets", `player,friends\nmia,"{'sam', 'lena', 'omar'}"\nsam,{'omar'}\nomar,set()\n`],
  ["R's vectors", 'player\tfriends\nmia\tc("sam", "lena", "omar")\nsam\tomar\nomar\tcharacter(0)\n'],
  ["Spark's arrays", 'player\tfriends\nmia\tWrappedArray(sam, lena, omar)\nsam\tWrappedArray(omar)\n'],
  ['records in a cell', `player\tfriends\nmia\t[{"id":"sam"},{"n":1,"id":"lena"},{id=omar}]\nsam\t[{'id': 'omar'}]\n`],
  ['lines in a cell', 'player,friends\nmia,"sam\r\nlena\r\nomar"\nsam,omar\n'],
  ['mixed separators', 'player,friends\nmia,sam;lena|omar\nsam,omar\n'],
  ["numpy's brackets", `from,to\nmia,['sam' 'lena' 'omar']\nsam,['omar']\n`],
  ["Postgres's braces", 'steam_id|friends\nmia|{sam,"lena",omar}\nsam|{omar,NULL}\n'],
  ["Hive's control characters", 'mia\x01sam\x02lena\x02omar\nsam\x01omar\n'],
  ['brackets without quotes', 'player,friends\nmia,[sam,lena,omar]\nsam,[omar]\n'],
  ['more cells than names', 'player,friends\nmia,sam,lena,omar\nsam,omar\n'],
  ['a column for each friend', 'player,friend1,friend2,friend3\nmia,sam,lena,omar\nsam,omar,NA,\n'],
  ['an adjacency list', 'mia;sam;lena;omar\nsam;omar\n'],
  ["networkx's adjacency list", '# GMT\nmia sam lena omar\nsam omar\nlena\nomar\n'],
  ['a padded adjacency list', 'mia,sam,lena,omar\nsam,omar,,\n'],
  ['colons', 'mia: sam, lena, omar\nsam: omar\n'],
  ['JSON lines', '{"player":"mia","friends":["sam","lena","omar"]}\n{"player":"sam","friends":["omar"]}\n'],
  ['JSON records', '[{"player":"mia","friends":["sam","lena","omar"]},{"player":"sam","friends":["omar"]}]'],
  ['a JSON object', '{"mia":["sam","lena","omar"],"sam":["omar"],"omar":[]}'],
])('several friends are read from %s', async (_, text) => {
  const network = await read(text);
  expect([network.ids, pairs(network)]).toEqual([['mia', 'sam', 'lena', 'omar'], 'mia-sam mia-lena mia-omar sam-omar']);
  expect(network.codes).not.toContain('weights_ignored');
});

test.each([
  ['mia;sam;omar\nsam;lena\n', 'mia-sam mia-omar sam-lena'],
  ['mia;sam\nsam;lena;omar;theo\n', 'mia-sam sam-lena sam-omar sam-theo'],
  ['mia,sam,lena\nsam,lena,omar\n', 'mia-sam mia-lena sam-lena sam-omar'],
  ['1 2 3 4 5\n2 3\n3 4 5\n', '1-2 1-3 1-4 1-5 2-3 3-4 3-5'],
  ['0 1 2 3 4\n1 0\n2 0\n3 0\n4 0\n', '0-1 0-2 0-3 0-4'],
  ['11;12;13\n12;14\n', '11-12 11-13 12-14'],
  ['user1 user2 user3\nuser2 user4\n', 'user1-user2 user1-user3 user2-user4'],
  ['player,friends\nmia,sam\nsam,lena\n', 'mia-sam sam-lena'],
  ['from,to\n1,[2 3]\n2,"[76561198000000001, 3]"\n', '1-2 1-3 2-76561198000000001 2-3'],
  ['from,to\nmia,auth0|123\nsam,auth0|456\n', 'mia-auth0|123 sam-auth0|456'],
  ['from,to\na;b,c;d\n', 'a;b-c;d'],
  ['from,to\nmia,"Oh, Sam"\nSam,[TSM]lena\n', 'mia-Oh, Sam Sam-[TSM]lena'],
  ['mia,sam,2020-01-01\nsam,lena\nlena,omar,2021-02-03\n', 'mia-sam sam-lena lena-omar'],
  ['from,to\nmia,[sam]\n', 'mia-[sam]'],
  ['from,to\nmia,NULL\nsam,"NA"\n', 'sam-NA'],
  ['from,to\nmia,null\nnina,nils\n', 'nina-nils'],
  ['1\t2,3\n2\t3,4\n', '1-2 1-3 2-3 2-4'],
  ['from;to\n11;1,200\n', '11-1,200'],
  ['from,to\nmia,"(0, 1)"\n', 'mia-(0, 1)'],
  ['1 2 3\n2 3\n', '1-2 2-3'],
  ['id,friend1,friend2\n1,mia,sam\n', 'mia-sam'],
])('%j has the edges %s', async (text, edges) => {
  expect(pairs(await read(text))).toBe(edges);
});

test.each([
  'player\tfriends\nmia\t{"sam": 0.5, "lena": 0.2}\n',
  'player\tfriends\nmia\t[(1, 0.5), (2, 0.2)]\n',
  '{"player":"mia","friends":[{"name":"sam"}]}\n{"player":"sam","friends":[]}\n',
])('a list of something else than ids is refused: %j', async (text) => {
  expect((await refusal(read(text))).message).toContain('holds more than ids');
});

test("a row's probability goes to each of its edges, and a user with an empty list stays", async () => {
  const { edges, ids } = await read('player,friends,p\nmia,sam;lena,0.25\nlone,,\n');
  expect([edges, ids.at(-1)]).toEqual([
    [
      ['mia', 'sam', 0.25],
      ['mia', 'lena', 0.25],
    ],
    'lone',
  ]);
});

test.each([
  ['from,to\nmia,sam|lena\n', 'lists_doubtful', { listSeparator: 'pipe' }, 'mia-sam mia-lena'],
  ['from,to\nmia,sam;lena\n', 'lists_split', { listSeparator: 'none' }, 'mia-sam;lena'],
  [`from,to\n${'a,b\n'.repeat(300)}c,a;b\n`, 'doubtful_ids', { listSeparator: 'semicolon' }, 'a-b c-a c-b'],
  ['player,friends\nmia,"Lee, Sam"\n', 'lists_split', { listSeparator: 'none' }, 'mia-Lee, Sam'],
  ['player,friends\nm;a,sam;lena\n', 'lists_doubtful', { listSeparator: 'semicolon' }, 'm;a-sam m;a-lena'],
  ['1 2 3\n2 4\n', 'lists_doubtful', { format: 'adjacency' }, '1-2 1-3 2-4'],
  ['mia,sam,school\nsam,lena\n', 'adjacency_guessed', { format: 'edgelist' }, 'mia-sam sam-lena'],
])('where it is in doubt, case %# warns with a remedy that works', async (text, code, remedy, edges) => {
  const { message } = (await read(text)).warnings.find((warning) => warning.code === code);
  expect(message).toContain(`set ${Object.entries(remedy)[0].join('=')}`);
  expect(pairs(await read(text, remedy))).toBe(edges);
});
