import { gexf } from './formats/gexf.js';
import { gml } from './formats/gml.js';
import { graphml } from './formats/graphml.js';
import { matrixMarket } from './formats/matrix-market.js';
import { nodeLink } from './formats/node-link.js';
import { pajek } from './formats/pajek.js';
import type { GraphReader } from './sink.js';

/** The formats that are no tables. The first that recognises a file reads it; what none does is delimited text. */
export const GRAPH_READERS: readonly GraphReader[] = [matrixMarket, gexf, graphml, nodeLink, pajek, gml];
