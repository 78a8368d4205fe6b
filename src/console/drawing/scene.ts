// A picture in screen pixels.
import type { ZoomTransform } from 'd3-zoom';
import type { Neighbourhood } from '../../client/index.js';
import type { Picture } from './use-layout.js';

export type Spot = Neighbourhood['users'][number] & { x: number; y: number; radius: number };

const PADDING = 22;
const REACH = 10;

/** Fits the picture to the frame, then zooms. Users grow more slowly than the distances between them. */
export function spotsOf(
  { neighbourhood: { users }, positions }: Picture,
  { width, height }: { width: number; height: number },
  zoom: ZoomTransform,
): Map<string, Spot> {
  const span = (axis: 'x' | 'y') => {
    const values = [...positions.values()].map((point) => point[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return { middle: (low + high) / 2, length: Math.max(1, high - low) };
  };
  const [across, down] = [span('x'), span('y')];
  const fits = [(width - 2 * PADDING) / across.length, (height - 2 * PADDING) / down.length];
  // A picture may stretch a little, to fill a frame of another shape.
  const [scaleX, scaleY] = fits.map((fit) => Math.min(fit, (width < height * 1.3 ? 2.2 : 1.6) * Math.min(...fits), 4));
  const size = Math.max(0.6, Math.min(1.8, Math.sqrt((width * height) / users.length) / 30)) * zoom.k ** 0.4;
  const mostFriends = Math.max(1, ...users.map(({ degree }) => degree));

  return new Map(
    users.map((user) => {
      const { x, y } = positions.get(user.user) ?? { x: 0, y: 0 };
      const base = user.hop === 0 ? 4.5 : user.hop === null ? 1.8 : 2.6;
      const spot = {
        ...user,
        x: zoom.applyX(width / 2 + (x - across.middle) * scaleX),
        y: zoom.applyY(height / 2 + (y - down.middle) * scaleY),
        radius: size * (base + 3.5 * Math.sqrt(user.degree / mostFriends)),
      };
      return [user.user, spot];
    }),
  );
}

export function spotAt(spots: Map<string, Spot>, x: number, y: number): Spot | undefined {
  let [nearest, least]: [Spot | undefined, number] = [undefined, REACH];
  for (const spot of spots.values()) {
    const distance = Math.hypot(spot.x - x, spot.y - y) - spot.radius;
    if (distance < least) [nearest, least] = [spot, distance];
  }
  return nearest;
}
