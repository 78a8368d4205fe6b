import type { GraphReader } from '../builder/sink.js';
import { FieldSink } from './field-sink.js';
import { XmlGraph } from './xml-graph.js';
import { rootName, scanXml } from './xml.js';

export const graphml: GraphReader = {
  name: 'graphml',
  // It comes after GEXF and takes all other XML, so as to refuse that by name.
  recognises: (head) => rootName(head) !== undefined,
  async read(text, sink, options) {
    const graph = new FieldSink(sink, options);
    const xml = new XmlGraph('graphml', sink, graph);
    let fallback: string | undefined;
    await scanXml(text, sink, {
      open(element) {
        const { name, attributes, parent, line } = element;
        xml.check(element);
        if ((name === 'node' || name === 'edge') && parent?.name === 'graph') xml.enter(element, name);
        else if (name === 'data' && (parent?.name === 'node' || parent?.name === 'edge')) {
          if (xml.wants(attributes.key ?? '')) element.text = '';
        } else if (name === 'default' || name === 'NodeLabel') element.text = '';
        else if (name === 'key') fallback = undefined;
        else if (name === 'graph') graph.isDirected ||= attributes.edgedefault === 'directed';
        else if (name === 'hyperedge')
          throw sink.refusal('A hyperedge links more than two users. Replace it with an edge for each pair.', line);
      },
      close(element) {
        const { name, attributes } = element;
        const content = element.text?.trim();
        if (name === 'data') xml.set(attributes.key ?? '', content);
        else if (name === 'default') fallback = content;
        // yEd keeps a node's label in its drawing.
        else if (name === 'NodeLabel' && content) xml.suggest('label', content);
        else if (name === 'key') {
          const { id = '', for: owner = 'all', 'attr.name': title = id } = attributes;
          for (const kind of ['node', 'edge'] as const)
            if (owner === kind || owner === 'all') xml.declare(kind, id, title, fallback);
        } else xml.leave(element);
      },
    });
    graph.finish();
  },
};
