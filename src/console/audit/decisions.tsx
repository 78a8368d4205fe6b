import type { Decision } from '../../client/index.js';
import { usePages } from '../app/queries.js';
import { useCampaign } from '../campaigns/context.js';
import { UserLink } from '../campaigns/user-link.js';
import { amount, estimate } from '../ui/format.js';
import { Badge } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';

function Advice({ decision: { followed, recommended, guessed } }: { decision: Decision }) {
  if (followed === null) return <span className="muted">Not recorded</span>;
  if (followed) return 'Followed';
  if (!recommended) return 'Not recommended';
  return (
    <>
      Chosen over <UserLink user={recommended.user} /> ({estimate(recommended.expectedRevenue)} expected
      {guessed && ', a guess'})
    </>
  );
}

export function Decisions() {
  const { id, linkTo } = useCampaign();
  const decisions = usePages('listDecisions', { id });
  return (
    <Card
      flush
      title="Decisions"
      about="For each invitation: what khop advised, what it expected, and what its game added to those of the invitations before it. Revenue by game counts each participant in their nearest game instead."
    >
      <PagedTable
        label="Decisions"
        query={decisions}
        keyOf={({ user }) => user}
        empty={<Empty title="Nobody has been invited yet" />}
        columns={[
          { name: 'User', cell: (row) => <UserLink {...row} /> },
          { name: 'Event', cell: ({ version }) => <a href={linkTo('replay', { version })}>{version}</a> },
          { name: 'Actor', cell: ({ actor }) => actor },
          { name: 'Advice', cell: (row) => <Advice decision={row} /> },
          { name: 'Answer', cell: ({ status }) => <Badge status={status} /> },
          {
            name: 'Expected',
            kind: 'number',
            cell: ({ expectedRevenue, guessed }) =>
              expectedRevenue === null ? '–' : `${guessed ? 'a guess: ' : ''}${estimate(expectedRevenue)}`,
          },
          {
            name: 'Added',
            kind: 'number',
            cell: ({ status, revenue }) => (status === 'pending' ? '–' : amount(revenue)),
          },
        ]}
      />
    </Card>
  );
}
