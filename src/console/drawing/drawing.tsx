import { select } from 'd3-selection';
import { zoom, zoomIdentity, type D3ZoomEvent } from 'd3-zoom';
import { useEffect, useMemo, useRef, useState, type MouseEvent } from 'react';
import { plural } from '../../api/words.js';
import { UserName } from '../ui/marks.js';
import { useSize } from '../ui/use-size.js';
import { paint } from './paint.js';
import { spotAt, spotsOf, type Spot } from './scene.js';
import type { Picture } from './use-layout.js';

const FEW_USERS = 40;
const NAMES_FROM_ZOOM = 2.5;

/** The plain wheel and a single finger are left to scroll the page. */
function movesPicture(event: WheelEvent | TouchEvent | globalThis.MouseEvent): boolean {
  if ('touches' in event) return event.touches.length > 1;
  return event.type === 'wheel' ? event.ctrlKey || event.metaKey : event.button === 0;
}

interface Props {
  picture: Picture;
  recommended?: string;
  onPick: (user: string) => void;
}

export function Drawing({ picture, recommended, onPick }: Props) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(canvas);
  const [transform, setTransform] = useState(zoomIdentity);
  const [pointed, setPointed] = useState<string>();
  const [zooming] = useState(() =>
    zoom<HTMLCanvasElement, unknown>()
      .scaleExtent([0.7, 16])
      .filter(movesPicture)
      .on('zoom', (event: D3ZoomEvent<HTMLCanvasElement, unknown>) => setTransform(event.transform)),
  );
  const spots = useMemo(() => spotsOf(picture, size, transform), [picture, size, transform]);
  const { users, edges } = picture.neighbourhood;
  const namesAll = users.length <= FEW_USERS || transform.k >= NAMES_FROM_ZOOM;

  useEffect(() => void select(canvas.current!).call(zooming), [zooming]);
  useEffect(() => {
    const repaint = () => paint(canvas.current!, { spots, edges, recommended, pointed, namesAll });
    const scheme = matchMedia('(prefers-color-scheme: dark)');
    repaint();
    scheme.addEventListener('change', repaint);
    return () => scheme.removeEventListener('change', repaint);
  }, [spots, edges, recommended, pointed, namesAll]);

  const userAt = ({ nativeEvent }: MouseEvent) => spotAt(spots, nativeEvent.offsetX, nativeEvent.offsetY)?.user;
  const spot = pointed === undefined ? undefined : spots.get(pointed);
  const participants = users.filter(({ hop }) => hop !== null).length;
  return (
    <>
      <canvas
        ref={canvas}
        role="img"
        aria-label={`A drawing of ${plural(users.length, 'user')}, of whom ${participants} take part`}
        className={spot && 'pointing'}
        onMouseMove={(event) => setPointed(userAt(event))}
        onMouseLeave={() => setPointed(undefined)}
        onClick={(event) => {
          const user = userAt(event);
          if (user !== undefined) onPick(user);
        }}
      />
      {spot && <Tip spot={spot} isOnRight={spot.x > size.width / 2} />}
      <div className="zoom">
        <button className="icon" aria-label="Zoom in" onClick={() => zooming.scaleBy(select(canvas.current!), 1.6)}>
          +
        </button>
        <button
          className="icon"
          aria-label="Zoom out"
          onClick={() => zooming.scaleBy(select(canvas.current!), 1 / 1.6)}
        >
          −
        </button>
        <button onClick={() => zooming.transform(select(canvas.current!), zoomIdentity)}>Fit</button>
      </div>
    </>
  );
}

function Tip({ spot, isOnRight }: { spot: Spot; isOnRight: boolean }) {
  const facts = [spot.hop !== null && `hop ${spot.hop}`, spot.status, plural(spot.degree, 'friend')];
  return (
    <div className={isOnRight ? 'tip leftwards' : 'tip'} style={{ left: spot.x, top: spot.y }}>
      <UserName {...spot} />
      <small>{facts.filter(Boolean).join(' · ')}</small>
    </div>
  );
}
