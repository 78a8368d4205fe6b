import type { Graph } from '../engine/index.js';
import type { UserTable } from '../files/user-table.js';

/** A stored network in memory. */
export interface LoadedNetwork {
  id: string;
  graph: Graph;
  users: UserTable;
}
