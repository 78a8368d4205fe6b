import { reloadCampaign, usePages } from '../app/queries.js';
import { khop } from '../app/session.js';
import { ListImport } from '../people/list-import.js';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { useAction } from './commands.js';
import { useCampaign } from './context.js';
import { UserLink } from './user-link.js';
import { UserSearch } from './user-search.js';

export function Exclusions() {
  const { id, mayRecord } = useCampaign();
  const exclusions = usePages('listExclusions', { id });
  const remove = useAction((user: string) => khop().exclude({ id, users: [user], excluded: false }));
  return (
    <div className="columns top">
      <Card flush title="Do not contact" about="Never recommended or invited. They can still join a friend’s game.">
        <PagedTable
          compact
          label="Excluded users"
          query={exclusions}
          keyOf={({ user }) => user}
          empty={<Empty title="Nobody is excluded" />}
          columns={[
            { name: 'User', cell: (row) => <UserLink {...row} /> },
            {
              name: 'Actions',
              kind: 'actions',
              cell: ({ user }) =>
                mayRecord && (
                  <button className="small" aria-label={`Remove ${user}`} onClick={() => remove.mutate(user)}>
                    Remove
                  </button>
                ),
            },
          ]}
        />
      </Card>
      {mayRecord && <AddExclusions />}
    </div>
  );
}

function AddExclusions() {
  const { id } = useCampaign();
  const addOne = useAction((user: string) => khop().exclude({ id, users: [user], excluded: true }));
  return (
    <Card
      title="Exclude users"
      about={
        <>
          For this campaign only. Every campaign also obeys <a href="#/people">the installation’s list</a>.
        </>
      }
    >
      <UserSearch label="Find a user to exclude" onPick={addOne.mutate} />
      <ListImport
        verb="Exclude these"
        send={(input) => khop().importExclusions({ id, ...input })}
        onDone={() => reloadCampaign(id)}
      />
    </Card>
  );
}
