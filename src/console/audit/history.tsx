import { occurredBetween } from '../../api/event-times.js';
import { EventType } from '../../api/events.js';
import type { CampaignEvent } from '../../client/index.js';
import { usePages } from '../app/queries.js';
import { href, setQuery, useRoute } from '../app/router.js';
import { useCampaign } from '../campaigns/context.js';
import { Field, Options, useSettled } from '../ui/form.js';
import { amount, time } from '../ui/format.js';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { EventText, UndoButton } from './event.js';
import { ExportButtons, type EventFilter } from './export-buttons.js';

const TYPES: Record<EventType, string> = {
  users_invited: 'Invitations',
  outcome_recorded: 'Outcomes',
  event_retracted: 'Corrections',
  exclusions_changed: 'Exclusions',
  invitation_expired: 'Expiries',
  games_completed: 'Completions',
  game_completed: 'Games completed by the clock',
  campaign_updated: 'Settings',
  campaign_moved: 'Moves to another network',
  estimates_updated: 'New estimates',
  users_erased: 'Erasures',
  campaign_created: 'The start',
};

/** Days are the browser's, like the times shown. */
function filterOf(query: URLSearchParams): EventFilter {
  const moment = (name: string, clock: string) => {
    const date = new Date(`${query.get(name)}T${clock}`);
    return date.getFullYear() >= 1970 && date.getFullYear() < 9999 ? date.toISOString() : undefined;
  };
  return {
    type: EventType.safeParse(query.get('type')).data,
    user: query.get('user') ?? undefined,
    actor: query.get('actor')?.trim() || undefined,
    from: moment('from', '00:00:00'),
    to: moment('to', '23:59:59.999'),
  };
}

function What({ event, retractedBy }: { event: CampaignEvent; retractedBy?: number }) {
  const { linkTo } = useCampaign();
  return (
    <>
      <EventText event={event} retractedBy={retractedBy} />
      {event.type === 'users_invited' && event.data.users.length > 1 && retractedBy === undefined && (
        <small>
          <a href={linkTo('invitations', { wave: event.version })}>The whole wave</a>
        </small>
      )}
      {event.type === 'campaign_moved' && (
        <small>
          From <a href={href(`/networks/${event.data.from}`)}>this network</a> to{' '}
          <a href={href(`/networks/${event.data.networkId}`)}>this one</a>
        </small>
      )}
    </>
  );
}

/** Empty for an event that does not say. */
function Happened({ event }: { event: CampaignEvent }) {
  const [first, last] = occurredBetween(event)?.map(time) ?? [];
  if (first === undefined) return null;
  return (
    <>
      <span className="nowrap">{first}</span>
      {last !== first && <small className="nowrap">to {last}</small>}
    </>
  );
}

export function History() {
  const { id, linkTo } = useCampaign();
  const { query } = useRoute();
  const filter = filterOf(useSettled(query));
  const events = usePages('listEvents', { id, order: 'desc', ...filter }, { keep: true });
  const retractions = new Map(
    events.data?.pages.flatMap((page) => page.retracted.map(({ version, by }) => [version, by])),
  );
  const bind = (name: string) => ({
    value: query.get(name) ?? '',
    onChange: ({ target }: { target: { value: string } }) => setQuery({ [name]: target.value }),
  });

  return (
    <Card
      flush
      title="History"
      about="Every change, newest first. An export holds all that match the filters."
      actions={<ExportButtons filter={filter} />}
    >
      <div className="filters">
        <Field label="Kind">
          <select {...bind('type')}>
            <Options of={{ '': 'Any', ...TYPES }} />
          </select>
        </Field>
        <Field label="User">
          <input placeholder="Exact id" maxLength={256} {...bind('user')} />
        </Field>
        <Field label="Actor">
          <input placeholder="A key’s name" maxLength={256} {...bind('actor')} />
        </Field>
        <Field label="From">
          <input type="date" {...bind('from')} />
        </Field>
        <Field label="To">
          <input type="date" {...bind('to')} />
        </Field>
      </div>
      <PagedTable
        label="Events"
        query={events}
        keyOf={({ version }) => version}
        empty={<Empty title="No event matches" action={<a href={linkTo('history')}>Clear the filters</a>} />}
        columns={[
          { name: 'Event', cell: ({ version }) => <a href={linkTo('replay', { version })}>{version}</a> },
          { name: 'What', cell: (event) => <What event={event} retractedBy={retractions.get(event.version)} /> },
          { name: 'Actor', cell: ({ actor }) => actor },
          { name: 'Happened', cell: (event) => <Happened event={event} /> },
          { name: 'Recorded', cell: ({ at }) => <span className="nowrap">{time(at)}</span> },
          { name: 'Revenue after', kind: 'number', cell: ({ revenue }) => amount(revenue) },
          {
            name: 'Actions',
            kind: 'actions',
            cell: (event) => !retractions.has(event.version) && <UndoButton event={event} />,
          },
        ]}
      />
    </Card>
  );
}
