import { nameKey } from './column-names.js';

export const EDGES_HEADER = 'source,target,probability';
export const USERS_HEADER = 'id,acceptance,label';

/** How khop's exports of networks and of a campaign's lists start. Only such a file has guards against formulas. */
export const EXPORT_START = new RegExp(`^(?:${EDGES_HEADER}[\r\n]|${USERS_HEADER}[,\r\n]|user,label,)`);

/** An attribute's heading in the export. One that has the name of a column before it is told apart by a prefix. */
export function attributeHeading(name: string): string {
  return USERS_HEADER.split(',').includes(nameKey(name)) ? `attribute:${name}` : name;
}
