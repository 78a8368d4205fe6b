import { describe, expect, test } from '@jest/globals';
import { read, refusal } from './helpers.js';

const CLEAN = [
  ['mia', 'sam', 0.25],
  ['sam', 'omar', 0.75],
];

describe('the same edges come from', () => {
  test.each([
    ['commas', 'mia,sam,0.25\nsam,omar,0.75\n'],
    ['spaces', 'mia sam 0.25\nsam omar 0.75'],
    ['aligned columns', '  mia    sam\t0.25 \n sam\t\tomar   0.75\n'],
    ['tabs', 'mia\tsam\t0.25\nsam\tomar\t0.75\n'],
    ['pipes', 'mia|sam|0.25\nsam|omar|0.75\n'],
    ['semicolons and decimal commas', 'mia;sam;0,25\nsam;omar;0,75\n'],
    ['spaces and decimal commas', 'mia sam 0,25\nsam omar 0,75\n'],
    ['quoted decimal commas', 'mia,sam,"0,25"\nsam,omar,"0,75"\n'],
    ['percentages', 'from,to,p\nmia,sam,25%\nsam,omar,75 %\n'],
    ['padding', 'source , target , prob\n mia , "sam" , .25\nsam\u00a0,\u00a0omar,7.5E-1\n'],
    ['CRLF', 'source,target,probability\r\nmia,sam,0.25\r\nsam,omar,0.75\r\n\x1a'],
    ['CR', 'source,target,probability\rmia,sam,0.25\rsam,omar,0.75'],
    ["Excel's byte-order mark", '\ufeffSource,Target,Weight\nmia,sam,0.25\nsam,omar,0.75\n'],
    ["Excel's sep line", 'sep=;\nmia;sam;0,25\nsam;omar;0,75\n'],
    ['columns in another order', 'PROB,Id,To,From\n0.25,1,sam,mia\n0.75,2,omar,sam\n'],
    ['node_1 and node_2', 'node_2,node_1,p\nsam,mia,0.25\nomar,sam,0.75\n'],
    ['Vertex 1 and Vertex 2', 'Vertex 1\tVertex 2\tWeight\nmia\tsam\t0.25\nsam\tomar\t0.75\n'],
    ['user_id and friend_id', 'id,user_id,friend_id,p\n1,mia,sam,0.25\n2,sam,omar,0.75\n'],
    ["pandas' index", ',source,target,p\n0,mia,sam,0.25\n1,sam,omar,0.75\n'],
    ['unknown names', 'Spieler;Freund;Weight\nmia;sam;0,25\nsam;omar;0,75\n'],
    ['a header without the third name', 'source,target\nmia,sam,0.25\nsam,omar,0.75\n'],
    ['comments', '# it\'s "odd\n% a,b\nmia sam 0.25 # first\n// more\n\nsam omar 0.75\n'],
    ['a long comment', `${'# licence text\n'.repeat(500)}to,from,p\nsam,mia,0.25\nomar,sam,0.75\n`],
    ['a header in a comment', '# Friends\n# target source probability\nsam mia 0.25\nomar sam 0.75\n'],
    ['a title and empty rows', 'Friends; spring,,\n,,\nsource,target,p\n\nmia,sam,0.25\n,,\nsam,omar,0.75\n,,\n'],
    ['a title without a header', 'Friends\nmia,sam,0.25\nsam,omar,0.75\n'],
    ['empty columns at the sides', ',mia,sam,0.25,,\n,sam,omar,0.75,,\n'],
    ['two files joined', 'source,target,p\nmia,sam,0.25\n\ufeffsource,target,p\nsam,omar,0.75\n'],
    ['psql', ' source | target | p\n--------+--------+-----\n mia | sam | 0.25\n sam | omar | 0.75\n(2 rows)\n'],
    [
      'Markdown',
      '```\n| source | target | p |\n| --- | --- | --- |\n| mia | sam | 0.25 |\n| sam | omar | 0.75 |\n```\n',
    ],
    ['networkx with commas', "mia,sam,{'weight': 0.25, 'since': 2019}\nsam,omar,{'weight': 0.75}\n"],
    ['networkx', "mia sam {'weight': 0.25}\nsam omar {'since': 2019, 'weight': np.float64(0.75)}\n"],
  ])('%s', async (_, text) => {
    expect((await read(text)).edges).toEqual(CLEAN);
  });
});

