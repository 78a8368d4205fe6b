import type { GraphReader } from '../builder/sink.js';
import { FieldSink, type Attributes } from './field-sink.js';
import { scanGml } from './gml-pairs.js';

interface Item {
  kind: string;
  line: number;
  ids: Partial<Record<'id' | 'source' | 'target', string>>;
  attributes: Attributes;
}

export const gml: GraphReader = {
  name: 'gml',
  recognises: (head) =>
    /^\s*(?:[a-z]\w*\s+(?:"[^"]*"|[^\s"[]+)\s+){0,20}graph\s*\[/i.test(head.replace(/^[ \t]*#.*/gm, '')),
  async read(text, sink, options) {
    const graph = new FieldSink(sink, options);
    let graphs = 0;
    let inGraph = false;
    let item: Item | undefined;
    await scanGml(text, sink, {
      open(key, depth, line) {
        const kind = key.toLowerCase();
        if (depth === 0 && (inGraph = kind === 'graph') && ++graphs > 1)
          throw sink.refusal('The file holds a second graph. Save each in a file of its own.', line);
        if (depth === 1 && inGraph && (kind === 'node' || kind === 'edge'))
          item = { kind, line, ids: {}, attributes: new Map() };
      },
      value(key, value, depth, line) {
        const name = key.toLowerCase();
        if (depth === 1 && name === 'directed') graph.isDirected = value === '1';
        if (depth !== 2 || !item) return;
        if (name !== 'id' && name !== 'source' && name !== 'target') return graph.keep(item.attributes, key, value);
        if (item.ids[name] !== undefined && (name === 'id') === (item.kind === 'node'))
          throw sink.refusal(`The ${item.kind} has a second ${name}. Keep one.`, line);
        item.ids[name] = value;
      },
      close(depth) {
        if (depth !== 1 || !item) return;
        const { kind, ids, attributes, line } = item;
        if (kind === 'node') graph.node(ids.id, attributes, line);
        else graph.edge(ids.source, ids.target, attributes, line);
        item = undefined;
      },
    });
    if (graphs === 0) throw sink.refusal('The file holds no "graph [ … ]". Export it again, or set another format.');
    graph.finish();
  },
};
