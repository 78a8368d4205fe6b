import type { UserTableData } from './user-table.js';

/**
 * A network as plain data on shared memory, so that it crosses threads without a copy.
 *
 * Users are numbered in order of first mention, the users file first. Edges are distinct, hold no self-loop, and keep
 * the order and direction of their first mention.
 */
export interface NetworkData {
  users: UserTableData;
  acceptance: Float64Array;
  sources: Int32Array;
  targets: Int32Array;
  probability: Float64Array;
}
