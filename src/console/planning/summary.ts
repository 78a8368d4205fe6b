import { plural } from '../../api/words.js';
import type { Simulation } from '../../client/index.js';

type Summary = Omit<Simulation, 'results'>;

export const isUnderWay = ({ status }: Summary) => status === 'queued' || status === 'running';

export function titleOf({ name, budget, campaignId }: Summary): string {
  return name ?? `${plural(budget, campaignId ? 'more invitation' : 'invitation')}, simulated`;
}
