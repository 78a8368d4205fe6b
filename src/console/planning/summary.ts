import { plural } from '../../api/words.js';
import type { Simulation } from '../../client/index.js';

type Summary = Omit<Simulation, 'results'>;

export const POLL_MS = 700;

export const isUnderWay = ({ status }: Summary) => status === 'queued' || status === 'running';

export function titleOf({ name, budget, campaignId, earned }: Summary): string {
  if (earned !== null) return name ?? `A campaign’s ${plural(budget, 'invitation')}, played again`;
  return name ?? `${plural(budget, campaignId ? 'more invitation' : 'invitation')}, simulated`;
}
