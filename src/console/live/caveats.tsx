import type { Recommendation } from '../../client/index.js';
import { Badge } from '../ui/marks.js';

/** What a recommendation's figure does not show, in short. The full sentences are in its tooltip. */
export function Caveats({ item: { currentHop, restsOnOpenGames }, notes }: { item: Recommendation; notes: string[] }) {
  if (notes.length === 0) return null;
  return (
    <span title={notes.join(' ')}>
      {currentHop !== null && <Badge status={`already at hop ${currentHop}`} tone="info" />}{' '}
      {restsOnOpenGames && <Badge status="rests on open games" />}
    </span>
  );
}
