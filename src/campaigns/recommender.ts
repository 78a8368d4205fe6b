import type { Advice } from '../api/events.js';
import { Refusal } from '../api/problems.js';
import type { Recommendations } from '../api/recommendations.js';
import type { Recommendation } from '../engine/index.js';
import { rounded } from '../engine/ranking.js';
import type { GainPool } from '../gains/pool.js';
import type { Chances } from '../learning/chances.js';
import { barredMask } from './model/audience.js';
import { wasGuessing } from './beliefs.js';
import type { CampaignState } from './model/state.js';

/** An invitation that was really sent must be recorded, so it waits no longer than this for its advice. */
const ADVICE_WAIT_MS = 10_000;

/** Expected revenues this close, as a share, look the same once rounded, and their order needs no explaining. */
const CLOSE = 0.005;

type Item = Recommendation & { exploring: boolean };

interface Asked {
  /** All that the list depends on: how much of ψ there was, the graph and who was barred. */
  basis: unknown[];
  limit: number;
  items: Promise<Item[]>;
}

/**
 * Recommendations for campaign states. Each method reads the state before it first awaits, and answers for the state
 * as it was then, however far it has moved on by the time the thread replies.
 */
export class Recommender {
  /** An item depends only on those above it, so one list serves every shorter one. */
  readonly #latest = new WeakMap<CampaignState, Asked>();

  constructor(private readonly gains: GainPool) {}

  async recommend(state: CampaignState, limit: number): Promise<Recommendations> {
    const { version, settings, budgetLeft, users } = state;
    if (settings.status !== 'active') return { version, items: [], emptyBecause: 'campaign_not_active' };
    if (budgetLeft === 0) return { version, items: [], emptyBecause: 'budget_spent' };
    const guessed = wasGuessing(state);
    const top = await this.#top(state, Math.min(limit, budgetLeft));
    if (top.length === 0) return { version, items: [], emptyBecause: 'nothing_to_gain' };
    return {
      version,
      items: withCausesOfOrder(top).map(({ user, ...figures }) => ({
        user: users.idOf(user),
        label: users.labelOf(user) ?? null,
        ...figures,
        guessed,
      })),
    };
  }

  /** The advice to record with an invitation of this many users from the top, or of those whom an operator chose. */
  async adviceOn(state: CampaignState, invitees: string[] | number): Promise<Advice | undefined> {
    if (typeof invitees !== 'number') return inTime((signal) => this.#onChosen(state, invitees, signal));
    const { version } = state;
    const recommended = figuresOf(state, await this.#top(state, invitees));
    return { version, recommended, chosen: recommended };
  }

  async #onChosen(state: CampaignState, ids: string[], signal: AbortSignal): Promise<Advice> {
    const { version } = state;
    const users = ids.map((id) => state.users.indexOf(id));
    const [top, chosen] = await Promise.all([
      this.#top(state, users.length),
      this.gains.ask(state, { method: 'assess', args: [users] }, { signal }).then(withoutBonus(state.graph.chances)),
    ]);
    return { version, recommended: figuresOf(state, top), chosen: figuresOf(state, chosen) };
  }

  async #top(state: CampaignState, limit: number): Promise<Item[]> {
    const barred = barredMask(state);
    const basis = [state.observations.length, state.graph.recipe(), barred];
    let latest = this.#latest.get(state);
    if (!latest?.basis.every((part, index) => part === basis[index]) || latest.limit < limit) {
      const items = this.gains.ask(state, { method: 'recommend', args: [limit] }, { barred });
      const asked = { basis, limit, items: items.then(withoutBonus(state.graph.chances)) };
      asked.items.catch(() => this.#latest.get(state) === asked && this.#latest.delete(state));
      this.#latest.set(state, (latest = asked));
    }
    return (await latest.items).slice(0, limit);
  }
}

/** Exploring ranks some users with a raised acceptance. That stays in their gain, and is taken out of their forecast. */
function withoutBonus(chances: Chances | undefined): (items: Recommendation[]) => Item[] {
  return (items) =>
    items.map((item) => {
      const acceptance = chances?.estimates.exploring ? chances.acceptanceOf(item.user) : item.acceptance;
      if (acceptance === item.acceptance) return { ...item, exploring: false };
      const scaled = (figure: number) => rounded((figure * acceptance) / item.acceptance);
      const [expectedRevenue, overlapCost] = [item.expectedRevenue, item.overlapCost].map(scaled);
      return {
        ...item,
        acceptance,
        expectedRevenue,
        overlapCost,
        expectedByHop: item.expectedByHop.map(scaled),
        exploring: true,
      };
    });
}

function withCausesOfOrder(items: Item[]) {
  const lowest = { exploring: Infinity, strategy: Infinity };
  return items.map((item) => {
    const isOutranked = (cause: keyof typeof lowest) => item.expectedRevenue > lowest[cause] * (1 + CLOSE);
    const outrankedBecause = (['exploring', 'strategy'] as const).find(isOutranked) ?? null;
    const cause = item.exploring ? 'exploring' : 'strategy';
    lowest[cause] = Math.min(lowest[cause], item.expectedRevenue);
    return { ...item, outrankedBecause };
  });
}

/** Nothing if the threads refuse, or take too long. */
async function inTime(advise: (signal: AbortSignal) => Promise<Advice>): Promise<Advice | undefined> {
  const patience = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const timeUp = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), ADVICE_WAIT_MS)));
  try {
    return await Promise.race([advise(patience.signal), timeUp]);
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  } finally {
    clearTimeout(timer);
    patience.abort();
  }
}

function figuresOf({ users }: CampaignState, items: Recommendation[]): Advice['chosen'] {
  return items.map(({ user, gain, expectedRevenue }) => ({ user: users.idOf(user), gain, expectedRevenue }));
}
