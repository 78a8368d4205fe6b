import type { GraphReader } from '../builder/sink.js';
import { FieldSink } from './field-sink.js';
import { XmlGraph } from './xml-graph.js';
import { rootName, scanXml } from './xml.js';

export const gexf: GraphReader = {
  name: 'gexf',
  recognises: (head) => rootName(head) === 'gexf',
  async read(text, sink, options) {
    const graph = new FieldSink(sink, options);
    const xml = new XmlGraph('gexf', sink, graph);
    let fallback: string | undefined;
    let isFromGephi = false;
    await scanXml(text, sink, {
      open(element) {
        const { name, attributes, parent } = element;
        xml.check(element);
        if ((name === 'node' || name === 'edge') && parent?.name === `${name}s`) {
          xml.enter(element, name);
          // Gephi leaves out a weight of 1. Other tools leave out a weight that is not known.
          if (name === 'edge' && isFromGephi) xml.suggest('weight', '1');
        } else if (name === 'attvalue') xml.set(attributes.for ?? attributes.id ?? '', attributes.value);
        else if (name === 'default' || name === 'creator') element.text = '';
        else if (name === 'attribute') fallback = undefined;
        else if (name === 'graph') {
          graph.isDirected = attributes.defaultedgetype === 'directed';
          if (attributes.mode === 'dynamic')
            sink.warn(
              'times_ignored',
              'The graph changes over time. All its edges were read, each with its last value.',
            );
        }
      },
      close(element) {
        const { name, attributes, parent, text: content = '' } = element;
        if (name === 'default') fallback = content.trim();
        else if (name === 'creator') isFromGephi = /gephi/i.test(content);
        else if (name === 'attribute') {
          const { id = '', title = id } = attributes;
          xml.declare(parent?.attributes.class === 'edge' ? 'edge' : 'node', id, title, fallback);
        } else xml.leave(element);
      },
    });
    graph.finish();
  },
};
