import { useState } from 'react';
import { attributeWords } from '../../api/attribute-words.js';
import { plural } from '../../api/words.js';
import type { Network } from '../../client/index.js';
import { forget, usePages, useRead } from '../app/queries.js';
import { href, navigate } from '../app/router.js';
import { khop, useMay } from '../app/session.js';
import { CAMPAIGN_COLUMNS } from '../campaigns/campaign-list.js';
import { ConfirmButton } from '../ui/confirm.js';
import { DownloadButton } from '../ui/download.js';
import { useSettled } from '../ui/form.js';
import { amount, time } from '../ui/format.js';
import { Card, Page } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { PagedTable, Table } from '../ui/table.js';
import { showToast } from '../ui/toasts.js';
import { Warnings } from './reading-notices.js';
import { USER_COLUMNS } from './user-columns.js';

export function NetworkPage({ id }: { id: string }) {
  const network = useRead('getNetwork', { id });
  const campaigns = usePages('listCampaigns', { networkId: id });
  const isAdmin = useMay('admin');
  return (
    <Loaded query={network}>
      {(network) => (
        <Page
          title={network.name}
          about={`${plural(network.userCount, 'user')} · ${plural(network.edgeCount, 'edge')} · stored ${time(network.createdAt)}`}
          actions={
            isAdmin && (
              <>
                <a className="button" href={href('/planning/new', { network: id })}>
                  Simulate
                </a>
                <a className="button primary" href={href('/campaigns/new', { network: id })}>
                  Start a campaign
                </a>
              </>
            )
          }
        >
          <Warnings title="Noted when the files were read" warnings={network.warnings} />
          <div className="columns top">
            <div className="stack">
              <Card flush title="Campaigns">
                <PagedTable
                  label="Campaigns"
                  query={campaigns}
                  columns={CAMPAIGN_COLUMNS.filter(({ name }) => name !== 'Participants' && name !== 'Started')}
                  keyOf={({ id }) => id}
                  empty={<Empty title="No campaign uses this network" />}
                />
              </Card>
              <Attributes network={network} />
              <Data network={network} isUnused={campaigns.data?.pages[0].items.length === 0} />
            </div>
            <Users id={id} />
          </div>
        </Page>
      )}
    </Loaded>
  );
}

function Attributes({ network: { attributes } }: { network: Network }) {
  if (attributes.length === 0) return null;
  return (
    <Card flush title="Attributes">
      <Table
        compact
        label="Attributes"
        rows={attributes}
        keyOf={({ name }) => name}
        columns={[
          { name: 'Name', cell: ({ name }) => name },
          { name: 'Holds', cell: attributeWords },
          { name: 'Missing', kind: 'number', cell: ({ missing }) => amount(missing) },
        ]}
      />
    </Card>
  );
}

function Data({ network: { id, name }, isUnused }: { network: Network; isUnused: boolean }) {
  const isAdmin = useMay('admin');
  async function remove() {
    await khop().deleteNetwork({ id });
    forget('listNetworks');
    showToast({ text: `Deleted ${name}` });
    navigate('#/networks');
  }
  return (
    <Card title="Data" about={isAdmin && !isUnused && 'A network that a campaign uses cannot be deleted.'}>
      <div className="row">
        {(['edges', 'users'] as const).map((table) => (
          <DownloadButton
            key={table}
            fileName={`${name} ${table}.csv`}
            content={() => khop().exportNetwork({ id, table })}
          >
            Export the {table}
          </DownloadButton>
        ))}
        {isAdmin && isUnused && (
          <ConfirmButton verb="Delete" title="Delete the network" run={remove}>
            <p>“{name}” is removed for good.</p>
          </ConfirmButton>
        )}
      </div>
    </Card>
  );
}

function Users({ id }: { id: string }) {
  const [search, setSearch] = useState('');
  const users = usePages(
    'listNetworkUsers',
    { id, search: useSettled(search) || undefined, limit: 15 },
    { keep: true },
  );
  return (
    <Card
      flush
      title="Users"
      actions={
        <input
          type="search"
          aria-label="Search the users"
          placeholder="Search by id or label…"
          maxLength={256}
          value={search}
          onChange={({ target }) => setSearch(target.value)}
        />
      }
    >
      <PagedTable
        compact
        label="Users"
        query={users}
        columns={USER_COLUMNS}
        keyOf={({ id }) => id}
        empty={<Empty title="No user matches" />}
      />
    </Card>
  );
}
