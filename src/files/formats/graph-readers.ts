import { gexf } from './gexf.js';
import { gml } from './gml.js';
import { graphml } from './graphml.js';
import { matrixMarket } from './matrix-market.js';
import { nodeLink } from './node-link.js';
import { pajek } from './pajek.js';
import type { GraphReader } from '../builder/sink.js';

/** The formats that are no tables. The first that recognises a file reads it; what none does is delimited text. */
export const GRAPH_READERS: readonly GraphReader[] = [matrixMarket, gexf, graphml, nodeLink, pajek, gml];
