export { csvCell, unguard } from '../api/csv.js';

/** The headers of khop's export. Only in a file that starts with one of them does `unguard` apply. */
export const EDGES_HEADER = 'source,target,probability';
export const USERS_HEADER = 'id,acceptance,label';
