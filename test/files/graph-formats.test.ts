import { gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import { CHUNK_BYTES } from '../../src/files/bytes/byte-source.js';
import { GRAPH_SAMPLES } from './graph-samples.js';
import { read, refusal } from './helpers.js';

const EDGES = [
  ['1', '2', 0.25],
  ['2', '3', 0.75],
];

describe.each(Object.entries(GRAPH_SAMPLES))('%s', (format, text) => {
  test.each([
    ['as it is', text],
    ['gzipped', gzipSync(text)],
    ['in UTF-16 with CRLF, after an empty line', Buffer.from(`\ufeff\n${text}`.replaceAll('\n', '\r\n'), 'utf16le')],
    ['with CR', text.replaceAll('\n', '\r')],
  ])('is recognised and read %s', async (_, file) => {
    const network = await read(file);
    expect(network).toMatchObject({
      ids: ['1', '2', '3', '4'],
      edges: EDGES,
      codes: ['weights_as_probabilities'],
      understood: [{ format }],
    });
    if (format !== 'mtx') expect(network.users[0]).toEqual(['1', 0.1, 'Zoë & Co']);
  });

  test('gives the same wherever a chunk ends', async () => {
    const { users, edges } = await read(text);
    for (let cut = 1; cut < text.length; cut += 13) {
      const padded = `${' '.repeat(1023)}\n`.repeat(CHUNK_BYTES / 1024).slice(cut) + text;
      expect(await read(padded, { format: format as 'gml' })).toMatchObject({ users, edges });
    }
  });

  if (format !== 'pajek')
    test('is refused when cut short', async () => {
      expect((await refusal(read(text.slice(0, text.lastIndexOf('2'))))).code).toBe('unreadable_file');
    });
});

const graphml = (body: string, start = '') => `${start}<graphml>\n<graph>\n${body}</graph></graphml>`;

test.each([
  ['a banner with one %', '%MatrixMarket matrix coordinate real\n3 3 2\n1 2 .25\n2 3 .75\n'],
  ['a size line in a comment', '%%MatrixMarket matrix coordinate real symmetric\n% 3 3 2\n1 2 .25\n2 3 .75\n'],
  ['a dense triangle', '%%MatrixMarket matrix array real symmetric\n3 3\n0\n.25\n0\n0\n.75\n0\n'],
  ['a dense matrix', '%%MatrixMarket matrix array real general\n3 3\n0 0 0 .25 0 0 0 .75 0\n'],
  ["Pajek's matrix", '*Vertices 3\n*Matrix\n0 .25 0\n0 0 .75\n0 0 0\n*Partition p\n*Vertices 3\n1\n1\n2\n'],
  [
    'edges before nodes',
    graphml('<edge source="1" target="2" p=".25"/><edge source="2" target="3" p=".75"/><node id="1"/>'),
  ],
  [
    'links before nodes, by position',
    '{"links":[{"source":1,"target":0,"value":0.25},{"source":0,"target":2,"value":0.75}],"nodes":[{"name":"2"},{"name":"1"},{"name":"3"}]}',
  ],
  [
    'Cytoscape',
    '{"elements":{"edges":[{"data":{"source":"1","target":"2","p":0.25}},{"data":{"source":"2","target":"3","p":0.75}}]}}',
  ],
  [
    'graphology',
    '{"nodes":[{"key":"1"}],"edges":[{"source":"1","target":"2","attributes":{"p":0.25}},{"source":"2","target":"3","attributes":{"p":0.75}}]}',
  ],
  [
    'the JSON Graph Format',
    '{"graph":{"nodes":{"1":{},"2":{}},"edges":[{"source":"1","target":"2","p":0.25},{"source":"2","target":"3","p":0.75}]}}',
  ],
  ['an array of records', '[{"From":1,"To":2,"P":"25%"},{"From":2,"To":3,"P":0.75}]'],
  ['an array of triples', '[[1,2,0.25],[2,3,{"weight":0.75}]]'],
])('the same edges come from %s', async (_, text) => {
  const { edges } = await read(text);
  expect(edges.map(([source, target, probability]) => [...[source, target].sort(), probability])).toEqual(EDGES);
});

test.each([
  [
    'graph [\nnode [\nid Jon Arryn\n]\nnode [\nid 50 Cent\n]\nedge [\nsource Jon Arryn\ntarget 50 Cent\n]\n]',
    ['Jon Arryn', '50 Cent'],
  ],
  ['{"links":[{"source":9007199254740993,"target":9007199254740992}]}', ['9007199254740993', '9007199254740992']],
  ['{"nodes":{"__proto__":{}},"links":[{"source":"__proto__","target":"007"}]}', ['__proto__', '007']],
  ['{"nodes":[{"id":[0,1]},{"id":[0,2]}],"links":[{"source":[0,1],"target":[0,2]}]}', ['(0, 1)', '(0, 2)']],
  ['{"nodes":[{"name":"mia"},{"name":"mia"}],"links":[{"source":0,"target":1}]}', ['mia', 'mia (1)']],
  ['{"nodes":[{"id":1},{"id":0}],"links":[{"source":1,"target":0,"weight":NaN}]}', ['1', '0']],
  ['*Vertices 2\n*Edgeslist\n1 2\n', ['1', '2']],
  ['*Vertices 2 1\n*Matrix\n1\n', ['1', '2']],
])('%j links %j', async (text, ids) => {
  expect(await read(text)).toMatchObject({ ids, edges: [[...ids, 0.5]] });
});

test("yEd's labels, directions and undeclared nodes are noticed", async () => {
  const node = '<node id="a"><data key="d6"><y:ShapeNode><y:NodeLabel>Mia</y:NodeLabel></y:ShapeNode></data></node>';
  const { users, codes } = await read(
    `<graphml><graph edgedefault="directed">${node}<edge source="a" target="b"/></graph></graphml>`,
  );
  expect(users[0]).toEqual(['a', 0.5, 'Mia']);
  expect(codes).toEqual(['direction_ignored', 'unlisted_users']);
});

test('an edge without a weight has the weight 1 in a file from Gephi, and the default elsewhere', async () => {
  const edges = '<edge source="a" target="b" weight="0.25"/><edge source="b" target="c"/>';
  const by = (creator: string) =>
    read(`<gexf><meta><creator>${creator}</creator></meta><graph><edges>${edges}</edges></graph></gexf>`);
  expect([...(await by('Gephi 0.10')).data.probability]).toEqual([0.25, 1]);
  expect([...(await by('NetworkX')).data.probability]).toEqual([0.25, 0.5]);
});

test('weightColumn names an attribute', async () => {
  const text = '[{"source":1,"target":2,"p":0.9,"trust":0.25}]';
  expect((await read(text, { weightColumn: 'Trust' })).edges).toEqual([EDGES[0]]);
  expect((await refusal(read(text, { weightColumn: 'love' }))).message).toContain('"love"');
});

test.each([
  ['a user beyond the size', '%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 3\n', 3],
  ['a matrix that is not square', '%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n', 2],
  ['a vertex 0', '*Vertices 2\n*Edges\n0 1\n', 3],
  ['a second network', '*Vertices 2\n*Edges\n1 2\n*Vertices 3\n', 4],
  ['an edge without a target', graphml('<edge source="a"/>'), 3],
  ['a hyperedge', graphml('<hyperedge/>'), 3],
  ['a second graph', graphml('</graph><graph>'), 3],
  ['an internal entity', graphml('<node id="&a;"/>', '<!DOCTYPE graphml [<!ENTITY a "aaaa">]>'), 3],
  [
    'an external entity',
    graphml('<node id="a"><data key="label">&a;</data></node>', '<!DOCTYPE graphml [<!ENTITY a SYSTEM "edges">]>'),
    3,
  ],
  ['a node without an id', 'graph [\nnode [ label "a" ]\n]', 2],
  ['a bracket too many', 'graph [\n]\n]', 3],
  ['a trailing comma', '{"links": [\n[1, 2],\n]}', 3],
  ['a position beyond the nodes', '{"nodes":[{"name":"a"}],\n"links":[{"source":0,"target":1}]}', 2],
  ['positions among numbered nodes', '{"nodes":[{"id":1},{"id":2}],\n"links":[{"source":0,"target":1}]}', 2],
  ['lists of friends', '{"edges":{\n"a":["b","c"]}}', 2],
  ['JSON without links', '{"nodes":[{"id":1}],"adjacency":[[]]}', undefined],
])('%s is refused at its line', async (_, text, line) => {
  expect(await refusal(read(text))).toMatchObject({ code: 'unreadable_file', line });
});

test('format overrules the content', async () => {
  expect((await read('<gexf> <b>\n', { format: 'edgelist' })).ids).toEqual(['<gexf>', '<b>']);
  for (const format of ['gexf', 'graphml', 'gml', 'pajek', 'json', 'xlsx', 'matrix', 'mtx'] as const)
    expect((await refusal(read('mia,sam\n', { format }))).code).toBe('unreadable_file');
});

describe.each([
  [
    'GML',
    (a, b) => `graph [ node [ id 0 label "${a}" ] node [ id 1 label "${b}" ] edge [ source 0 target 1 ] ]`,
    ['0', '1'],
  ],
  ['Pajek', (a, b) => `*Vertices 2\n1 "${a}"\n2 "${b}"\n*Edges\n1 2\n`, ['1', '2']],
])('%s whose nodes are only numbered', (_, file, numbers) => {
  test.each([
    ['mia', 'sam'],
    ['2', '1'],
  ])('takes the labels %s and %s as the ids', async (a, b) => {
    expect(await read(file(a, b))).toMatchObject({ edges: [[a, b, 0.5]], codes: ['labels_as_ids'] });
    expect(await read(file(a, b), { ids: 'id' })).toMatchObject({ ids: numbers, codes: [] });
  });

  test('goes by what the users file does', async () => {
    for (const ids of [numbers, ['mia', 'sam']]) {
      const { users } = await read(file('mia', 'sam'), { users: `id,acceptance\n${ids[0]},0.1\n${ids[1]},0.2\n` });
      expect(users).toEqual([
        [ids[0], 0.1, 'mia'],
        [ids[1], 0.2, 'sam'],
      ]);
    }
  });

  test('keeps the numbers when two nodes share a label', async () => {
    expect((await read(file('mia', 'mia'))).ids).toEqual(numbers);
    expect((await refusal(read(file('mia', 'mia'), { ids: 'label' }))).message).toMatch(/"mia" is that of two nodes/);
  });
});
