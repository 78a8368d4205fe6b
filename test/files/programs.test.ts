// Tables as programs and warehouses write them.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import iconv from 'iconv-lite';
import { outcomes, pairs, read, refusal } from './helpers.js';
import { FROM_PYARROW, parquet, schemaOf, TEXT } from './parquet-files.js';
import { workbook, zip } from './workbooks.js';

const CSV = 'source,target\nmia,sam\nsam,lena\n';
const COLUMNS = { source: ['mia', 'sam'], target: ['sam', 'lena'] };

test.each([
  ["pandas' 0,1", '0,1\nmia,sam\nsam,lena\n'],
  ['the same with its index', ',0,1\n0,mia,sam\n1,sam,lena\n'],
  ['the same saved twice', 'Unnamed: 0,0,1\n0,mia,sam\n1,sam,lena\n'],
  ['the same saved three times', 'Unnamed: 0.1,Unnamed: 0,0,1\n0,0,mia,sam\n1,1,sam,lena\n'],
  ["R's write.csv saved twice", '"","X","V1","V2"\n"1",1,"mia","sam"\n"2",2,"sam","lena"\n'],
  ["Snowflake's $1", '$1,$2\nmia,sam\nsam,lena\n'],
  ['JSON rows under a header', '[["source","target"],["mia","sam"],["sam","lena"]]'],
  ["R's write.csv", '"","V1","V2"\n"1","mia","sam"\n"2","sam","lena"\n'],
  ["R's write.table", '"from" "to"\n"1" "mia" "sam"\n"2" "sam" "lena"\n'],
  ['the same without quotes, filtered', 'V1\tV2\n4\tmia\tsam\n9\tsam\tlena\n'],
  ['unknown names beside an index', ',who,whom\n0,mia,sam\n1,sam,lena\n'],
  ["readr's X1", 'X1,X2\nmia,sam\nsam,lena\n'],
  ["Spark's _c0", '_c0,_c1\nmia,sam\nsam,lena\n'],
  ["Excel's Column1", 'Column1;Column2\nmia;sam\nsam;lena\n'],
  ['Neo4j', ':START_ID(Player),since:int,:END_ID(Player),:TYPE\nmia,2019,sam,KNOWS\nsam,2020,lena,KNOWS\n'],
  ['Neptune', '~id,~from,~to,~label\ne1,mia,sam,knows\ne2,sam,lena,knows\n'],
  ["Hive's names", 'edges.target\tedges.source\nsam\tmia\nlena\tsam\n'],
  ['Ctrl-A', 'mia\x01sam\nsam\x01lena\n'],
  ["ASCII's separators", 'source\x1ftarget\x1emia\x1fsam\x1esam\x1flena\x1e'],
  ['tildes', 'source~target\nmia~sam\nsam~lena\n'],
  ['JSON lines', '{"source":"mia","target":"sam"}\r\n\r\n{"target":"lena","source":"sam","note":null}\r\n'],
  ['nested JSON lines', '{"from":{"id":"mia"},"to":{"id":{"$oid":"sam"}}}\n{"from":{"id":"sam"},"to":{"id":"lena"}}'],
  ['arrays on lines', '["mia","sam"]\n["sam","lena"]\n'],
  ["jq's output", '{\n  "from": "mia",\n  "to": "sam"\n}\n{\n  "from": "sam",\n  "to": "lena"\n}\n'],
  [
    'Kumu',
    '{"elements":[{"label":"mia"},{"label":"sam"},{"label":"lena"}],"connections":[{"from":"mia","to":"sam"},{"from":"sam","to":"lena"}]}',
  ],
  [
    "Cytoscape's flat list",
    '{"elements":[{"data":{"id":"mia"}},{"data":{"source":"mia","target":"sam"}},{"data":{"source":"sam","target":"lena"}}]}',
  ],
  ['records in a wrapper', '{"count":2,"rows":[{"src":"mia","dst":"sam"},{"src":"sam","dst":"lena"}]}'],
  ...['UNCOMPRESSED', 'SNAPPY', 'GZIP', 'BROTLI', 'ZSTD'].map((codec) => [
    `Parquet, ${codec}`,
    parquet(COLUMNS, { codec }),
  ]),
  ["pyarrow's Parquet", FROM_PYARROW],
  ['gzipped Parquet', gzipSync(parquet(COLUMNS, { rowGroupSize: 1 }))],
  ["pandas' Parquet", parquet({ 0: COLUMNS.source, 1: COLUMNS.target, __index_level_0__: [4, 9] })],
  [
    'a zip from a Mac',
    zip({ 'x/': '', 'x/a.csv': CSV, 'x/README.txt': 'Hi', '__MACOSX/x/._a.csv': '\0', 'x/.DS_Store': '\0' }),
  ],
  ['gzip in a zip', zip({ 'part-0.csv.gz': gzipSync(CSV), _SUCCESS: '' })],
  ['Parquet in a zip', zip({ 'a.parquet': parquet(COLUMNS) })],
  [
    'a workbook in a zip',
    zip({
      'a.xlsx': workbook({
        Sheet1: [
          ['mia', 'sam'],
          ['sam', 'lena'],
        ],
      }),
    }),
  ],
])('the same edges come from %s', async (_, file) => {
  const network = await read(file);
  expect([network.ids, pairs(network)]).toEqual([['mia', 'sam', 'lena'], 'mia-sam sam-lena']);
});

