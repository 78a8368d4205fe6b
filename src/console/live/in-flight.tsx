import { usePages } from '../app/queries.js';
import { useCampaign } from '../campaigns/context.js';
import { UserLink } from '../campaigns/user-link.js';
import { InvitationActions } from '../record/invitation-actions.js';
import { When } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { Paged } from '../ui/table.js';

export function InFlight() {
  const { id, linkTo } = useCampaign();
  const invitations = usePages('listInvitations', { id, inFlight: true, limit: 20 });
  return (
    <Card flush title="Waiting for outcomes" actions={<a href={linkTo('invitations')}>All invitations</a>}>
      <Paged query={invitations}>
        {(items) =>
          items.length === 0 ? (
            <Empty title="Nothing is waiting">Pending invitations and open games appear here.</Empty>
          ) : (
            <ul className="list wrapping">
              {items.map((invitation) => {
                const { user, status, invitedAt, dueAt } = invitation;
                return (
                  <li key={user}>
                    <div>
                      <UserLink {...invitation} />
                      <small>
                        {status === 'pending' ? 'Invited' : 'Game open · invited'} <When at={invitedAt} />
                        {dueAt && (status === 'pending' ? ' · expires ' : ' · completes ')}
                        {dueAt && <When at={dueAt} />}
                      </small>
                    </div>
                    <InvitationActions invitation={invitation} />
                  </li>
                );
              })}
            </ul>
          )
        }
      </Paged>
    </Card>
  );
}
