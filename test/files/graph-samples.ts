/** One network in each graph format: users 1 to 4, the last without friends, and the edges 1–2 and 2–3. */
export const GRAPH_SAMPLES = {
  mtx: '%%MatrixMarket matrix coordinate real symmetric\n% by hand\n4 4 2\n1 2 0.25\n2 3 7.5e-1\n',
  graphml: `<?xml version="1.0" encoding="UTF-8"?>
<!-- <gexf> -->
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="label"/>
  <key id="d1" for="node" attr.name="acceptance"/>
  <key id="d2" for="edge" attr.name="weight"><default>0.75</default></key>
  <graph edgedefault="undirected">
    <node id="1"><data key="d0">Zo&#235; &amp; <![CDATA[Co]]></data><data key="d1">0.1</data></node>
    <node id="2"/><node id="3"/><node id="4"/>
    <edge source="1" target="2"><data key="d2">0.25</data></edge>
    <edge source="2" target="3"/>
  </graph>
</graphml>`,
  gexf: `<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz">
  <graph defaultedgetype="undirected">
    <attributes class="node"><attribute id="0" title="Acceptance" type="double"/></attributes>
    <nodes>
      <node id="1" label="Zoë &amp; Co"><attvalues><attvalue for="0" value="0.1"/></attvalues><viz:size value="9"/></node>
      <node id="2"/><node id="3"/><node id="4"/>
    </nodes>
    <edges><edge source="1" target="2" weight="0.25"/><edge source="2" target="3" weight="0.75"/></edges>
  </graph>
</gexf>`,
  gml: `# by hand
Creator "a [test]"
graph [
  node [ id 1 label "Zo&euml; &#38; Co" acceptance 0.1 graphics [ id 9 w 8.5 ] ]
  node [ id 2 ] node [ id 3 ] node [ id 4 ]
  edge [
    source 1 target 2
    value 0.25
  ]
  edge [ source 2 target 3 weight 0.75 ]
]`,
  pajek:
    '% by hand\n*Network test\n*Vertices 4\n1 "Zoë & Co" 0.0 0.0 ellipse acceptance 0.1\n*Arcs\n*Edges\n1 2 0.25\n2 3 0.75 c Blue\n',
  json: `{"directed": false, "graph": {"name": "test"},
  "nodes": [{"id": 1, "label": "Zo\\u00eb & Co", "acceptance": 0.1}, {"id": 2}, {"id": 3}, {"id": 4}],
  "links": [{"source": 1, "target": 2, "weight": 0.25}, {"source": 2, "target": 3, "weight": 0.75}]}`,
};
