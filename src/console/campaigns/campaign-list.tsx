import type { Campaign } from '../../client/index.js';
import { usePages } from '../app/queries.js';
import { href } from '../app/router.js';
import { useMay } from '../app/session.js';
import { Deletions } from '../people/deletions.js';
import { amount, sum } from '../ui/format.js';
import { Badge, When } from '../ui/marks.js';
import { Page } from '../ui/page.js';
import { PagedTable, type Column } from '../ui/table.js';
import { Welcome } from './welcome.js';

export const CAMPAIGN_COLUMNS: Column<Campaign>[] = [
  { name: 'Campaign', cell: ({ id, name }) => <a href={href(`/campaigns/${id}`)}>{name}</a> },
  { name: 'Status', cell: ({ status }) => <Badge status={status} /> },
  { name: 'Invitations', kind: 'number', cell: (row) => `${amount(row.invitationsSent)} of ${amount(row.budget)}` },
  { name: 'Participants', kind: 'number', cell: (row) => amount(sum(row.participantsByHop)) },
  { name: 'Revenue', kind: 'number', cell: ({ revenue }) => amount(revenue) },
  { name: 'Started', kind: 'number', cell: ({ createdAt }) => <When at={createdAt} /> },
];

export function CampaignList() {
  const campaigns = usePages('listCampaigns', {}, { everyMs: 5000 });
  const isAdmin = useMay('admin');
  if (campaigns.data?.pages[0].items.length === 0)
    return (
      <div className="stack">
        <Welcome />
        <Deletions />
      </div>
    );
  return (
    <Page
      title="Campaigns"
      actions={
        isAdmin && (
          <a className="button primary" href="#/campaigns/new">
            New campaign
          </a>
        )
      }
    >
      <div className="card">
        <PagedTable label="Campaigns" query={campaigns} columns={CAMPAIGN_COLUMNS} keyOf={({ id }) => id} />
      </div>
      <Deletions />
    </Page>
  );
}
