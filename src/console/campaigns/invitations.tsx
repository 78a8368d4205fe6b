import { InvitationStatus } from '../../api/events.js';
import { usePages } from '../app/queries.js';
import { setQuery, useRoute } from '../app/router.js';
import { InvitationActions, InvitationBadge } from '../record/invitation-actions.js';
import { Field, Options, useSettled } from '../ui/form.js';
import { capitalized } from '../ui/format.js';
import { When } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { useCampaign } from './context.js';
import { ListButtons } from './list-buttons.js';
import { UserLink } from './user-link.js';

const STATUSES = Object.fromEntries(InvitationStatus.options.map((status) => [status, capitalized(status)]));

export function Invitations() {
  const { id, linkTo } = useCampaign();
  const { query } = useRoute();
  const status = InvitationStatus.safeParse(query.get('status')).data;
  const wave = query.get('wave') ?? undefined;
  const search = useSettled(query.get('search') ?? undefined);
  const input = { id, status, wave, search };
  const invitations = usePages('listInvitations', input, { keep: true });
  return (
    <Card
      flush
      title={wave ? `Wave ${wave}` : 'Invitations'}
      about={
        wave
          ? 'khop sends no messages. Copy or download the wave for your mailing tool.'
          : 'In the order sent. Late answers and late joins still count.'
      }
      actions={
        <>
          {wave && <button onClick={() => setQuery({ wave: undefined })}>Show all waves</button>}
          <ListButtons list="listInvitations" input={input} what={wave ? `wave ${wave}` : 'invitations'} />
        </>
      }
    >
      <div className="filters few">
        <Field label="Search">
          <input
            type="search"
            placeholder="Id or label"
            maxLength={256}
            value={query.get('search') ?? ''}
            onChange={({ target }) => setQuery({ search: target.value })}
          />
        </Field>
        <Field label="Status">
          <select value={status ?? ''} onChange={({ target }) => setQuery({ status: target.value })}>
            <Options of={{ '': 'Any status', ...STATUSES }} />
          </select>
        </Field>
      </div>
      <PagedTable
        label="Invitations"
        query={invitations}
        keyOf={({ user }) => user}
        empty={<Empty title={(status ?? wave ?? search) ? 'No invitation matches' : 'Nobody has been invited yet'} />}
        columns={[
          { name: 'User', cell: (row) => <UserLink {...row} /> },
          { name: 'Status', cell: (row) => <InvitationBadge invitation={row} /> },
          {
            name: 'Wave',
            cell: ({ invitedVersion }) => (
              <a href={linkTo('invitations', { wave: invitedVersion })}>{invitedVersion}</a>
            ),
          },
          { name: 'Invited', cell: ({ invitedAt }) => <When at={invitedAt} /> },
          { name: 'Actions', kind: 'actions', cell: (row) => <InvitationActions invitation={row} /> },
        ]}
      />
    </Card>
  );
}
