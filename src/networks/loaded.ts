import type { Given } from '../api/networks.js';
import type { Graph } from '../engine/index.js';
import type { UserTable } from '../files/user-table.js';
import type { Attribute } from '../learning/attributes.js';

/** A stored network in memory. */
export interface LoadedNetwork {
  id: string;
  graph: Graph;
  users: UserTable;
  attributes: Attribute[];
  given: Given;
}
