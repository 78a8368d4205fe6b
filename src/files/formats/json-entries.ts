// Turns the nodes and links of a JSON graph into users and edges.
import { quote } from '../../api/problems.js';
import type { ImportOptions } from '../../api/reading.js';
import { withRoom } from '../arrays.js';
import type { NetworkSink } from '../builder/sink.js';
import { findEnds, findListEnds, nameKey, namesEndsForSure } from '../column-names.js';
import { counted, Tally } from '../report.js';
import { FieldSink, type Attributes } from './field-sink.js';
import { JsonNumber, textOf, type Json, type JsonPath } from './json-values.js';

export type Fields = Map<string, Json>;

// Where the JSON Graph Format, Cytoscape and graphology keep an entry's fields.
const INNER_FIELDS = ['data', 'attributes', 'metadata'];

export class NodeLink {
  readonly graph: FieldSink;
  nodeCount = 0;
  #userAt = new Int32Array(0);
  #hasNumbersAsIds = false;
  readonly #namesakes = new Tally();
  #endNames: string[];
  /** The options for which no entry has had a field so far. */
  readonly #unused: Set<'idColumn' | 'sourceColumn' | 'targetColumn'>;

  constructor(
    private readonly sink: NetworkSink,
    private readonly options: ImportOptions,
  ) {
    this.graph = new FieldSink(sink, options);
    this.#endNames = [options.sourceColumn ?? 'source', options.targetColumn ?? 'target'];
    // With a users file, idColumn is about that file.
    this.#unused = new Set([
      'sourceColumn',
      'targetColumn',
      ...(sink.userCount === 0 ? (['idColumn'] as const) : []),
    ] as const);
  }

  /** `place` is the node's position in an array, or its id in an object. */
  node(value: Json, place: string | number, line: number): void {
    const fields = fieldsOf(value);
    if (fields.has(this.options.idColumn ?? '')) this.#unused.delete('idColumn');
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
      if (path.at(-1) === 0 && namesEndsForSure([source, target].map((name) => textOf(name) ?? '')))
        return this.sink.warn(
          'header_guessed',
          'The first entry was read as the names of the columns, and not as an edge.',
        );
      if (value.length > 3)
        throw this.sink.refusal('An edge has more than a source, a target and a weight. Name its fields.', line);
      const fields = third instanceof Map ? third : new Map([['weight', third]]);
      return this.graph.edge(this.#end(source, line), this.#end(target, line), this.#attributes(fields), line);
    }
    const fields = fieldsOf(value);
    if (this.#unused.delete('sourceColumn')) this.#unused.delete('targetColumn');
    const [source, target] = (this.endNamesIn(fields) ?? this.#endNames).map((name) => fields.get(name));
    const [from, attributes] = [this.#end(source, line), this.#attributes(fields)];
    // networkx writes a tuple as an array, but then for both ends.
    if (!Array.isArray(target) || Array.isArray(source))
      return this.graph.edge(from, this.#end(target, line), attributes, line);
    if (from !== undefined) this.sink.mention(from, line);
    for (const friend of target) this.graph.edge(from, this.#end(friend, line), attributes, line);
  }

  /** The names of an edge's two ends among its fields. Most edges have those of the one before. */
  endNamesIn(fields: Fields): string[] | undefined {
    if (this.#endNames.every((name) => fields.has(name))) return this.#endNames;
    const names = [...fields.keys()];
    const listEnds = findListEnds(names);
    const usual =
      findEnds(names.map(nameKey)) ?? (listEnds && Array.isArray(fields.get(names[listEnds[1]])) ? listEnds : []);
    const ends = [this.options.sourceColumn, this.options.targetColumn].map((given, end) =>
      given === undefined ? names[usual[end]] : names.find((name) => nameKey(name) === nameKey(given)),
    );
    return ends.every((name) => name !== undefined) ? (this.#endNames = ends) : undefined;
  }

  finish(): void {
    const { count, first } = this.#namesakes;
    if (count > 0)
      this.sink.warn(
        'namesakes',
        `${counted(count, 'node')} had another's name and no id, and got one such as ${first}.`,
      );
    for (const option of this.#unused)
      if (this.options[option] !== undefined)
        this.sink.warn(
          'option_ignored',
          `Setting ${option} had no effect, as no entry has a field ${quote(this.options[option])}.`,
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

export function fieldsOf(value: Json): Fields {
  if (!(value instanceof Map)) return new Map();
  const inner = INNER_FIELDS.map((name) => value.get(name)).find((fields) => fields instanceof Map);
  return inner ? new Map([...inner, ...value]) : value;
}