test.each([
  ['player#1234 player#5678', ['player#1234', 'player#5678']],
  ['#1234 #5678\n#5678 mia', ['#1234', '#5678', 'mia']],
  ['"Mia Park","Oh, Sam"', ['Mia Park', 'Oh, Sam']],
  ['"Mia Park" "Oh, Sam"', ['Mia Park', 'Oh, Sam']],
  ['Player 1,Player 2\nPlayer 2,Player 3', ['Player 1', 'Player 2', 'Player 3']],
  ['Park, Mia;Oh, Sam', ['Park, Mia', 'Oh, Sam']],
  ['Mia Park\t7', ['Mia Park', '7']],
  ['"a;b","c;d"\n"c;d",e', ['a;b', 'c;d', 'e']],
  ['"a;b";"c,d"', ['a;b', 'c,d']],
  ['"say ""hi""",5\'11"', ['say "hi"', '5\'11"']],
  ['9007199254740993,9007199254740992', ['9007199254740993', '9007199254740992']],
  ['007,7\n="07",7', ['007', '7', '07']],
  ['__proto__,constructor\nconstructor,toString', ['__proto__', 'constructor', 'toString']],
  ['[TSM]mia {x}sam', ['[TSM]mia', '{x}sam']],
  ['1\t2\n2 3\n3\t4\n', ['1', '2', '3', '4']],
  ['user3,user1\nuser1,user2\n', ['user3', 'user1', 'user2']],
  ['node1 node2 0.5\nmia sam 0.5', ['node1', 'node2', 'mia', 'sam']],
  ['user1,user2,weight\nuser7,user8,1\n', ['user7', 'user8']],
  ['u,v\n1,2\n', ['1', '2']],
  ['a,b\nb,c\n', ['a', 'b', 'c']],
])('%j has the users %j', async (text, ids) => {
  expect((await read(text)).ids).toEqual(ids);
});

test.each([
  ['a row with one user', 'a b\nc\nd e\n', 2],
  ['an empty id', 'source,target\na,b\n,c\n', 3],
  ['a decimal comma among commas', 'source,target,p\na,b,0.5\nx,y,0,5\n', 3],
  ['an id with an unquoted comma', 'source,target\na,b\nOh, Sam,c\n', 3],
  ['the same without a header', 'a,b\nOh, Sam,c\n', 2],
  ['an id with an unquoted space', 'a b\nMia Park c\n', 2],
  ['rows of many numbers that are no adjacency list', '1 2 0.5 4 5\n2 3\n3 4 5\n', 1],
  ['an unclosed quote', 'a,b\nc,d\n"e,f\ng,h\n', 3],
  ['text after a quote', 'a,b\nc,d\n"e"x,f\n', 3],
  ['a probability above 1, after a cell of two lines', 'source,target,p,note\na,b,1,"x\r\ny"\nb,c,1.5\n', 4],
  ['a probability in words', 'source,target,probability\na,b,high\n', 2],
  ['an id with a control character', 'a,b\nc,d\x07\n', 2],
  ['an id that is too long', `a,b\nc,${'d'.repeat(257)}\n`, 2],
  ['a table of users', 'Id,Label\nmia,Mia\n', 1],
  ['the same without a header', 'mia,0.5\nsam,0.25\n', 1],
  ['a table of users with unknown columns', 'id,level\n1,3\n2,4\n', 1],
  ['a header without a target', 'source,probability (%)\nmia,25\nsam,50\n', 1],
  ['two columns of one name', 'source,target,p,P\na,b,0.1,0.2\n', 1],
  ['three columns that could be users', 'nr,wer,wen\n1,10,20\n2,20,30\n', 1],
  ['a header that was sorted among the rows', '1,2\n2,3\nsource,target\n', 3],
  ['an empty file', '', undefined],
  ['a header alone', 'source,target\n', undefined],
])('%s is refused at its line', async (_, text, line) => {
  const message = expect.stringContaining('"edges"');
  expect(await refusal(read(text))).toEqual({ code: 'unreadable_file', line, message });
});

test.each([
  ['title_skipped', 'Friends\nsource,target\na,b\n'],
  ['comments_skipped', 'a,b\n#c,d\nb,e\n'],
  ['columns_guessed', 'u,v\n1,2\n'],
  ['columns_ignored', 'source,target,closeness\na,b,0.3\n'],
  ['header_doubtful', 'Spieler,Freund\nmia,sam\nsam,omar\n'],
  ['header_doubtful', 'My friends\nmia sam\nsam omar\n'],
  ['weights_ignored', 'a,b,high\nb,c,0.5\n'],
  ['delimiter_guessed', 'a,b;c\nd,e;f\n'],
  ['doubtful_ids', '1.23457E+17,7\n'],
  ['doubtful_ids', '1,2.0\n2,3\n'],
  ['doubtful_ids', 'Zoë,a\nZoe\u0308,a\n'],
  ['doubtful_ids', 'NULL,a\n'],
  ['friend_missing', 'a,b\nc,\\N\n'],
  ['doubtful_ids', 'player,friends\na,b\nTotal,\n'],
  ['self_loops', 'a,a\na,b\n'],
])('a guess or an oddity gets the warning %s', async (code, text) => {
  expect((await read(text)).codes).toEqual([code]);
});

