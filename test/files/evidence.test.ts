// Columns are told by what they hold, and not by their names alone.
import { describe, expect, test } from '@jest/globals';
import { pairs, read, refusal } from './helpers.js';

const EDGES = 'source,target\n11,12\n';
const USERS = [
  ['11', 0.9, 'Mia'],
  ['12', 0.1, 'Sam'],
];

describe('the id column', () => {
  test.each([
    ['beside a name', 'steam_id,name,acceptance\n11,Mia,0.9\n12,Sam,0.1\n'],
    ['behind another id', 'id,name,acceptance,new_id\n37905,Mia,0.9,11\n63102,Sam,0.1,12\n'],
    ['behind one that fits in part', 'id,name,acceptance,key\n12,Mia,0.9,11\n99,Sam,0.1,12\n'],
    ["in pandas' index", ',name,acceptance\n11,Mia,0.9\n12,Sam,0.1\n'],
    ["in R's row names", '"name" "acceptance"\n"11" "Mia" 0.9\n"12" "Sam" 0.1\n'],
    ['without a header', 'Mia,11,0.9\nSam,12,0.1\n'],
    ['in JSON lines', '{"name":"Mia","steam":11,"acceptance":0.9}\n{"name":"Sam","steam":12,"acceptance":0.1}\n'],
  ])('is the one that the edges go by: %s', async (_, users) => {
    expect(await read(EDGES, { users })).toMatchObject({
      users: USERS,
      codes: expect.arrayContaining(['id_column_matched']),
    });
  });

  test('is found among flags and counts, none of which is suggested as the acceptance', async () => {
    const rows = [3, 0, 2, 1].map((user, row) => `${9000 + row},${2149 + row},${row % 2},${user}\n`);
    const network = await read('from,to\n0,1\n2,3\n', { users: `id,days,partner,new_id\n${rows.join('')}` });
    expect(network).toMatchObject({ ids: ['3', '0', '2', '1'], codes: ['id_column_matched'] });
  });

  test('is the one of two counts that starts where the edges do', async () => {
    const { users } = await read('0,1\n1,2\n', { users: 'id,node,acceptance\n1,0,0.1\n2,1,0.2\n3,2,0.3\n' });
    expect(users.map((user) => user.slice(0, 2).join())).toEqual(['0,0.1', '1,0.2', '2,0.3']);
  });

  test('is not one that names a friend, however well it fits', async () => {
    const users = 'id,best_friend_id,acceptance\n11,12,0.1\n12,13,0.2\n14,11,0.3\n';
    expect((await read('11,12\n12,13\n', { users })).ids).toEqual(['11', '12', '14', '13']);
  });

  test('is not a rank that fits the edges by chance', async () => {
    const network = await read('1,2\n2,3\n3,4\n', { users: 'id,rank\n3,4\n4,3\n5,2\n6,1\n' });
    expect(network).toMatchObject({
      ids: ['3', '4', '5', '6', '1', '2'],
      codes: ['id_column_doubtful', 'unlisted_users'],
    });
  });

  test('stays the usual one when another only counts the rows, and idColumn overrules the evidence', async () => {
    expect((await read('1,2\n2,3\n', { users: 'nr,id\n1,3\n2,1\n3,7\n' })).ids).toEqual(['3', '1', '7', '2']);
    const users = 'steam_id,name\n11,Mia\n12,Sam\n';
    expect((await read(EDGES, { users, idColumn: 'name' })).ids).toEqual(['Mia', 'Sam', '11', '12']);
  });
});

describe('the first warning', () => {
  test('says that the users and the edges hardly overlap', async () => {
    const { warnings } = await read('0011,0012\n0012,13\n', { users: 'id,acceptance\n11,0.1\n12,0.2\n13,0.3\n' });
    expect(warnings[0]).toEqual({
      code: 'users_unmatched',
      message: expect.stringMatching(/1 of the 3 users.*"11".*"0011"/),
    });
  });

  test.each([
    ['0 1 0\n1 0 1\n0 1 0\n', [1, 2, 3], 'Take 1 from'],
    ['1 2\n2 3\n', [0, 1, 2], 'Add 1 to'],
  ])('says that %j and the users %j are shifted by one', async (edges, ids, remedy) => {
    const { warnings } = await read(edges, { users: `id\n${ids.join('\n')}\n` });
    expect(warnings[0]).toEqual({ code: 'users_shifted', message: expect.stringContaining(remedy) });
  });

  test.each(['id\n1\n', 'id\n1\n2\n3\n4\n5\n6\n7\n8\n9\n'])(
    'is neither for a part or a surplus of users, %j',
    async (users) => {
      expect((await read('1,2\n2,3\n', { users })).codes.filter((code) => code.startsWith('users_'))).toEqual([]);
    },
  );
});

test('acceptances of only 0 and 1 are doubted, and can be left out', async () => {
  const users = 'id,acceptance\n11,1\n12,0\n';
  expect(await read(EDGES, { users })).toMatchObject({ codes: ['acceptance_doubtful'], acceptanceGiven: true });
  expect(await read(EDGES, { users, acceptanceColumn: 'none' })).toMatchObject({ codes: [], acceptanceGiven: false });
});

