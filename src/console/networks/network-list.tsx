import { usePages } from '../app/queries.js';
import { href } from '../app/router.js';
import { useMay } from '../app/session.js';
import { SampleButton } from '../campaigns/welcome.js';
import { amount } from '../ui/format.js';
import { When } from '../ui/marks.js';
import { Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';

export function NetworkList() {
  const networks = usePages('listNetworks', {});
  const isAdmin = useMay('admin');
  return (
    <Page
      title="Networks"
      about="Who is friends with whom. A stored network never changes."
      actions={
        isAdmin && (
          <>
            <SampleButton />
            <a className="button primary" href="#/networks/new">
              Add a network
            </a>
          </>
        )
      }
    >
      <div className="card">
        <PagedTable
          label="Networks"
          query={networks}
          keyOf={({ id }) => id}
          empty={<Empty title="No networks yet">An admin adds one from a file of friendships.</Empty>}
          columns={[
            { name: 'Network', cell: ({ id, name }) => <a href={href(`/networks/${id}`)}>{name}</a> },
            { name: 'Users', kind: 'number', cell: ({ userCount }) => amount(userCount) },
            { name: 'Edges', kind: 'number', cell: ({ edgeCount }) => amount(edgeCount) },
            { name: 'Stored', kind: 'number', cell: ({ createdAt }) => <When at={createdAt} /> },
          ]}
        />
      </div>
    </Page>
  );
}