test.each([
  ['0,1\n0,2\n1,2\n', '0-1 0-2 1-2'],
  ['V1 V2\n1 5 6\n2 6 7\n', '5-6 6-7'],
  ['[["user1","user2"],["user2","user3"]]', 'user1-user2 user2-user3'],
  ['v1,v2\nv2,v3\n', 'v1-v2 v2-v3'],
  ['0,1\n76561198000000001,76561198000000002\n', '76561198000000001-76561198000000002'],
  [',0,1\n0,11,12\n1,12,13\n', '11-12 12-13'],
  [',0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n', '0-1 1-2'],
  ['0,1,2\n0,1,0\n1,0,1\n0,1,0\n', '0-1 1-2'],
  ['"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', '1-2 2-3'],
  ['"from" "to"\n"1" 11 12\n"2" 12 13\n', '11-12 12-13'],
  ['{"source":9007199254740993,"target":9007199254740992}', '9007199254740993-9007199254740992'],
  ['{"elements":[{"label":"mia"},{"label":"sam"}],"connections":[{"from":"mia","to":"sam"}]}', 'mia-sam'],
])('%j has the edges %s', async (text, edges) => {
  expect(pairs(await read(text))).toBe(edges);
});

test.each([
  ['A,B\nmia,sam\nsam,lena\n', 'header_doubtful'],
  ['level_0,level_1,0\nmia,sam,0.5\nsam,lena,0.1\n', 'header_doubtful'],
  ["'source','target'\n'mia','sam'\n", 'doubtful_ids'],
  ['source,target\nnan,sam\n', 'doubtful_ids'],
])('%j is not taken as it stands without the warning %s', async (text, code) => {
  expect((await read(text)).codes).toContain(code);
});

test('JSON with a list for each column is not taken for the friends of two users', async () => {
  const { message } = await refusal(read(JSON.stringify(COLUMNS)));
  expect(message).toContain('one list for each column');
});

test("pandas' 0,1 above users is a header, unless the edges have a user 0", async () => {
  const users = '0,1\n11,0.9\n';
  expect(await read('11,12', { users })).toMatchObject({ ids: ['11', '12'] });
  expect((await read('11,0', { users })).users.map((user) => user.slice(0, 2))).toEqual([
    ['0', 1],
    ['11', 0.9],
  ]);
});

test("the columns of R's header can be named, by name or by position", async () => {
  const text = '"","V1","V2"\n"1","mia","sam"\n"2","sam","lena"\n"3","lena","omar"\n';
  expect(pairs(await read(text))).toBe('mia-sam sam-lena lena-omar');
  for (const [sourceColumn, targetColumn] of [
    ['V2', 'V1'],
    ['3', '2'],
  ])
    expect(pairs(await read(text, { sourceColumn, targetColumn }))).toBe('sam-mia lena-sam omar-lena');
});

test("Neo4j's typed names are read in both files, and its :LABEL is no label", async () => {
  const users = 'userId:ID,name,acceptance:float,:LABEL\n11,Mia,0.9,Player\n12,Sam,0.1,Player\n';
  expect(await read(':START_ID,:END_ID,probability:float\n11,12,0.9\n', { users })).toMatchObject({
    users: [
      ['11', 0.9, 'Mia'],
      ['12', 0.1, 'Sam'],
    ],
    edges: [['11', '12', 0.9]],
    codes: [],
  });
});

