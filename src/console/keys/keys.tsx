import { use } from 'react';
import type { Key } from '../../client/index.js';
import { reload, usePages } from '../app/queries.js';
import { khop, OwnKey } from '../app/session.js';
import { ConfirmButton } from '../ui/confirm.js';
import { capitalized } from '../ui/format.js';
import { Badge, When } from '../ui/marks.js';
import { Page } from '../ui/page.js';
import { PagedTable } from '../ui/table.js';
import { NewKey } from './new-key.js';

export function Keys() {
  const keys = usePages('listKeys', {});
  const ownId = use(OwnKey)?.id;
  return (
    <Page narrow title="Keys" about="Give each person and program their own: its name stands beside all that it does.">
      <NewKey />
      <div className="card">
        <PagedTable
          label="Keys"
          query={keys}
          keyOf={({ id }) => id}
          columns={[
            {
              name: 'Name',
              cell: ({ id, name }) => (
                <>
                  {name} {id === ownId && <Badge status="yours" tone="info" />}
                </>
              ),
            },
            { name: 'Role', cell: ({ role }) => capitalized(role) },
            { name: 'Made', cell: ({ createdAt }) => <When at={createdAt} /> },
            {
              name: 'Actions',
              kind: 'actions',
              cell: (key) =>
                key.revokedAt ? <Badge status="revoked" /> : <Revoke of={key} isOwn={key.id === ownId} />,
            },
          ]}
        />
      </div>
    </Page>
  );
}

function Revoke({ of: { id, name }, isOwn }: { of: Key; isOwn: boolean }) {
  async function revoke() {
    await khop().revokeKey({ id });
    await reload('listKeys');
  }
  return (
    <ConfirmButton verb="Revoke" className="small" title={`Revoke ${name}`} run={revoke}>
      <p>The key stops working at once and for good. Its events stay in the history.</p>
      {isOwn && <strong>You are signed in with this key. Make sure that you have another admin key first.</strong>}
    </ConfirmButton>
  );
}
