// A 2D canvas is ample for a few hundred users, and works where WebGL does not.
import { userName } from '../../api/names.js';
import type { Neighbourhood } from '../../client/index.js';
import type { Spot } from './scene.js';

interface Scene {
  spots: Map<string, Spot>;
  edges: Neighbourhood['edges'];
  recommended?: string;
  pointed?: string;
  /** Whether users other than the invited and the recommended get their names. */
  namesAll: boolean;
}

type Context = CanvasRenderingContext2D;
type Palette = (name: string) => string;

const LONGEST_NAME = 28;
/** With more users of one kind than this, their names or rings would hide the picture. */
const CROWD = 20;

const isCrowd = (spots: Map<string, Spot>, isOfKind: (spot: Spot) => boolean) =>
  [...spots.values()].filter(isOfKind).length > CROWD;
const isPending = ({ status }: Spot) => status === 'pending';

export function paint(canvas: HTMLCanvasElement, scene: Scene): void {
  const context = canvas.getContext('2d');
  if (!context) return;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  context.scale(devicePixelRatio, devicePixelRatio);
  const style = getComputedStyle(canvas);
  const palette: Palette = (name) => style.getPropertyValue(`--${name}`);
  context.font = `500 11px ${style.fontFamily}`;
  paintEdges(context, palette, scene);
  paintUsers(context, palette, scene);
  paintNames(context, palette, scene);
}

/** The edge that drew a participant in takes their colour. */
function paintEdges(context: Context, palette: Palette, { spots, edges, pointed }: Scene): void {
  const paths = new Map([['idle', new Path2D()]]);
  for (const { source, target } of edges) {
    const [a, b] = [spots.get(source), spots.get(target)];
    if (!a || !b) continue;
    const hop = a.via === target ? a.hop : b.via === source ? b.hop : null;
    const colour = source === pointed || target === pointed ? 'text' : hop === null ? 'idle' : `colour-${hop}`;
    const path = paths.get(colour) ?? new Path2D();
    paths.set(colour, path);
    path.moveTo(a.x, a.y);
    path.lineTo(b.x, b.y);
  }
  const thinning = Math.min(1, 1000 / edges.length);
  for (const [colour, path] of paths) {
    context.globalAlpha = colour === 'idle' ? 0.5 * thinning : 0.6;
    context.lineWidth = colour === 'idle' ? 0.7 : 1;
    context.strokeStyle = palette(colour);
    context.stroke(path);
  }
  context.globalAlpha = 1;
}

function paintUsers(context: Context, palette: Palette, { spots, recommended }: Scene): void {
  const circle = ({ x, y }: Spot, radius: number, colour: string, width: number) => {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.strokeStyle = palette(colour);
    context.lineWidth = width;
    context.stroke();
  };
  for (const spot of [...spots.values()].sort((a, b) => (b.hop ?? 99) - (a.hop ?? 99))) {
    circle(spot, spot.radius, 'surface', 2);
    context.fillStyle = palette(spot.hop === null ? 'idle' : `colour-${spot.hop}`);
    context.fill();
  }
  const [gap, width] = isCrowd(spots, isPending) ? [1.5, 0.6] : [3.5, 1.5];
  context.setLineDash([3, 2]);
  for (const spot of spots.values()) if (isPending(spot)) circle(spot, spot.radius + gap, 'text', width);
  context.setLineDash([]);
  const next = recommended === undefined ? undefined : spots.get(recommended);
  if (next) circle(next, next.radius + 3.5, 'accent', 2.5);
}

/** The names that matter most come first, and one that would cover another is left out. */
function paintNames(context: Context, palette: Palette, { spots, recommended, namesAll }: Scene): void {
  const rank = ({ user, status, hop }: Spot) =>
    user === recommended ? 3 : status === 'pending' ? 2 : Number(hop === 0);
  const namedRanks = [1, 2, 3].filter((kind) => !isCrowd(spots, (spot) => rank(spot) === kind));
  const named = [...spots.values()].filter((spot) => namesAll || namedRanks.includes(rank(spot)));
  const taken: { left: number; right: number; y: number }[] = [];
  context.textBaseline = 'middle';
  context.lineJoin = 'round';
  context.lineWidth = 3.5;
  context.strokeStyle = palette('surface');
  for (const spot of named.sort((a, b) => rank(b) - rank(a) || b.degree - a.degree)) {
    const full = userName(spot);
    const name = full.length > LONGEST_NAME ? `${full.slice(0, LONGEST_NAME).toWellFormed()}…` : full;
    const { width } = context.measureText(name);
    const gap = spot.radius + (rank(spot) > 1 ? 7 : 3);
    const left = spot.x + gap + width > context.canvas.clientWidth ? spot.x - gap - width : spot.x + gap;
    const box = { left, right: left + width, y: spot.y };
    if (taken.some((other) => Math.abs(other.y - box.y) < 13 && other.left < box.right && box.left < other.right))
      continue;
    taken.push(box);
    context.fillStyle = palette(spot.user === recommended ? 'accent' : 'text');
    context.strokeText(name, left, spot.y);
    context.fillText(name, left, spot.y);
  }
}