describe('a backslash', () => {
  test.each([
    ['source,target\n"Mia \\"Ace\\" Holt",sam\n', ['Mia "Ace" Holt', 'sam']],
    ['source,target\n"a\\\\b","\\"Ace\\""\nx,"y"\n', ['a\\b', '"Ace"', 'x', 'y']],
    ['source,target\nOh\\, Sam,DOMAIN\\nancy\n', ['Oh, Sam', 'DOMAIN\\nancy']],
    [`source,target\n${'a,b\n'.repeat(100_000)}"c \\"d\\" e",a\n`, ['a', 'b', 'c "d" e']],
  ])('is an escape where case %# needs one', async (text, ids) => {
    expect(await read(text)).toMatchObject({ ids, codes: expect.arrayContaining(['escapes_guessed']) });
  });

  test.each([
    ['source,target\n"C:\\",a\\\\b\n', ['C:\\', 'a\\\\b']],
    ['source,target\nmia\\,sam\n', ['mia\\', 'sam']],
  ])('is text in %j', async (text, ids) => {
    expect(await read(text)).toMatchObject({ ids, codes: [] });
  });

  test('that turns out late to be an escape is refused, with a remedy that works', async () => {
    const text = `source,target\n"a\\\\b",c\n${'c,d\n'.repeat(100_000)}"e \\"f\\" g",c\n`;
    expect(await refusal(read(text))).toMatchObject({
      line: 100_003,
      message: expect.stringContaining('escapes=backslash'),
    });
    expect((await read(text, { escapes: 'backslash' })).ids).toEqual(['a\\b', 'c', 'd', 'e "f" g']);
  });
});

test("a database's word for nothing is no label, and no probability", async () => {
  const network = await read('from,to,p\na,b,\\N\n', { users: 'id,label,acceptance\na,\\N,NULL\nb,"NA",NA\n' });
  expect(network).toMatchObject({
    users: [
      ['a', 0.5, undefined],
      ['b', 0.5, 'NA'],
    ],
    edges: [['a', 'b', 0.5]],
  });
});

test('a field that JSON lines first have late is still read', async () => {
  const { edges } = await read(`${'{"from":1,"to":2}\n'.repeat(30_000)}{"from":2,"to":3,"p":0.25}\n`);
  expect(edges.at(-1)).toEqual(['2', '3', 0.25]);
  expect((await refusal(read('{"from":1,"to":2}\n{"from":1}\n'))).line).toBe(2);
});

describe('Parquet', () => {
  const BIG = [76561198000000001n, 76561198000000002n];

  test.each([
    ['INT64', { type: 'INT64' }, BIG],
    ['unsigned', { type: 'INT64', converted_type: 'UINT_64' }, [2n ** 64n - 1n, 1n]],
    [
      'decimal',
      { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, converted_type: 'DECIMAL', precision: 38, scale: 0 },
      BIG,
    ],
    ['double', { type: 'DOUBLE' }, [11, 12]],
  ])('keeps %s ids exact', async (_, element, [from, to]) => {
    const schema = schemaOf({ name: 'from', ...element }, { name: 'to', ...element }, { name: 'p', type: 'FLOAT' });
    expect((await read(parquet({ from: [from], to: [to], p: [0.1] }, { schema }))).edges).toEqual([
      [`${from}`, `${to}`, 0.1],
    ]);
  });

  test('refuses an id that a double has rounded, and one that is missing, at its row', async () => {
    const rounded = parquet({ from: { data: [1, 7.6561198e16], type: 'DOUBLE' }, to: [2, 3] });
    for (const file of [rounded, parquet({ from: ['a', null], to: ['b', 'c'] })])
      expect(await refusal(read(file))).toMatchObject({ line: 2, message: expect.stringContaining('row 2') });
  });

  test('reads lists across pages and row groups', async () => {
    const players = Array.from({ length: 3000 }, (_, user) => `u${user}`);
    const friends = players.map((_, user) =>
      user % 5 === 4 ? null : Array.from({ length: user % 5 }, (_, at) => BigInt(10 * user + at)),
    );
    const schema = schemaOf({ name: 'player', ...TEXT }, { name: 'friends', type: 'INT64', isList: true });
    const { edges } = await read(parquet({ player: players, friends }, { schema, rowGroupSize: 1000, pageSize: 500 }));
    expect(edges).toEqual(
      players.flatMap((player, user) => (friends[user] ?? []).map((friend) => [player, `${friend}`, 0.5])),
    );
  });

  test('gives attributes of each kind, and times as text', async () => {
    const users = parquet({
      id: ['mia', 'sam'],
      level: [3, null],
      partner: [true, false],
      since: [new Date('2025-03-01T10:00:00Z'), null],
    });
    expect((await read('mia,sam', { users, attributeColumns: 'level,partner,since' })).values).toEqual([
      { level: 3, partner: true, since: '2025-03-01T10:00:00Z' },
      { partner: false },
    ]);
  });

  test('that is cut short is refused as such', async () => {
    expect((await refusal(read(parquet(COLUMNS).subarray(0, -20)))).message).toMatch(/damaged.*Parquet/);
  });
});

