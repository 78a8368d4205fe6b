import { getEstimates } from '../api/estimates.js';
import { reading, type Route } from '../http/route.js';
import { explain } from './explain.js';
import type { Refits } from './refits.js';

export function estimateRoutes({ refits }: { refits: Refits }): Route[] {
  return [reading(getEstimates, ({ params, query }) => refits.read(params.id, query.version, explain))];
}
