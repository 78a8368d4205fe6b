import { usePages } from '../app/queries.js';
import { setQuery, useRoute } from '../app/router.js';
import { amount } from '../ui/format.js';
import { Hop } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { useCampaign } from './context.js';
import { useNames } from './labels.js';
import { ListButtons } from './list-buttons.js';
import { UserLink } from './user-link.js';

export function Participants() {
  const { id, campaign } = useCampaign();
  const { query } = useRoute();
  const [hop, initiator] = [query.get('hop') ?? undefined, query.get('initiator') ?? undefined];
  const participants = usePages('listParticipants', { id, hop, initiator }, { keep: true });
  const title = useNames((nameOf) => (initiator ? `Participants in the game of ${nameOf(initiator)}` : 'Participants'));
  return (
    <Card
      flush
      title={title}
      about="Each counts once, at their best hop."
      actions={
        <>
          {initiator && <button onClick={() => setQuery({ initiator: undefined })}>Show all games</button>}
          <select aria-label="Hop" value={hop ?? ''} onChange={({ target }) => setQuery({ hop: target.value })}>
            <option value="">Any hop</option>
            {campaign.revenuePerHop.map((_, index) => (
              <option key={index} value={index}>
                Hop {index}
              </option>
            ))}
          </select>
          <ListButtons list="listParticipants" input={{ id, hop, initiator }} what="participants" />
        </>
      }
    >
      <PagedTable
        label="Participants"
        query={participants}
        keyOf={({ user }) => user}
        empty={<Empty title="No participants here yet">Users take part once they accept or join a friend.</Empty>}
        columns={[
          { name: 'User', cell: (row) => <UserLink {...row} /> },
          { name: 'Hop', cell: (row) => <Hop hop={row.hop} /> },
          { name: 'Game of', cell: (row) => <UserLink user={row.initiator} /> },
          { name: 'Joined through', cell: ({ via }) => (via === null ? '–' : <UserLink user={via} />) },
          { name: 'Revenue', kind: 'number', cell: (row) => amount(campaign.revenuePerHop[row.hop]) },
        ]}
      />
    </Card>
  );
}
