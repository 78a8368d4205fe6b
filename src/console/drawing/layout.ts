// Where each user is drawn. The same input always gives the same picture.
import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import type { Neighbourhood } from '../../client/index.js';

export type Positions = Map<string, { x: number; y: number; via: string | null }>;

export interface LayoutRequest {
  neighbourhood: Neighbourhood;
  /** From the picture before. Its settled users stay where they are, unless much of the picture is new. */
  earlier: Positions;
}

interface Body {
  id: string;
  x?: number;
  y?: number;
  fx?: number;
  fy?: number;
}

const TICKS = 200;
const MOSTLY_SETTLED = 0.7;

/** The users whose place in the picture before still suits them. */
export function settledUsers({ neighbourhood: { users, whole }, earlier }: LayoutRequest): Set<string> {
  const settled = users.filter(({ user, via }) => earlier.has(user) && (whole || earlier.get(user)?.via === via));
  return new Set(settled.map(({ user }) => user));
}

export function layOut(request: LayoutRequest): Positions {
  const {
    neighbourhood: { users, edges, whole },
    earlier,
  } = request;
  const settled = settledUsers(request);
  const isPinned = settled.size >= MOSTLY_SETTLED * users.length;
  const bodies = users.map(({ user }): Body => {
    const at = earlier.get(user);
    return { id: user, x: at?.x, y: at?.y, ...(isPinned && settled.has(user) && { fx: at?.x, fy: at?.y }) };
  });

  // A whole network is shaped by its friendships alone. Part of a dense one would be a ball, so its games shape it.
  const via = new Map(users.map((user) => [user.user, user.via]));
  const links = edges.map(({ source, target }) => {
    const drewIn = via.get(source) === target || via.get(target) === source;
    return { source, target, weight: whole || drewIn ? 1 : 0.002 };
  });
  const order = ({ source, target }: { source: string; target: string }) => `${source}\n${target}`;
  links.sort((a, b) => (order(a) < order(b) ? -1 : 1));
  const load = new Map<string, number>();
  for (const { source, target, weight } of links) {
    for (const user of [source, target]) load.set(user, (load.get(user) ?? 0) + weight);
  }
  const strengths = links.map(
    ({ source, target, weight }) => weight / Math.max(0.05, Math.min(load.get(source) ?? 0, load.get(target) ?? 0)),
  );
  const springs = forceLink<Body, (typeof links)[number]>(links)
    .id(({ id }) => id)
    .distance(24)
    .strength((_, index) => strengths[index]);

  forceSimulation(bodies)
    .stop()
    .alphaDecay(1 - 0.001 ** (1 / TICKS))
    .force('springs', springs)
    .force('repulsion', forceManyBody().strength(-45))
    .force('room', forceCollide(9))
    // Weaker across than down, for a picture that is wider than tall.
    .force('x', forceX().strength(0.035))
    .force('y', forceY().strength(0.12))
    .tick(TICKS);
  return new Map(bodies.map(({ id, x = 0, y = 0 }) => [id, { x, y, via: via.get(id) ?? null }]));
}
