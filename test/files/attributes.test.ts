import { expect, test } from '@jest/globals';
import { buildNetwork } from '../../src/files/builder/build-network.js';
import { attributeBytes, valuesOf, withoutUsers } from '../../src/learning/attributes.js';
import { read, refusal } from './helpers.js';
import { workbook } from './workbooks.js';

const attributeColumns = 'level, Region,partner';
const KINDS = { level: 'number', region: 'category', partner: 'boolean' };
const VALUES = [{ level: 12.5, region: 'EU', partner: true }, { partner: false }];

test.each([
  ['CSV', 'mia,sam', 'id,mail,level,region,partner\nmia,m@example.com,12.5,EU,True\nsam,,NA,\\N,False\n'],
  ['German CSV', 'mia,sam', 'id;level;region;partner\nmia;12,5;EU;WAHR\nsam;;;FALSCH\n'],
  ['Neo4j', 'mia,sam', ':ID,level:float,region:string,partner:boolean\nmia,12.5,EU,true\nsam,,,false\n'],
  [
    'a workbook',
    'mia,sam',
    workbook({
      Users: [
        ['id', 'level', 'region', 'partner'],
        ['mia', 12.5, 'EU', true],
        ['sam', null, null, false],
      ],
    }),
  ],
  [
    'GraphML',
    `<graphml><key id="a" for="node" attr.name="level"/><key id="b" for="node" attr.name="region"/>
     <key id="c" for="node" attr.name="partner"><default>false</default></key><graph>
     <node id="mia"><data key="a">12.5</data><data key="b">EU</data><data key="c">true</data></node><node id="sam"/>
     <edge source="mia" target="sam"/></graph></graphml>`,
  ],
  [
    'GEXF',
    `<gexf><graph><attributes class="node"><attribute id="0" title="level"/><attribute id="1" title="region"/>
     <attribute id="2" title="partner"><default>false</default></attribute></attributes><nodes><node id="mia"><attvalues>
     <attvalue for="0" value="12.5"/><attvalue for="1" value="EU"/><attvalue for="2" value="true"/></attvalues></node>
     <node id="sam"/></nodes></graph></gexf>`,
  ],
  [
    'GML',
    'graph [ node [ id 0 label "mia" level 12.5 region "EU" partner "yes" ] node [ id 1 label "sam" partner "no" ] ]',
  ],
  [
    'Pajek',
    '*Vertices 2\n1 mia 0.0 0.0 ellipse level 12.5 region EU partner True\n2 sam 0.0 0.0 ellipse partner False\n',
  ],
  [
    'JSON',
    '{"nodes":[{"id":"mia","level":12.5,"attributes":{"region":"EU","partner":true}},{"id":"sam","level":null,"partner":false}],"links":[]}',
  ],
])('%s gives the attributes that are named, and offers them otherwise', async (_, edges, users = undefined) => {
  const named = await read(edges, { users, attributeColumns });
  expect([named.kinds, named.values]).toEqual([KINDS, VALUES]);
  const plain = await read(edges, { users });
  expect(plain.kinds).toEqual({});
  expect(Object.fromEntries(plain.offered.map(({ name, kind }) => [name, kind]))).toMatchObject(KINDS);
});

async function column(cells: string[]) {
  const users = `id\tx\n${cells.map((cell, user) => `u${user}\t${cell}\n`).join('')}`;
  const { kinds, values, codes } = await read('u0,u1', { users, attributeColumns: 'x' });
  return [kinds.x, values.map(({ x }) => x), codes.filter((code) => code.startsWith('attribute'))];
}

test.each([
  [['0', '1', '-'], 'number', [0, 1, undefined]],
  [['-3', '1e3', '25%', '#DIV/0!'], 'number', [-3, 1000, 0.25, undefined]],
  [['1,200', '1,200,000', '7'], 'number', [1200, 1_200_000, 7]],
  [['1,200', '2.5'], 'number', [1200, 2.5]],
  [['1,200', '0,25'], 'number', [1.2, 0.25]],
  [['1.200', '2,5', '1.200,5'], 'number', [1200, 2.5, 1200.5]],
  [['4.857', '4.86', '5'], 'number', [4.857, 4.86, 5]],
  [['1 200', "1'300"], 'number', [1200, 1300]],
  [['01234', '10115'], 'category', ['01234', '10115']],
  [['76561198000000001', '76561198000000002'], 'category', ['76561198000000001', '76561198000000002']],
  [['Y', 'n', 'NULL'], 'boolean', [true, false, undefined]],
  [['F', 'F'], 'category', ['F', 'F']],
  [['yes', 'no', 'unknown'], 'category', ['yes', 'no', 'unknown']],
  [['none', 'pit', 'NA'], 'category', ['none', 'pit', undefined]],
  [['EU', 'NA'], 'category', ['EU', 'NA']],
])('%j is a %s', async (cells, kind, values) => {
  expect(await column(cells)).toEqual([kind, values, []]);
});

