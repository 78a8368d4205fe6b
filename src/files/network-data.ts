import type { Given } from '../api/networks.js';
import type { Attribute } from '../learning/attributes.js';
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
  attributes: Attribute[];
  given: Given;
}

/** How many of `count` values were given, if so many of them are khop's guess. */
export function shareGiven(guessed: number, count: number): Given['acceptance'] {
  return guessed === 0 ? 'all' : guessed < count ? 'some' : 'none';
}
