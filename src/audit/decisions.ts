import type { Decision } from '../api/audit.js';
import type { Advice } from '../api/events.js';
import { labelOf } from '../campaigns/lists.js';
import { wasGuessing } from '../campaigns/beliefs.js';
import type { CampaignState } from '../campaigns/model/state.js';
import { revenuesAdded } from './revenue.js';

type Figures = Advice['chosen'][number];

/** Pairs each chosen user with themselves if they were recommended, or else with the best one who was passed over. */
function pairUp({ chosen, recommended }: Advice): Map<string, { chosen: Figures; recommended?: Figures }> {
  const advised = new Map(recommended.map((figures) => [figures.user, figures]));
  const taken = new Set(chosen.map(({ user }) => user));
  const passedOver = recommended.filter(({ user }) => !taken.has(user));
  return new Map(
    chosen.map((figures) => [
      figures.user,
      { chosen: figures, recommended: advised.get(figures.user) ?? passedOver.shift() },
    ]),
  );
}

/** One for each invitation that counts, in the order sent. */
export function decisionsOf(state: CampaignState): Decision[] {
  const added = revenuesAdded(state);
  const pairs = new Map<Advice, ReturnType<typeof pairUp>>();
  return [...state.invitations].map(([index, { invited, actor, advice }], position) => {
    const user = state.users.idOf(index);
    if (advice && !pairs.has(advice)) pairs.set(advice, pairUp(advice));
    const pair = advice && pairs.get(advice)?.get(user);
    return {
      ...invited,
      actor,
      user,
      label: labelOf(state, index),
      status: state.realization.statusOf(index) ?? 'pending',
      gain: pair?.chosen.gain ?? null,
      expectedRevenue: pair?.chosen.expectedRevenue ?? null,
      guessed: wasGuessing(state, advice?.version ?? invited.version),
      recommended: pair?.recommended ?? null,
      followed: pair ? pair.recommended?.user === user : null,
      revenue: added[position],
    };
  });
}
