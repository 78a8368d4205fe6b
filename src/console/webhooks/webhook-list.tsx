import { usePages } from '../app/queries.js';
import { href } from '../app/router.js';
import { amount } from '../ui/format.js';
import { Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { CampaignLink, StandingBadge } from './parts.js';

export function WebhookList() {
  const webhooks = usePages('listWebhooks', {}, { everyMs: 5000 });
  return (
    <Page
      title="Webhooks"
      about="Tell other programs, such as your mailing tool, of each event as it happens."
      actions={
        <a className="button primary" href={href('/webhooks/new')}>
          New webhook
        </a>
      }
    >
      <div className="card">
        <PagedTable
          label="Webhooks"
          query={webhooks}
          keyOf={({ id }) => id}
          empty={<Empty title="No webhooks yet">Add one to have each invitation sent out by your own tools.</Empty>}
          columns={[
            { name: 'URL', cell: ({ id, url }) => <a href={href(`/webhooks/${id}`)}>{url}</a> },
            { name: 'Campaign', cell: ({ campaignId }) => (campaignId ? <CampaignLink id={campaignId} /> : 'All') },
            { name: 'Types', cell: ({ types }) => types?.join(', ') ?? 'All' },
            { name: 'Status', cell: (webhook) => <StandingBadge of={webhook} /> },
            { name: 'Waiting', kind: 'number', cell: ({ waiting }) => amount(waiting) },
          ]}
        />
      </div>
    </Page>
  );
}
