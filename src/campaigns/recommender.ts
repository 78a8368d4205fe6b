import type { Advice } from '../api/events.js';
import type { Recommendations } from '../api/recommendations.js';
import type { Recommendation } from '../engine/index.js';
import type { GainPool } from '../gains/pool.js';
import type { CampaignState } from './model/state.js';

/**
 * Recommendations for campaign states. Each method reads the state before it first awaits, and answers for that
 * moment, however far the state has moved on by the time the thread replies.
 */
export class Recommender {
  /** An item depends only on those above it, so one list serves every shorter one until ψ changes. */
  readonly #latest = new WeakMap<CampaignState, { moment: number; limit: number; items: Promise<Recommendation[]> }>();

  constructor(private readonly gains: GainPool) {}

  async recommend(state: CampaignState, limit: number): Promise<Recommendations> {
    const { version, status, budgetLeft, network } = state;
    if (status !== 'active') return { version, items: [], emptyBecause: 'campaign_not_active' };
    if (budgetLeft === 0) return { version, items: [], emptyBecause: 'budget_spent' };
    const top = await this.#top(state, Math.min(limit, budgetLeft));
    if (top.length === 0) return { version, items: [], emptyBecause: 'nothing_to_gain' };
    const { users } = network;
    return {
      version,
      items: top.map(({ user, ...figures }) => ({
        user: users.idOf(user),
        label: users.labelOf(user) ?? null,
        ...figures,
      })),
    };
  }

  /** The advice to record with an invitation of the top `count` users. */
  async onTop(state: CampaignState, count: number): Promise<Advice> {
    const { version } = state;
    const recommended = figuresOf(state, await this.#top(state, count));
    return { version, recommended, chosen: recommended };
  }

  /** The advice to record with an invitation of users whom an operator has chosen. */
  async onChosen(state: CampaignState, ids: string[], signal: AbortSignal): Promise<Advice> {
    const { version, network } = state;
    const users = ids.map((id) => network.users.indexOf(id));
    const [top, chosen] = await Promise.all([
      this.#top(state, users.length),
      this.gains.ask(state, { method: 'assess', args: [users] }, signal),
    ]);
    return { version, recommended: figuresOf(state, top), chosen: figuresOf(state, chosen) };
  }

  async #top(state: CampaignState, limit: number): Promise<Recommendation[]> {
    const moment = state.observations.length;
    let latest = this.#latest.get(state);
    if (latest?.moment !== moment || latest.limit < limit) {
      const asked = { moment, limit, items: this.gains.ask(state, { method: 'recommend', args: [limit] }) };
      asked.items.catch(() => this.#latest.get(state) === asked && this.#latest.delete(state));
      this.#latest.set(state, (latest = asked));
    }
    return (await latest.items).slice(0, limit);
  }
}

function figuresOf({ network }: CampaignState, items: Recommendation[]): Advice['chosen'] {
  return items.map(({ user, gain, expectedRevenue }) => ({ user: network.users.idOf(user), gain, expectedRevenue }));
}
