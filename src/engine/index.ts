export { generateClustered, generatePreferential, type GeneratedNetwork, type GeneratorOptions } from './generate.js';
export { createGraph, degreeOf, edgeAt, endsOf, findEdge, graphBytes, probabilityOf } from './graph.js';
export type { Graph, GraphInput } from './graph.js';
export { createRandom, deriveSeed } from './random.js';
