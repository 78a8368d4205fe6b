import { useState } from 'react';
import { describeSharedChange } from '../../api/exclusions.js';
import { plural } from '../../api/words.js';
import { reload, useCommand, usePages } from '../app/queries.js';
import { khop, useMay } from '../app/session.js';
import { useSettled } from '../ui/form.js';
import { When } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { ListImport } from './list-import.js';

export const reloadSharedList = () =>
  Promise.all([reload('listSharedExclusions'), reload('listSharedExclusionChanges')]);

export function SharedList() {
  const mayChange = useMay('operator');
  return (
    <div className="columns top">
      <div className="stack">
        <Listed mayChange={mayChange} />
        <Changes />
      </div>
      {mayChange && (
        <Card title="Add to the list" about="An id need be in no network yet.">
          <ListImport
            verb="Add these"
            send={(input) => khop().importSharedExclusions(input)}
            onDone={reloadSharedList}
          />
        </Card>
      )}
    </div>
  );
}

function Listed({ mayChange }: { mayChange: boolean }) {
  const [search, setSearch] = useState('');
  const listed = usePages(
    'listSharedExclusions',
    { limit: 10, search: useSettled(search) || undefined },
    { keep: true },
  );
  const remove = useCommand(
    (user: string) =>
      khop()
        .excludeEverywhere({ users: [user], excluded: false })
        .then(reloadSharedList),
    { toast: true },
  );
  const total = listed.data?.pages[0].total;
  return (
    <Card
      flush
      title="Do not contact"
      about={`No campaign recommends or invites them.${total ? ` ${plural(total, 'user')}.` : ''}`}
      actions={
        <input
          type="search"
          aria-label="Search the list"
          placeholder="Search"
          maxLength={256}
          value={search}
          onChange={({ target }) => setSearch(target.value)}
        />
      }
    >
      <PagedTable
        label="Users not to contact"
        query={listed}
        keyOf={({ user }) => user}
        empty={<Empty title={search ? 'Nobody on the list matches' : 'Nobody is on the list'} />}
        columns={[
          { name: 'User', cell: ({ user }) => user },
          { name: 'Since', cell: ({ at }) => <When at={at} /> },
          { name: 'By', cell: ({ actor }) => actor },
          {
            name: 'Actions',
            kind: 'actions',
            cell: ({ user }) =>
              mayChange && (
                <button className="small" aria-label={`Remove ${user}`} onClick={() => remove.mutate(user)}>
                  Remove
                </button>
              ),
          },
        ]}
      />
    </Card>
  );
}

function Changes() {
  return (
    <Card flush title="Changes to the list">
      <PagedTable
        label="Changes to the list"
        query={usePages('listSharedExclusionChanges', { limit: 5 })}
        keyOf={({ version }) => version}
        empty={<Empty title="The list has never been changed" />}
        columns={[
          { name: 'What', cell: describeSharedChange },
          { name: 'When', cell: ({ at }) => <When at={at} /> },
          { name: 'By', cell: ({ actor }) => actor },
        ]}
      />
    </Card>
  );
}
