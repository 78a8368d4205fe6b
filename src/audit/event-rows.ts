// The history for spreadsheets: one row for each user or edge that an event names, so that no cell grows with it.
import { csvLine } from '../api/csv.js';
import type { CampaignEvent } from '../api/events.js';
import { describeEvent } from '../api/words.js';

interface Entry {
  what: string;
  user?: string;
  /** The one who was asked, where the entry is an edge. */
  friend?: string;
  occurredAt?: string;
}

function* entriesOf(event: CampaignEvent): Generator<Entry, void, void> {
  const { type, data } = event;
  switch (type) {
    case 'users_invited':
      for (const user of data.users) yield { what: 'invited', user };
      return;
    case 'outcome_recorded': {
      const { user, accepted, edges = [], complete, occurredAt } = data;
      if (accepted !== undefined) yield { what: accepted ? 'accepted' : 'rejected', user, occurredAt };
      for (const edge of edges) {
        const what = edge.joined ? 'joined' : 'declined';
        yield { what, user: edge.source, friend: edge.target, occurredAt: edge.occurredAt ?? occurredAt };
      }
      if (complete && accepted !== false) yield { what: 'completed', user };
      return;
    }
    case 'exclusions_changed':
      for (const user of data.users) yield { what: data.excluded ? 'excluded' : 'included', user };
      return;
    case 'invitation_expired':
      return yield { what: 'expired', user: data.user };
    case 'game_completed':
      return yield { what: 'completed', user: data.user };
    case 'games_completed':
      for (const user of data.users) yield { what: 'completed', user };
      return;
    case 'campaign_created':
    case 'campaign_moved':
    case 'campaign_updated':
    case 'estimates_updated':
    case 'event_retracted':
    case 'users_erased':
      return;
  }
}

export const ROWS_HEADER =
  'version,type,at,occurred_at,actor,what,user,label,friend,friend_label,detail,file,revenue_after,retracted_by\r\n';

interface Options {
  labelOf: (user: string) => string | undefined;
  /** Leave out the rows that are about other users only. */
  only?: string;
}

/** An event about no user in particular, such as a correction, is one row that tells it in words. */
export function* rowsOf(
  event: CampaignEvent,
  retractedBy: number | undefined,
  { labelOf, only }: Options,
): Generator<string> {
  const { version, type, at, actor, revenue } = event;
  const file = 'import' in event.data ? event.data.import?.file : undefined;
  const named = (user?: string) => [user, user === undefined ? undefined : labelOf(user)];
  const row = ({ what, user, friend, occurredAt }: Partial<Entry>, detail?: string) =>
    csvLine([
      version,
      type,
      at,
      occurredAt,
      actor,
      what,
      ...named(user),
      ...named(friend),
      detail,
      file,
      revenue,
      retractedBy,
    ]);
  let isTold = false;
  for (const entry of entriesOf(event)) {
    if (only !== undefined && only !== entry.user && only !== entry.friend) continue;
    isTold = true;
    yield row(entry);
  }
  if (!isTold) yield row({}, describeEvent(event));
}