test.each([
  ['SIF', 'mia\tfriend\tsam\nsam\tfriend\tlena\n'],
  ['SIF with spaces and other words', 'mia duo sam\nsam duo lena\n'],
  ['two relations', 'mia,knows,sam\nsam,PLAYS_WITH,lena\n'],
  ['a relation of several words', 'mia is friends with sam\nsam is friends with lena\n'],
  ['a short name', 'a,rel,b\nmia,duo,sam\nsam,duo,lena\n'],
  ['arrows', 'mia -> sam\nsam -> lena\n'],
  ['a relation in front', 'e mia sam\ne sam lena\n'],
  ['triples', 'subject\tpredicate\tobject\nmia\tknows\tsam\nsam\tknows\tlena\n'],
  ['unknown names', 'who,relation,whom\nmia,duo,sam\nsam,duo,lena\n'],
  ['row numbers', '0,mia,sam\n1,sam,lena\n'],
])('the users of %s are not its relation', async (_, text) => {
  expect(await read(text)).toMatchObject({
    ids: ['mia', 'sam', 'lena'],
    edges: [
      ['mia', 'sam', 0.5],
      ['sam', 'lena', 0.5],
    ],
  });
});

test.each([
  ['1 pp 2\n2 pp 3\n', '1-2 2-3'],
  ['mia friend sam lena\nsam friend omar\nlone\n', 'mia-sam mia-lena sam-omar'],
  ['mia,teammate,sam\nlena,teammate,omar\n', 'mia-sam lena-omar'],
  ['mia,hub,2020-01-01\nsam,hub,2021-02-03\n', 'mia-hub sam-hub'],
  ['a,duo,b\nc,duo,d\nf,duo,g\nh,duo,i\n', 'a-b c-d f-g h-i'],
  ['mia,sam,work\nmia,lena,school\n', 'mia-sam mia-lena'],
  ['E,D,2020-05-15\nE,C,2020-01-13\n', 'E-D E-C'],
  ['a,b,since\nhub,mia,1708101675\nhub,sam,1700820719\n', 'hub-mia hub-sam'],
  ['a,b,calls\nmia,hub,\nsam,hub,2\nlena,hub,1\n', 'mia-hub sam-hub lena-hub'],
  ['mia hub 0.5\nsam hub 0.25\n', 'mia-hub sam-hub'],
  ['mia,hub,3\nsam,hub,4\n', 'mia-hub sam-hub'],
  ['mia,hub,school\nsam,hub,school\n', 'mia-hub sam-hub'],
])('%j has the edges %s', async (text, edges) => {
  expect(pairs(await read(text))).toBe(edges);
});

describe.each([
  ['a table', 'id,user_id,friend_id,status\n1,11,12,accepted\n2,12,13,blocked\n', 'status', 'accepted'],
  ['a table without a header', '11,12,accepted\n12,13,blocked\n', '3', 'accepted'],
  ['a flag', 'from,to,is_blocked\n11,12,0\n12,13,1\n', 'is_blocked', '0'],
  ['a time of deletion', 'from,to,deleted_at\n11,12,NULL\n12,13,2025-03-01\n', 'deleted_at', 'none'],
  ['a late row', `from,to,wie\n${'11,12,gut\n'.repeat(500)}12,13,aus\n`, 'wie', 'gut'],
  ['JSON', '[{"from":11,"to":12,"state":"ok"},{"from":12,"to":13,"state":"pending"}]', 'state', 'ok'],
  [
    'GML',
    'graph [ edge [ source 11 target 12 status "ok" ] edge [ source 12 target 13 status "blocked" ] ]',
    'status',
    'ok',
  ],
])('statuses in %s', (_, text, statusColumn, statuses) => {
  test('are warned of, and the remedy keeps only the friendships', async () => {
    const { warnings, edges } = await read(text);
    expect(edges).toHaveLength(2);
    const { message } = warnings.find(({ code }) => code === 'statuses_mixed');
    expect(message).toContain(`set statusColumn="${statusColumn}" and statuses="${statuses}"`);
    const kept = await read(text, { statusColumn, statuses });
    expect([kept.ids, pairs(kept)]).toEqual([['11', '12'], '11-12']);
  });
});

test('statuses finds its column, and one that no edge has is refused with those that are there', async () => {
  const text = 'from,to,status\n11,12,Accepted\n12,13,blocked\n';
  const { understood } = await read(text, { statuses: 'accepted' });
  expect(understood[0].statuses).toEqual({
    column: 'status',
    values: [
      { value: 'Accepted', count: 1 },
      { value: 'blocked', count: 1 },
    ],
  });
  expect((await refusal(read(text, { statuses: 'yes' }))).message).toContain('"Accepted" (1), "blocked" (1)');
  expect((await read('from,to,Type\n1,2,Undirected\n2,3,Directed\n')).codes).toEqual([]);
});

describe("igraph's names", () => {
  const node = (id, name) => `<node id="${id}"><data key="v_name">${name}</data></node>`;
  const file = `<graphml><key id="v_name" for="node" attr.name="name"/><graph>${node('n0', 'mia')}${node('n1', 'sam')}<edge source="n0" target="n1"/></graph></graphml>`;

  test('are the ids with ids=label, or when the users file goes by them', async () => {
    expect(pairs(await read(file))).toBe('n0-n1');
    expect(await read(file, { ids: 'label' })).toMatchObject({ ids: ['mia', 'sam'], codes: [] });
    expect(await read(file, { users: 'name,acceptance\nsam,0.1\nmia,0.9\n' })).toMatchObject({
      ids: ['sam', 'mia'],
      codes: ['labels_as_ids'],
    });
  });

  test("are the ids in JSON too, even if one is another node's id", async () => {
    const json = '{"nodes":[{"id":"a","name":"b"},{"id":"b","name":"c"}],"links":[{"source":0,"target":"b"}]}';
    expect(pairs(await read(json, { ids: 'label' }))).toBe('b-c');
  });
});
