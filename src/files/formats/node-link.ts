import type { ImportOptions } from '../../api/networks.js';
import { quote } from '../../api/problems.js';
import { withRoom } from '../arrays.js';
import { findEnds, nameKey } from '../column-names.js';
import { counted, Tally } from '../report.js';
import type { GraphReader, NetworkSink } from '../builder/sink.js';
import { FieldSink, type Attributes } from './field-sink.js';
import { JsonNumber, scanJson, type Json, type JsonPath } from './json-values.js';

type Fields = Map<string, Json>;

const LISTS = new Map<string, 'node' | 'edge'>([
  ['nodes', 'node'],
  ['vertices', 'node'],
  ['users', 'node'],
  ['links', 'edge'],
  ['edges', 'edge'],
]);
// Where the JSON Graph Format and Cytoscape keep the lists, and where they and graphology keep an entry's fields.
const WRAPPERS = ['graph', 'elements'];
const INNER_FIELDS = ['data', 'attributes', 'metadata'];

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
    else if (!hasEdges)
      throw sink.refusal('The JSON has no list called "links" or "edges". Export it in node-link form.');
    network.finish();
  },
};

/** The list that a path leads to an entry of. A document that is an array lists edges. */
function listOf(path: JsonPath): 'node' | 'edge' | undefined {
  if (path.length === 1) return typeof path[0] === 'number' ? 'edge' : undefined;
  const isInList = path.length === 2 || (path.length === 3 && WRAPPERS.includes(String(path[0])));
  return isInList ? LISTS.get(String(path[path.length - 2]).toLowerCase()) : undefined;
}

class NodeLink {
  readonly graph: FieldSink;
  nodeCount = 0;
  #userAt = new Int32Array(0);
  #hasNumbersAsIds = false;
  readonly #namesakes = new Tally();
  #endNames: (string | undefined)[];

  constructor(
    private readonly sink: NetworkSink,
    private readonly options: ImportOptions,
  ) {
    this.graph = new FieldSink(sink, options);
    this.#endNames = [options.sourceColumn ?? 'source', options.targetColumn ?? 'target'];
  }

  /** `place` is the node's position in an array, or its id in an object. */
  node(value: Json, place: string | number, line: number): void {
    const fields = fieldsOf(value);
    const given = typeof place === 'string' ? place : value instanceof Map ? this.#ownId(fields) : value;
    let id =
      given === undefined ? textOf(fields.get('name') ?? fields.get('label')) || String(place) : this.#id(given, line);
    if (given === undefined && this.sink.isDeclared(this.sink.mention(id, line))) {
      id = `${id} (${place})`;
      this.#namesakes.add(() => quote(id));
    }
    this.#hasNumbersAsIds ||= given !== undefined && /^-?\d+$/.test(id);
    this.#userAt = withRoom(this.#userAt, this.nodeCount + 1);
    this.#userAt[this.nodeCount++] = this.graph.node(id, this.#attributes(fields), line);
  }

  edge(value: Json, path: JsonPath, line: number): void {
    if (Array.isArray(value) && typeof path[path.length - 1] === 'number') {
      const [source, target, third = null] = value;
      if (value.length > 3)
        throw this.sink.refusal('An edge has more than a source, a target and a weight. Name its fields.', line);
      const fields = third instanceof Map ? third : new Map([['weight', third]]);
      return this.graph.edge(this.#end(source, line), this.#end(target, line), this.#attributes(fields), line);
    }
    const fields = fieldsOf(value);
    if (!fields.has(this.#endNames[0] ?? '') && this.options.sourceColumn === undefined) {
      const names = [...fields.keys()];
      this.#endNames = findEnds(names.map(nameKey))?.map((at) => names[at]) ?? this.#endNames;
    }
    const [source, target] = this.#endNames.map((name) => this.#end(fields.get(name ?? ''), line));
    this.graph.edge(source, target, this.#attributes(fields), line);
  }

  finish(): void {
    const { count, first } = this.#namesakes;
    if (count > 0)
      this.sink.warn(
        'namesakes',
        `${counted(count, 'node')} had another's name and no id, and got one such as ${first}.`,
      );
    this.graph.finish();
  }

  #ownId(fields: Fields): Json | undefined {
    return (
      fields.get(this.options.idColumn ?? 'id') ??
      ['id', 'Id', 'ID', 'key'].map((name) => fields.get(name)).find(Boolean)
    );
  }

  /** A number is a position among the nodes, as in d3, unless their ids are numbers. */
  #end(value: Json | undefined, line: number): string | undefined {
    if (value === undefined || value === null) return undefined;
    // A d3 simulation puts the nodes themselves into its links.
    if (value instanceof Map) return this.#end(this.#ownId(value) ?? value.get('index') ?? value.get('name'), line);
    const id = this.#id(value, line);
    if (!(value instanceof JsonNumber) || this.nodeCount === 0) return id;
    const position = Number(id);
    const isPosition = Number.isInteger(position) && position >= 0 && position < this.nodeCount;
    if (!this.#hasNumbersAsIds && isPosition) return this.sink.idOf(this.#userAt[position]);
    if (this.sink.isDeclared(this.sink.mention(id, line)) || (this.#hasNumbersAsIds && !isPosition)) return id;
    throw this.sink.refusal(
      isPosition
        ? `No node has the id ${id}, so the links may give positions among the nodes. Give ids in the links.`
        : `No node has the id or the position ${quote(id)}. Correct the link, or add the node.`,
      line,
    );
  }

  #id(value: Json, line: number): string {
    // networkx writes a tuple as an array.
    const parts = Array.isArray(value) ? value.map(textOf) : [textOf(value)];
    if (typeof value === 'boolean' || parts.includes(undefined))
      throw this.sink.refusal('An id is neither text nor a number. Correct it.', line);
    return Array.isArray(value) ? `(${parts.join(', ')})` : parts.join();
  }

  #attributes(fields: Fields): Attributes {
    const attributes: Attributes = new Map();
    for (const [name, value] of fields)
      if (value !== null && this.graph.key(name)) this.graph.keep(attributes, name, textOf(value) ?? '[…]');
    return attributes;
  }
}

function fieldsOf(value: Json): Fields {
  if (!(value instanceof Map)) return new Map();
  const inner = INNER_FIELDS.map((name) => value.get(name)).find((fields) => fields instanceof Map);
  return inner ? new Map([...inner, ...value]) : value;
}

function textOf(value: Json | undefined): string | undefined {
  if (value instanceof JsonNumber) return value.text;
  return typeof value === 'string' || typeof value === 'boolean' ? String(value) : undefined;
}