describe('a zip', () => {
  const USERS = 'id,acceptance\nlena,0.1\nsam,0.2\nmia,0.3\n';

  test.each([
    [{ 'b.csv': USERS, 'a.csv': CSV }],
    [{ 'got-nodes.txt': 'lena 0.1\nsam 0.2\nmia 0.3\n', 'got-edges.txt': 'mia sam\nsam lena\n' }],
    [
      {
        'users.parquet': parquet({ id: ['lena', 'sam', 'mia'], acceptance: [0.1, 0.2, 0.3] }),
        'out.txt': 'mia sam\nsam lena\n',
      },
    ],
  ])('gives the edges and the users in it, case %#', async (files) => {
    const { users, codes, understood } = await read(zip(files));
    expect([users.map((user) => user.slice(0, 2).join()), codes]).toEqual([['lena,0.1', 'sam,0.2', 'mia,0.3'], []]);
    expect(understood.map(({ sheet }) => sheet)).toEqual(Object.keys(files).reverse());
  });

  test('of two tables of edges is refused until one is named', async () => {
    const file = zip({ 'may.csv': CSV, 'x/june.csv': 'user,friend\na,b\n' });
    expect((await refusal(read(file))).message).toMatch(/"may.csv", "x\/june.csv".*Set sheet/);
    expect(await read(file, { sheet: 'may' })).toMatchObject({ ids: ['mia', 'sam', 'lena'], codes: [] });
  });

  test('warns of a file that it leaves, and names the one at fault', async () => {
    expect((await read(zip({ 'edges.csv': CSV, 'scores.csv': '1,2,3\n' }))).codes).toEqual(['sheets_ignored']);
    const { message } = await refusal(read(zip({ 'edges.csv': CSV, 'users.csv': 'id,acceptance\nmia,7\n' })));
    expect(message).toMatch(/^"edges\/users.csv", line 2/);
  });
});

test.each([
  ['R', '"","user","accepted","source","target","joined"\n"1","mia",TRUE,NA,NA,NA\n"2",NA,NA,"mia","sam",FALSE\n'],
  [
    'Hive',
    'user\x01accepted\x01source\x01target\x01joined\nmia\x01true\x01\\N\x01\\N\x01\\N\n\\N\x01\\N\x01mia\x01sam\x01false\n',
  ],
  ['JSON lines', '{"user":"mia","accepted":true}\n{"source":"mia","target":"sam","joined":false}\n'],
  ['a JSON array', '[{"user":"mia","accepted":true},{"source":"mia","target":"sam","joined":false}]'],
  [
    'Parquet',
    parquet({
      user: ['mia', null],
      accepted: [true, null],
      source: [null, 'mia'],
      target: [null, 'sam'],
      joined: [null, false],
    }),
  ],
  ['a zip', zip({ 'a.csv': 'user,accepted,source,target,joined\nmia,1,NULL,NULL,NULL\n,,mia,sam,0\n' })],
])('outcomes are read from %s', async (_, file) => {
  expect(await outcomes(file)).toMatchObject({
    answers: [{ user: 'mia', accepted: true }],
    edges: [{ source: 'mia', target: 'sam', joined: false }],
  });
});

test.each([
  ['cp949', ['김민준', '이서연', '박지훈']],
  ['gb18030', ['王伟', '李娜', '张敏']],
  ['big5', ['陳志明', '林美玲', '黃俊傑']],
  ['shift_jis', ['佐藤', '鈴木', '高橋']],
  ['windows-1251', ['Иван', 'Олег', 'Анна']],
])('a few names in %s stand among the likely readings, and the remedy gives them', async (encoding, names) => {
  const users = iconv.encode(`id,name\r\n${names.map((name, user) => `${user},${name}\r\n`).join('')}`, encoding);
  const { warnings, understood } = await read('0,1\n1,2\n', { users });
  expect(understood[1].readings.length).toBeGreaterThan(2);
  expect(understood[1].readings).toContainEqual({ encoding, example: names.join(' ') });
  expect(warnings[0].message).toMatch(
    new RegExp(`${names.join(' ')}.*usersEncoding=|usersEncoding=.*${names.join(' ')}`),
  );
  for (const option of ['usersEncoding', 'encoding']) {
    const chosen = await read('0,1\n1,2\n', { users, [option]: encoding });
    expect([chosen.users.map(([, , label]) => label), chosen.codes]).toEqual([names, []]);
  }
});
