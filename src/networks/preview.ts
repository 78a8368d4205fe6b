import type { NetworkPreview } from '../api/networks.js';
import { UserTable } from '../files/user-table.js';
import { summaryOf } from './attribute-parts.js';
import { attributesOf } from './users.js';
import type { ImportedNetwork } from './worker.js';

const PREVIEW_ROWS = 10;

export function previewOf({
  name,
  data,
  warnings,
  understood,
  offered = [],
}: ImportedNetwork & { name: string }): NetworkPreview {
  const { acceptance, sources, targets, probability, attributes } = data;
  const users = new UserTable(data.users);
  const degrees = new Int32Array(Math.min(PREVIEW_ROWS, users.count));
  for (const ends of [sources, targets])
    for (let edge = 0; edge < ends.length; edge++) if (ends[edge] < PREVIEW_ROWS) degrees[ends[edge]]++;
  return {
    name,
    userCount: users.count,
    edgeCount: sources.length,
    warnings,
    understood,
    attributes: attributes.map(summaryOf),
    offeredAttributes: offered,
    firstUsers: Array.from(degrees, (degree, user) => {
      return {
        id: users.idOf(user),
        label: users.labelOf(user) ?? null,
        acceptance: acceptance[user],
        degree,
        ...attributesOf(attributes, user),
      };
    }),
    firstEdges: Array.from(sources.subarray(0, PREVIEW_ROWS), (source, edge) => {
      return { source: users.idOf(source), target: users.idOf(targets[edge]), probability: probability[edge] };
    }),
  };
}
