// Small made-up files, each with a trait from a bug report of another tool, byte for byte.
import { expect, test } from '@jest/globals';
import iconv from 'iconv-lite';
import { outcomes, pairs, read } from './helpers.js';

const EDGES = 'source,target\n11,12\n';

test.each([
  [
    'several-targets-in-one-cell.csv',
    'Source,Target\nmia,sam;lena;omar\nsam,omar\n',
    'mia-sam mia-lena mia-omar sam-omar',
  ],
  ['adjacency-list-short-rows.csv', 'mia;sam;omar\nsam;lena\n', 'mia-sam mia-omar sam-lena'],
  ['adjacency-list-long-row.csv', 'mia;sam\nsam;lena;omar;theo\n', 'mia-sam sam-lena sam-omar sam-theo'],
  ['cytoscape-relation-in-middle.sif', 'mia\tfriend\tsam\nsam\tfriend\tlena\n', 'mia-sam sam-lena'],
  [
    'subject-predicate-object.tsv',
    'subject\tpredicate\tobject\nmia\tknows\tsam\nsam\tknows\tlena\n',
    'mia-sam sam-lena',
  ],
  ['pandas-default-column-names.csv', '0,1\nmia,sam\nsam,lena\n', 'mia-sam sam-lena'],
  ['r-write-table-row-names.txt', '"from" "to"\n"1" "mia" "sam"\n"2" "sam" "lena"\n', 'mia-sam sam-lena'],
  [
    'edges-one-object-per-line.ndjson',
    '{"source":"mia","target":"sam"}\n{"source":"sam","target":"lena"}\n',
    'mia-sam sam-lena',
  ],
  ['hive-ctrl-a-delimiter.txt', 'mia\u0001sam\nsam\u0001lena\n', 'mia-sam sam-lena'],
  [
    'r-write-csv-unnamed-columns.csv',
    '"","V1","V2"\n"1","mia","sam"\n"2","sam","lena"\n"3","lena","omar"\n',
    'mia-sam sam-lena lena-omar',
  ],
  [
    'kumu-elements-connections.json',
    '{"elements":[{"label":"mia"},{"label":"sam"}],"connections":[{"from":"mia","to":"sam"}]}',
    'mia-sam',
  ],
  ['spark-backslash-quotes.csv', 'source,target\n"Mia \\"Ace\\" Holt",sam\n', 'Mia "Ace" Holt-sam'],
])('%s', async (_, text, edges) => {
  const network = await read(text);
  expect([pairs(network), network.ids]).toEqual([
    edges,
    [...new Set(network.edges.flatMap((edge) => edge.slice(0, 2)))],
  ]);
  expect(network.codes).not.toContain('weights_ignored');
});

test.each([
  ['a Steam id beside a name', EDGES, 'steam_id,name,acceptance\n11,Mia,0.9\n12,Sam,0.1\n', 0.5],
  [
    "Neo4j's typed names",
    ':START_ID,:END_ID,probability:float\n11,12,0.9\n',
    'userId:ID,name,acceptance:float,:LABEL\n11,Mia,0.9,Player\n12,Sam,0.1,Player\n',
    0.9,
  ],
])('users with %s', async (_, edges, users, probability) => {
  expect(await read(edges, { users })).toMatchObject({
    users: [
      ['11', 0.9, 'Mia'],
      ['12', 0.1, 'Sam'],
    ],
    edges: [['11', '12', probability]],
  });
});

test("users with Twitch's columns go by new_id", async () => {
  const users =
    'id,days,mature,views,partner,new_id\n50712,900,True,410,False,2\n8841,75,False,12,False,0\n63090,2100,True,99,True,1\n';
  expect(await read('from,to\n0,1\n1,2\n', { users })).toMatchObject({
    ids: ['2', '0', '1'],
    codes: ['id_column_matched'],
  });
});

test("igraph's names are the ids with ids=label", async () => {
  const file =
    '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n<!-- Created by igraph -->\n<key id="v_name" for="node" attr.name="name" attr.type="string"/>\n<graph id="G" edgedefault="undirected">\n<node id="n0"><data key="v_name">mia</data></node>\n<node id="n1"><data key="v_name">sam</data></node>\n<edge source="n0" target="n1"/>\n</graph></graphml>\n';
  expect((await read(file, { ids: 'label' })).ids).toEqual(['mia', 'sam']);
});

test('a blocked pair is warned of, and can be left out', async () => {
  const file = 'id,user_id,friend_id,status\n1,11,12,accepted\n2,12,13,blocked\n';
  expect((await read(file)).warnings[0].message).toContain('"status" holds "accepted" (1), "blocked" (1)');
  expect(pairs(await read(file, { statuses: 'accepted' }))).toBe('11-12');
});

test("R's NA may stand in the cells that a row of outcomes does not use", async () => {
  expect(
    await outcomes(
      '"","user","accepted","source","target","joined"\n"1","mia",TRUE,NA,NA,NA\n"2",NA,NA,"mia","sam",FALSE\n',
    ),
  ).toMatchObject({
    answers: [{ user: 'mia', accepted: true }],
    edges: [{ source: 'mia', target: 'sam', joined: false }],
    bad: [],
  });
});

test.each([
  ['cp949', ['김민준', '이서연', '박지훈']],
  ['gbk', ['王伟', '李娜', '张敏']],
])('names in %s stand beside other readings in the warning', async (encoding, names) => {
  const rows = names.map((name, at) => `${11 + at},${name},0.3\n`);
  const network = await read(EDGES, { users: iconv.encode(`id,name,acceptance\n${rows.join('')}`, encoding) });
  const { readings } = network.understood[1];
  expect(network.users.map(([, , label]) => label)).toEqual(names);
  expect(readings.length).toBeGreaterThan(1);
  for (const { example } of readings) expect(network.warnings[0].message).toContain(example);
});
