import type { Story } from '../api/story.js';
import type { CampaignEvent } from '../api/events.js';
import { labelOf } from '../campaigns/lists.js';
import type { Log } from '../campaigns/model/replay.js';
import { participantRow } from '../campaigns/model/rows.js';
import type { CampaignState } from '../campaigns/model/state.js';
import { History } from './history.js';
import { ReportedJoins } from './reported-joins.js';

type Standing = ReturnType<typeof standingIn>;
type What = Story['steps'][number]['what'];

function standingIn(state: CampaignState, user: number) {
  const { realization } = state;
  const { hop = null, initiator = null, via = null } = participantRow(state, user) ?? {};
  const status = realization.statusOf(user) ?? null;
  return {
    status,
    hop,
    initiator,
    via,
    complete: realization.isComplete(user),
    excluded: realization.isExcluded(user),
  };
}

/** What an event did to a user, in the order that it happened. */
function happenings(event: CampaignEvent, before: Standing, after: Standing): What[] {
  const changed = (...fields: (keyof Standing)[]) => fields.some((field) => before[field] !== after[field]);
  if (event.type === 'event_retracted')
    return changed('status', 'hop', 'initiator', 'via', 'complete') ? ['corrected'] : [];
  const what: What[] = [];
  if (before.status === null && after.status !== null) what.push('invited');
  if (changed('status') && after.status !== null && after.status !== 'pending') what.push(after.status);
  if (after.hop !== 0 && changed('hop')) what.push(before.hop === null ? 'joined' : 'promoted');
  else if (after.hop !== 0 && changed('initiator', 'via')) what.push('reassigned');
  if (changed('complete')) what.push('completed');
  if (changed('excluded')) what.push(after.excluded ? 'excluded' : 'included');
  return what;
}

const BY_AN_EDGE: What[] = ['joined', 'promoted', 'reassigned'];

/** An outcome's time is that of its answer. It does not say when the invitation went out, or the game ended. */
function timeOf({ type, data }: CampaignEvent, what: What): string | null {
  return (type === 'outcome_recorded' && (what === 'accepted' || what === 'rejected') && data.occurredAt) || null;
}

export async function storyOf(log: Log, state: CampaignState, id: string): Promise<Story> {
  const { users, realization, version, terms } = state;
  const user = users.require(id);
  const { status, excluded, hop } = standingIn(state, user);
  const chain: string[] = [];
  for (let link = hop === null ? undefined : user; link !== undefined; link = realization.viaOf(link))
    chain.unshift(users.idOf(link));
  const revenue = hop === null ? 0 : terms.revenuePerHop[hop];
  const story: Story = {
    version,
    user: id,
    label: labelOf(state, user),
    status,
    excluded,
    hop,
    revenue,
    chain,
    uncounted: null,
    steps: [],
  };

  const joins = new ReportedJoins(id);
  let history: History | undefined;
  for await (const event of log.events(0, version)) {
    if (event.type === 'campaign_created') history = await History.start(log, event);
    else if (history) {
      const before = standingIn(history.state, history.state.users.indexOf(id));
      await history.step(event);
      joins.take(event);
      const after = standingIn(history.state, history.state.users.indexOf(id));
      const { complete, excluded, ...shown } = after;
      for (const what of happenings(event, before, after)) {
        const occurredAt = BY_AN_EDGE.includes(what) ? joins.timeWith(history.state, after.via) : timeOf(event, what);
        story.steps.push({ version: event.version, at: event.at, occurredAt, actor: event.actor, what, ...shown });
      }
    }
  }
  return { ...story, uncounted: await joins.uncounted(state) };
}
