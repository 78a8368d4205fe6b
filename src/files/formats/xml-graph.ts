import { quote } from '../../api/problems.js';
import type { NetworkSink } from '../builder/sink.js';
import type { Attributes, FieldSink } from './field-sink.js';
import type { XmlElement } from './xml.js';

type Kind = 'node' | 'edge';

const MAX_DECLARATIONS = 100_000;

/** What GraphML and GEXF share: declared attributes with defaults, and nodes and edges that may be nested. */
export class XmlGraph {
  /** The names of the declared attributes, by their ids. */
  readonly #names = { node: new Map<string, string>(), edge: new Map<string, string>() };
  readonly #defaults: Record<Kind, Attributes> = { node: new Map(), edge: new Map() };
  readonly #open: { element: XmlElement; kind: Kind; values: Attributes }[] = [];
  #hasGraph = false;

  constructor(
    private readonly root: string,
    private readonly sink: NetworkSink,
    private readonly graph: FieldSink,
  ) {}

  /** Refuses another kind of document, and a second graph. */
  check({ name, parent, line }: XmlElement): void {
    if (!parent && name !== this.root)
      throw this.sink.refusal(
        `The document is ${quote(name)}, not ${this.root}. Export the network as GraphML, GEXF, CSV or xlsx.`,
        line,
      );
    if (name !== 'graph' || parent?.parent) return;
    if (this.#hasGraph) throw this.sink.refusal('The file holds a second graph. Save each in a file of its own.', line);
    this.#hasGraph = true;
  }

  declare(kind: Kind, id: string, name: string, fallback: string | undefined): void {
    if (this.#names[kind].size === MAX_DECLARATIONS)
      throw this.sink.tooLarge(
        `There are more than ${MAX_DECLARATIONS} attributes. Export only those that are needed.`,
      );
    this.#names[kind].set(id, this.graph.key(name) === undefined ? '' : name);
    this.graph.keep(this.#defaults[kind], name, fallback);
  }

  enter(element: XmlElement, kind: Kind): void {
    const values = new Map(this.#defaults[kind]);
    for (const name in element.attributes) this.graph.keep(values, name, element.attributes[name]);
    this.#open.push({ element, kind, values });
  }

  /** Whether the innermost node or edge has a use for the attribute with this id. */
  wants(id: string): boolean {
    const kind = this.#open.at(-1)?.kind;
    return kind !== undefined && this.graph.key(this.#names[kind].get(id) ?? id) !== undefined;
  }

  /** Sets an attribute of the innermost node or edge. An id that was never declared stands for itself. */
  set(id: string, value: string | undefined): void {
    const item = this.#open.at(-1);
    if (item) this.graph.keep(item.values, this.#names[item.kind].get(id) ?? id, value);
  }

  /** Sets an attribute of the innermost node or edge, unless it has one of this name. */
  suggest(name: string, value: string): void {
    const values = this.#open.at(-1)?.values;
    if (values && !values.has(name)) this.graph.keep(values, name, value);
  }

  /** Passes the element on, if it is the innermost node or edge. */
  leave(element: XmlElement): void {
    const item = this.#open.at(-1);
    if (item?.element !== element) return;
    this.#open.pop();
    const { id, source, target } = element.attributes;
    if (item.kind === 'node') this.graph.node(id, item.values, element.line);
    else this.graph.edge(source, target, item.values, element.line);
  }
}
