// Deleting a closed campaign, and the notes that deleted ones have left.
import { plural } from '../../api/words.js';
import type { Campaign } from '../../client/index.js';
import { forget, usePages } from '../app/queries.js';
import { navigate } from '../app/router.js';
import { khop } from '../app/session.js';
import { ConfirmButton } from '../ui/confirm.js';
import { amount } from '../ui/format.js';
import { When } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { PagedTable } from '../ui/table.js';
import { showToast } from '../ui/toasts.js';

export function DeleteCampaign({ campaign: { id, name, version } }: { campaign: Campaign }) {
  async function remove() {
    await khop().deleteCampaign({ id });
    forget('listCampaigns');
    forget('listDeletions');
    navigate('#/campaigns');
    showToast({ text: `Deleted ${name}` });
  }
  return (
    <ConfirmButton verb="Delete" title="Delete the campaign" run={remove}>
      <p>
        Its {plural(version, 'event')}, its own do-not-contact list, its simulations and its webhooks go for good. A
        note stays, with its name, its totals and who deleted it.
      </p>
      <p>Export the history first if you may need it.</p>
    </ConfirmButton>
  );
}

/** Nothing, until a campaign has been deleted. */
export function Deletions() {
  const deletions = usePages('listDeletions', { limit: 10 });
  if (!deletions.data?.pages[0].items.length) return null;
  return (
    <Card flush title="Deleted campaigns">
      <PagedTable
        label="Deleted campaigns"
        query={deletions}
        keyOf={({ campaignId }) => campaignId}
        columns={[
          { name: 'Name', cell: ({ name }) => name },
          { name: 'Invitations', kind: 'number', cell: ({ invitationsSent }) => amount(invitationsSent) },
          { name: 'Revenue', kind: 'number', cell: ({ revenue }) => amount(revenue) },
          { name: 'Deleted', cell: ({ deletedAt }) => <When at={deletedAt} /> },
          { name: 'By', cell: ({ deletedBy }) => deletedBy },
        ]}
      />
    </Card>
  );
}
