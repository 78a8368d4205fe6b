import type { CampaignEvent } from '../api/events.js';
import type { Story } from '../api/story.js';
import { JoinChains } from '../campaigns/join-chains.js';
import type { CampaignState } from '../campaigns/model/state.js';

type Uncounted = NonNullable<Story['uncounted']>;
type ReportedJoin = Pick<Uncounted, 'via' | 'version' | 'at' | 'occurredAt'> & { wasBrought: boolean };

/** The joined edges of one user, as a log reports them. */
export class ReportedJoins {
  readonly #joins: ReportedJoin[] = [];

  constructor(private readonly id: string) {}

  take({ type, data, version, at }: CampaignEvent): void {
    if (type !== 'outcome_recorded') return;
    for (const { source, target, joined, occurredAt = data.occurredAt ?? null } of data.edges ?? []) {
      if (!joined || (source !== this.id && target !== this.id)) continue;
      this.#joins.push({
        via: source === this.id ? target : source,
        version,
        at,
        occurredAt,
        wasBrought: target === this.id,
      });
    }
  }

  /** When the user joined this friend, by the first report that still counts. */
  timeWith(state: CampaignState, friend: string | null): string | null {
    return this.#standing(state).find(({ via }) => via === friend)?.occurredAt ?? null;
  }

  /** Why the user takes no part although a join of theirs is recorded. */
  async uncounted(state: CampaignState): Promise<Uncounted | null> {
    const user = state.users.indexOf(this.id);
    const joins = this.#standing(state);
    if (joins.length === 0 || state.realization.hopOf(user) !== undefined) return null;
    const why = (await JoinChains.of(state)).reach().whyUncounted(user);
    // A user who only ever asked others has no join of their own to tell of, unless a chain leads to them.
    const join = joins.find(({ wasBrought }) => wasBrought) ?? (why?.reason === 'no_game' ? undefined : joins[0]);
    if (!why || !join) return null;
    const { wasBrought, ...reported } = join;
    return { ...why, invitee: why.invitee === undefined ? undefined : state.users.idOf(why.invitee), ...reported };
  }

  #standing({ retracted }: CampaignState): ReportedJoin[] {
    return this.#joins.filter(({ version }) => !retracted.has(version));
  }
}
