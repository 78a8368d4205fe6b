import type { GraphReader, NetworkSink } from '../builder/sink.js';
import { namesEndsForSure } from '../column-names.js';
import { fieldsOf, NodeLink, type Fields } from './json-entries.js';
import { scanJson, textOf, type Json, type JsonPath, type JsonVisitor } from './json-values.js';

const LISTS = new Map<string, 'node' | 'edge'>([
  ['nodes', 'node'],
  ['vertices', 'node'],
  ['users', 'node'],
  ['links', 'edge'],
  ['edges', 'edge'],
]);
const OTHER_NODE_LISTS = /^(?:elements|people|persons|players|members|actors|entities)$/i;
// Where the JSON Graph Format and Cytoscape keep the lists.
const WRAPPERS = ['graph', 'elements'];
const MAX_FIRST_KEYS = 20;

export const nodeLink: GraphReader = {
  name: 'json',
  // An edge list may start with a clan's tag, as in "[TSM]mia".
  recognises: (head) =>
    /^\s*(?:\{\s*(?:["'}]|\w+\s*:|\/[/*]|$)|\[\s*(?:\{|\[\s*["\d]|\]\s*$|$))/.test(head.replace(/^(?:\/\/|```).*/, '')),
  async read(text, sink, options) {
    const network = new NodeLink(sink, options);
    // Links may give the positions of nodes, so links that come first wait for a second pass.
    let hasEdges = false;
    let linksWait = false;
    await scanJson(text, sink, {
      wants(path) {
        hasEdges ||= listOf(path.length === 0 ? path : [...path, 0]) === 'edge';
        const list = listOf(path);
        linksWait ||= list === 'edge' && network.nodeCount === 0;
        return list === 'node' || (list === 'edge' && !linksWait) || (path.length === 1 && path[0] === 'directed');
      },
      value(path, value, line) {
        const list = listOf(path);
        if (list === 'node') network.node(value, path[path.length - 1], line);
        else if (list === 'edge') network.edge(value, path, line);
        else network.graph.isDirected = value === true;
      },
    });
    if (linksWait)
      await scanJson(text, sink, {
        wants: (path) => listOf(path) === 'edge',
        value: (path, value, line) => network.edge(value, path, line),
      });
    else if (!hasEdges && !(await readOtherLists(text, sink, network)))
      throw sink.refusal('The JSON has no list called "links" or "edges". Export it in node-link form.');
    network.finish();
  },
};

/**
 * For JSON whose lists have other names. Their entries show what they are: an edge has two ends, and an object of
 * nothing but lists of ids gives each user's friends. Returns whether it found any edge.
 */
async function readOtherLists(text: AsyncIterable<string>, sink: NetworkSink, network: NodeLink): Promise<boolean> {
  const isEntry = (path: JsonPath) => path.length === 2 && typeof path[0] === 'string' && typeof path[1] === 'number';
  const isEdge = (value: Json) => value instanceof Map && network.endNamesIn(fieldsOf(value)) !== undefined;
  const scan = (value: JsonVisitor['value']) => scanJson(text, sink, { wants: isEntry, value });
  const hadNodes = network.nodeCount > 0;
  let [hasEdges, hasOnlyIds] = [false, !hadNodes];
  const firstKeys = new Set<string>();
  await scan((path, value, line) => {
    if (firstKeys.size < MAX_FIRST_KEYS) firstKeys.add(String(path[0]));
    hasOnlyIds &&= textOf(value) !== undefined;
    const isNode = value instanceof Map && !hadNodes && OTHER_NODE_LISTS.test(String(path[0]));
    if (isEdge(value)) hasEdges = true;
    else if (isNode) network.node(withOwnId(fieldsOf(value)), path[1], line);
  });
  if (hasEdges) await scan((path, value, line) => isEdge(value) && network.edge(value, path, line));
  else if (hasOnlyIds && namesEndsForSure([...firstKeys]))
    throw sink.refusal('The JSON has one list for each column. Export it with one record for each edge, or as CSV.');
  else if (hasOnlyIds)
    await scanJson(text, sink, {
      wants: (path) => path.length === 1,
      value([own], friends, line) {
        if (!Array.isArray(friends)) return void (hasOnlyIds = false);
        hasEdges ||= friends.length > 0;
        network.edge(
          new Map<string, Json>([
            ['source', String(own)],
            ['target', friends],
          ]),
          [],
          line,
        );
      },
    }).then(() => (hasEdges &&= hasOnlyIds));
  return hasEdges;
}

/** Kumu and MongoDB call it `_id`. */
function withOwnId(fields: Fields): Fields {
  return fields.has('_id') ? fields.set('id', fields.get('_id') ?? null) : fields;
}

/** The list that a path leads to an entry of. A document that is an array lists edges. */
function listOf(path: JsonPath): 'node' | 'edge' | undefined {
  if (path.length === 1) return typeof path[0] === 'number' ? 'edge' : undefined;
  const isInList = path.length === 2 || (path.length === 3 && WRAPPERS.includes(String(path[0])));
  return isInList ? LISTS.get(String(path[path.length - 2]).toLowerCase()) : undefined;
}
