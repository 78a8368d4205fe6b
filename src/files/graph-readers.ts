import type { GraphReader } from './sink.js';

/** The formats that are no tables. The first that recognises a file reads it; what none does is delimited text. */
export const GRAPH_READERS: readonly GraphReader[] = [];
