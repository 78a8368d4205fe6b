import { InvitationStatus } from '../../api/events.js';
import { usePages } from '../app/queries.js';
import { setQuery, useRoute } from '../app/router.js';
import { InvitationActions, InvitationBadge } from '../record/invitation-actions.js';
import { capitalized } from '../ui/format.js';
import { When } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { useCampaign } from './context.js';
import { UserLink } from './user-link.js';

export function Invitations() {
  const { id } = useCampaign();
  const status = InvitationStatus.safeParse(useRoute().query.get('status')).data;
  const invitations = usePages('listInvitations', { id, status }, { keep: true });
  return (
    <Card
      flush
      title="Invitations"
      about="In the order sent. Late answers and late joins still count."
      actions={
        <select aria-label="Status" value={status ?? ''} onChange={({ target }) => setQuery({ status: target.value })}>
          <option value="">Any status</option>
          {InvitationStatus.options.map((value) => (
            <option key={value} value={value}>
              {capitalized(value)}
            </option>
          ))}
        </select>
      }
    >
      <PagedTable
        label="Invitations"
        query={invitations}
        keyOf={({ user }) => user}
        empty={<Empty title={status ? `No invitation is ${status}` : 'Nobody has been invited yet'} />}
        columns={[
          { name: 'User', cell: (row) => <UserLink {...row} /> },
          { name: 'Status', cell: (row) => <InvitationBadge invitation={row} /> },
          { name: 'Invited', cell: ({ invitedAt }) => <When at={invitedAt} /> },
          { name: 'Actions', kind: 'actions', cell: (row) => <InvitationActions invitation={row} /> },
        ]}
      />
    </Card>
  );
}
