import { useState } from 'react';
import { useCommand, usePages } from '../app/queries.js';
import { khop } from '../app/session.js';
import { Field, Form } from '../ui/form.js';
import { Card } from '../ui/page.js';
import { Empty, Failure } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { UserSearch } from '../ui/user-search.js';
import { announce, useAction } from './commands.js';
import { useCampaign } from './context.js';
import { UserLink } from './user-link.js';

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
  const { id, campaign } = useCampaign();
  const [list, setList] = useState('');
  const addOne = useAction((user: string) => khop().exclude({ id, users: [user], excluded: true }));
  const addList = useCommand(async () => {
    announce(await khop().exclude({ id, users: list.split('\n').filter(Boolean), excluded: true }));
    setList('');
  });
  return (
    <Card title="Exclude users">
      <UserSearch networkId={campaign.networkId} label="Find a user to exclude" onPick={addOne.mutate} />
      <Form onSubmit={() => addList.mutate()}>
        <Field label="Or paste a list" hint="One user id on each line.">
          <textarea rows={4} required value={list} onChange={({ target }) => setList(target.value)} />
        </Field>
        <Failure error={addList.error} />
        <div className="row">
          <button disabled={addList.isPending}>Exclude these</button>
        </div>
      </Form>
    </Card>
  );
}