describe('a first row of integers', () => {
  test.each(['4 3\n1 2\n2 3\n3 4\n', '4 4 3\n1 2\n2 3\n3 4\n', '9 3\n0 1 2\n1 2 2\n2 3 2\n', '4 3\na b\nb c\nc d\n'])(
    'is the size of %j',
    async (text) => {
      const { edges, codes } = await read(text);
      expect(edges).toHaveLength(3);
      expect(codes).toContain('size_line');
    },
  );

  test.each(['0 1\n0 2\n', '2 1\n3 1\n', '2 2\n5 6\n6 7\n', '4 2\n1 2\n2 3\n3 4\n'])(
    'is an edge of %j',
    async (text) => {
      expect((await read(text)).ids[0]).toBe(text[0]);
    },
  );

  test('is an edge with header=false', async () => {
    expect((await read('4 3\n1 2\n2 3\n1 4\n', { header: false })).edges).toHaveLength(4);
  });

  test('is warned of when rows seem to be missing', async () => {
    expect((await read('4 6\n1 2\n2 3\n')).codes).toEqual(['size_line_doubtful']);
  });
});

test('options name other columns, by name or position, and the reading says so', async () => {
  const text = 'Report\nnr;wen;wer;Nähe\n1;sam;mia;0,25\n2;omar;sam;0,75\n';
  const { edges, understood } = await read(text, { sourceColumn: 'WER', targetColumn: '2', weightColumn: 'Nähe' });
  expect(edges).toEqual(CLEAN);
  const columns = Object.entries({ nr: 'ignored', wen: 'target', wer: 'source', Nähe: 'weight' });
  expect(understood).toEqual([
    {
      file: 'edges',
      format: 'csv',
      gzip: false,
      encoding: 'utf-8',
      delimiter: 'semicolon',
      header: true,
      weights: 'probability',
      columns: columns.map(([name, readAs]) => ({ name, readAs })),
    },
  ]);
  expect((await refusal(read(text, { sourceColumn: 'who' }))).message).toContain('"who"');
});

test.each([
  ['1 2\n2 3\n', 'space'],
  ['1\t2\n2 3\n', 'tab'],
  ['1\t2 0.5\n', 'space'],
])('%j is split at each %s', async (text, delimiter) => {
  expect((await read(text)).understood).toMatchObject([{ delimiter }]);
});

test('delimiter and header overrule what the content suggests', async () => {
  expect((await read('a,b;c\n', { delimiter: 'comma' })).ids).toEqual(['a', 'b;c']);
  expect((await read('from,to\n', { header: false })).ids).toEqual(['from', 'to']);
  expect((await read('wer,wen\nmia,sam\n', { header: true })).ids).toEqual(['mia', 'sam']);
});

describe('an adjacency matrix', () => {
  test.each([
    ['with an empty corner', ';mia;sam;omar;lone\nmia;0;0,25;0;0\nsam;0,25;0;0,75;0\nomar;0;0,75;0;0\nlone;0;0;0;0\n'],
    ['with a named corner and empty cells', 'id,mia,sam,omar,lone\nmia,,0.25,,\nsam,,,0.75,\nomar,,,,\nlone,,,,\n'],
    ['without a corner', 'mia sam omar lone\nmia 0 0.25 0 0\nsam 0 0 0.75 0\nomar 0 0 0 0\nlone 0 0 0 0\n'],
    ['with names above only', 'mia,sam,omar,lone\n0,0.25,0,0\n0,0,0.75,0\n0,0,0,0\n0,0,0,0\n'],
    [
      'with its rows in another order',
      ',mia,sam,omar,lone\nlone,0,0,0,0\nmia,0,0.25,0,0\nsam,0,0,0.75,0\nomar,0,0,0,0\n',
    ],
  ])('%s', async (_, text) => {
    expect(await read(text)).toMatchObject({
      ids: ['mia', 'sam', 'omar', 'lone'],
      edges: CLEAN,
      understood: [{ format: 'matrix' }],
    });
  });

  test('without names has its users numbered, however large', async () => {
    const size = 300;
    const row = (user: number) => Array.from({ length: size }, (_, other) => Number(other === user + 1)).join(' ');
    const { edges, codes } = await read(Array.from({ length: size }, (_, user) => row(user)).join('\n'));
    expect(edges).toEqual(Array.from({ length: size - 1 }, (_, user) => [`${user}`, `${user + 1}`, 0.5]));
    expect(codes).toContain('matrix_numbered');
  });

  test('is not seen in three weighted edges, unless format says so', async () => {
    expect((await read('1 2 3\n2 3 5\n3 1 4\n')).ids).toEqual(['1', '2', '3']);
    expect((await read('0 1 0\n0 0 1\n0 0 0\n', { format: 'matrix' })).edges).toEqual([
      ['0', '1', 0.5],
      ['1', '2', 0.5],
    ]);
  });

  test.each([
    [',a,b,c\na,0,1,0\nB,1,0,0\nc,0,0,0\n', 3],
    [',a,b,c\na,0,x,0\nb,1,0,0\nc,0,0,0\n', 2],
    [',a,b,c\na,0,1,0\nb,1,0,0\n', undefined],
  ])('%j is refused', async (text, line) => {
    expect(await refusal(read(text))).toMatchObject({ code: 'unreadable_file', line });
  });
});