test.each([
  [['1', '2', 'many'], 'category', ['1', '2', 'many']],
  [['1.200', '950'], 'number', [1.2, 950]],
  [['DE', 'NA'], 'category', ['DE', undefined]],
  [['', ''], 'number', [undefined, undefined]],
])('%j is read as a %s, with a warning', async (cells, kind, values) => {
  expect(await column(cells)).toEqual([kind, values, ['attribute_doubtful']]);
});

test('addresses and other unique text are kept, and marked as not to be learned from', async () => {
  const notes = Array.from({ length: 20 }, (_, user) => `é ${user}`);
  expect(await column([...notes, 'NULL'])).toEqual(['text', [...notes, undefined], ['attribute_unique']]);
  expect((await column(['a@example.com', 'b@example.com']))[0]).toBe('text');
});

test.each([
  ['an ambiguous comma', 'id;x\na;1,200\nb;7\n', /"1,200" in "x"/],
  ['a column that is not there', 'id,y\na,1\n', /"x".*attributeColumns/],
  ['a value that is too long', `id,x\na,${'x'.repeat(1025)}\n`, /line 2.*1024/],
  ['no users file', undefined, /"x".*users file/],
])('%s is refused', async (_, users, cause) => {
  expect((await refusal(read('a,b', { users, attributeColumns: 'x' }))).message).toMatch(cause);
});

test('attributes may come from the users file and the nodes at once', async () => {
  const graph = '{"nodes":[{"id":"a","level":1,"clan":"red"},{"id":"b","level":2}],"links":[]}';
  const { values } = await read(graph, { users: 'id,level\nb,7\n', attributeColumns: 'level,clan' });
  expect(values).toEqual([{ level: 7 }, { level: 1, clan: 'red' }]);
});

const withAttributes = (count: number, attributes: (user: number) => object) =>
  buildNetwork({
    users: Array.from({ length: count }, (_, user) => ({ id: `u${user}`, attributes: attributes(user) })),
    edges: [],
  });

test('typed text stays text, and a mix of types is warned of', () => {
  const { data, warnings } = withAttributes(2, (user) => ({ zip: ['12', 'NA'][user], mixed: [1, 'x'][user] }));
  expect([0, 1].map((user) => valuesOf(data.attributes, user))).toEqual([
    { zip: '12', mixed: '1' },
    { zip: 'NA', mixed: 'x' },
  ]);
  expect(warnings.filter(({ code }) => code === 'attribute_doubtful')).toEqual([
    { code: 'attribute_doubtful', message: expect.stringContaining('"mixed"') },
  ]);
});

test('a category takes one byte for each user, or two if there are more than 255', () => {
  const { attributes } = withAttributes(1000, (user) => ({ few: `c${user % 255}`, many: `c${user % 256}` })).data;
  expect(attributes.map(({ codes }) => codes.byteLength)).toEqual([1000, 2000]);
  expect(valuesOf(attributes, 255)).toEqual({ few: 'c0', many: 'c255' });
  expect(valuesOf(attributes, 1000)).toEqual({});
});

test('nothing is left of the users that are taken out, and the others keep their values', () => {
  const { attributes } = withAttributes(3, (user) => ({
    level: user,
    partner: true,
    clan: ['secret', 'red', 'red'][user],
    mail: `${['secret', 'b', 'c'][user]}@example.com`,
  })).data;
  const left = withoutUsers(attributes, [0]);
  expect([0, 1, 2].map((user) => valuesOf(left, user))).toEqual([{}, valuesOf(attributes, 1), valuesOf(attributes, 2)]);
  expect(left[2].categories).toEqual(['red']);
  expect(attributeBytes(left[3])).toBe(attributeBytes(attributes[3]) - 'secret@example.com'.length);
});
